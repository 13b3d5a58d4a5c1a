import type { Autent } from "@autent/core";
import { CLIENT } from "./sign-in.ts";
import { PERMISSIONS } from "./viewer.ts";

/** For a hint at start-up. Where there are too many principals to ask about, it takes it that one is. */
export async function hasApprover(autent: Autent): Promise<boolean> {
  const { items, nextCursor } = await autent.principals.list({ status: "active", limit: 200 });
  if (nextCursor) return true;
  for (const { id: principal } of items) {
    // Nothing tells whether a password is set, but setting one, and using it, each leave a trace.
    const traces = await Promise.all([
      autent.audit.list({ type: "principal.password_changed", principal, limit: 1 }),
      autent.sessions.list({ principal, client: CLIENT, limit: 1 }),
    ]);
    if (traces.every((page) => page.items.length === 0)) continue;
    if (await autent.permissions.has({ principal, permission: PERMISSIONS.answerGrants })) return true;
  }
  return false;
}
