import type { Autent, Grant, Session } from "@autent/core";
import type { Rights } from "./view.ts";

export const PERMISSIONS: Record<keyof Rights, string> = {
  readGrants: "_auth.grant:read",
  answerGrants: "_auth.grant:approve",
  readSessions: "_auth.session:read",
  revokeSessions: "_auth.session:delete",
  readAudit: "_auth.audit:read",
};

/** Whoever is signed in to the console. */
export interface Viewer {
  /** The actor of what they do. */
  name: string;
  sessionId: string | null;
  may(right: keyof Rights): Promise<boolean>;
  /** Whether someone else has to approve this grant. */
  isBarredFrom(grant: Grant): boolean;
}

export function accountViewer(autent: Autent, { id, principal }: Session): Viewer {
  return {
    name: principal,
    sessionId: id,
    may: (right) => autent.permissions.has({ principal, permission: PERMISSIONS[right] }),
    isBarredFrom: ({ chain }) => chain.some((link) => link.principal === principal),
  };
}

/** Stands for `autent grant approve`, with which a person answers their own agents, and for nothing else. */
export function localViewer(name: string): Viewer {
  return {
    name,
    sessionId: null,
    may: async (right) => right === "readGrants" || right === "answerGrants",
    isBarredFrom: () => false,
  };
}
