import type { Access } from "@autent/core";
import type { Word } from "@autent/core/internal";
import { type BuiltInReader, opaqueRequest } from "../reader.ts";
import { Disk } from "./disk.ts";
import { FileList, Files } from "./files.ts";
import { idWithin } from "./id.ts";
import { findingsOf } from "./script.ts";
import type { Finding } from "./shell.ts";
import { isKnown, oneOf } from "./values.ts";

/** What a script amounts to if it runs and opens nothing. */
const NOTHING = "true";

/** Reads bash: a request for each command that could run, and for each file that a redirect opens. */
export const read: BuiltInReader = async (text, place) => {
  const { namespace, cwd, limits } = place;
  const disk = new Disk();
  const files = new Files(place, disk);
  const requests = new Map<string, { access: Access; list: FileList }>();
  const asides = new Map<string, Access>();
  const script = new FileList();
  let isScript = false;
  let unclear: string | undefined;

  const command = (id: string): Access => ({
    action: "execute",
    resource: { namespace, type: "command", id },
  });
  const add = (access: Access): FileList => {
    const key = `${access.action} ${access.resource.id} ${access.aliases ?? ""} ${access.resource.attributes?.cwd ?? ""}`;
    // One place is kept for the script. What doesn't fit can still be denied.
    if (!requests.has(key) && requests.size >= Math.max(1, limits.requestsPerCall - 1)) {
      isScript = true;
      if (script.also.size < limits.requestsPerCall / 2) script.also.set(key, access);
      return script;
    }
    const request = requests.get(key) ?? { access, list: new FileList() };
    if (access.exact) request.access = access;
    requests.set(key, request);
    return request.list;
  };
  const idOf = (words: readonly Word[]): string | undefined => {
    const id = idWithin(words, limits.resourceIdBytes);
    isScript ||= id === undefined;
    return id;
  };

  const findings = findingsOf(text, cwd, disk);
  for (const finding of findings) {
    if (finding.kind === "aside") {
      const id = idOf(finding.words);
      if (id && asides.size < limits.requestsPerCall / 4) asides.set(id, command(id));
    } else if (finding.kind === "redirect") {
      const { action, value } = finding.file;
      const lose = (): void => {
        isScript = true;
        unclear ??= "It redirects to or from a file that it doesn't name.";
        script.unnamed.add(action);
      };
      if (!isKnown(value)) lose();
      for (const { entry } of files.entries(finding.file, lose)) {
        add(files.access(action, entry));
        files.touch(action, entry.path);
      }
    } else {
      if (finding.kind === "script") unclear ??= finding.why;
      const id = finding.kind === "command" ? idOf(finding.words) : undefined;
      isScript ||= id === undefined;
      const list =
        id === undefined || finding.kind !== "command"
          ? script
          : add(placed(command(id), finding, place.root));
      for (const use of finding.files ?? []) files.add(list, use);
      if (finding.kind === "command" && finding.mentions) files.mention(finding.mentions);
    }
  }

  const all = [...requests.values()];
  if (isScript) {
    unclear ??= "It has a command that is too long, or too many of them.";
    all.push({
      access: {
        ...opaqueRequest("script", text, place, [{ action: "execute", type: "command" }]),
        exact: true,
      },
      list: script,
    });
    files.mention({ value: oneOf(unexplained(text, findings)), folders: oneOf([cwd]) });
  }
  const touches = await files.finish();
  if (all.length === 0) all.push({ access: command(NOTHING), list: script });
  for (const [id, aside] of asides) all[0]?.list.also.set(id, aside);
  return { requests: all.map(({ access, list }) => completed(access, list)), touches, unclear };
};

/** The same words do something else in another folder, or with another input, and a yes must not reach that. */
function placed(access: Access, { folders, isSteered }: Finding & { kind: "command" }, root: string): Access {
  const cwd = folders && isKnown(folders) && folders.texts.length === 1 ? folders.texts[0] : undefined;
  if (cwd !== undefined && cwd !== root) access.resource.attributes = { cwd };
  if (isSteered || (folders && cwd === undefined)) access.exact = true;
  return access;
}

/** A script's words, less those that come once, and then as a file that a known program reads. */
function unexplained(text: string, findings: readonly Finding[]): string[] {
  const reads = findings.flatMap((finding) =>
    finding.kind === "command"
      ? finding.files.flatMap(({ action, isGuess, value }) =>
          action === "read" && !isGuess ? value.texts : [],
        )
      : [],
  );
  const once = new Set(reads);
  return [...new Set(text.split(/[\s;&|<>()`'"=]+/).filter((word) => !once.delete(word)))];
}

function completed(access: Access, { also, unnamed }: FileList): Access {
  const opaque = [...(access.opaque ?? []), ...[...unnamed].map((action) => ({ action, type: "path" }))];
  return {
    ...access,
    ...(also.size > 0 && { also: [...also.values()] }),
    ...(opaque.length > 0 && { opaque }),
  };
}
