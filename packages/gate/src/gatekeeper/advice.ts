import type { Autent } from "@autent/core";

const flagsByInstance = new WeakMap<Autent, readonly string[]>();

/** Records the flags with which the command reaches this instance's store, for whoever opened it. */
export function setStoreFlags(autent: Autent, flags: readonly string[]): void {
  flagsByInstance.set(autent, flags);
}

/** How to get a pending grant approved. A file is named only if `isLocal`: a remote caller has no use for its path. */
export function approvalAdvice(autent: Autent, grantId: string, isLocal: boolean): string {
  if (autent.storeInProcess)
    return `Tell the user that only this program can approve it, as it keeps its grants in memory: through its "ask" option, or with autent.grants.approve("${grantId}", …). Once it has, repeat the same call.`;
  const [file] = autent.storeLocations;
  const flags = flagsByInstance.get(autent) ?? (isLocal && file !== undefined ? ["--db", file] : undefined);
  const command = ["autent grant approve", grantId, ...(flags ?? []).map(shellWord)].join(" ");
  const note = flags ? "in a terminal" : "with --db or --url, unless the default database is in use";
  return `Ask the user to approve it by running: ${command} (${note}). Then repeat the same call.`;
}

export function shellWord(text: string): string {
  if (/^[\w./:-]+$/.test(text)) return text;
  return process.platform === "win32" ? `"${text}"` : `'${text.replaceAll("'", "'\\''")}'`;
}
