import type { Access } from "@autent/core";
import type { Word } from "@autent/core/internal";
import { type BuiltInReader, opaqueRequest } from "../reader.ts";
import { Disk } from "./disk.ts";
import { FileList, Files } from "./files.ts";
import { idWithin } from "./id.ts";
import { findingsOf } from "./script.ts";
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
    const key = `${access.action} ${access.resource.id} ${access.aliases ?? ""}`;
    // One place is kept for the script. What doesn't fit can still be denied.
    if (!requests.has(key) && requests.size >= Math.max(1, limits.requestsPerCall - 1)) {
      isScript = true;
      if (script.also.size < limits.requestsPerCall / 2) script.also.set(key, access);
      return script;
    }
    const request = requests.get(key) ?? { access, list: new FileList() };
    requests.set(key, request);
    return request.list;
  };
  const idOf = (words: readonly Word[]): string | undefined => {
    const id = idWithin(words, limits.resourceIdBytes);
    isScript ||= id === undefined;
    return id;
  };

  for (const finding of findingsOf(text, cwd, disk)) {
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
      const list = id === undefined ? script : add(command(id));
      for (const use of finding.files ?? []) files.add(list, use);
      if (finding.kind === "command" && finding.mentions) files.mention(finding.mentions);
    }
  }

  const all = [...requests.values()];
  if (isScript) {
    unclear ??= "It has a command that is too long, or too many of them.";
    all.push({
      access: opaqueRequest("script", text, place, [{ action: "execute", type: "command" }]),
      list: script,
    });
    const value = oneOf([...new Set(text.split(/[\s;&|<>()`'"=]+/))]);
    files.mention({ value, folders: oneOf([cwd]) });
  }
  const touches = await files.finish();
  if (all.length === 0) all.push({ access: command(NOTHING), list: script });
  for (const [id, aside] of asides) all[0]?.list.also.set(id, aside);
  return { requests: all.map(({ access, list }) => completed(access, list)), touches, unclear };
};

function completed(access: Access, { also, unnamed }: FileList): Access {
  const opaque = [...(access.opaque ?? []), ...[...unnamed].map((action) => ({ action, type: "path" }))];
  return {
    ...access,
    ...(also.size > 0 && { also: [...also.values()] }),
    ...(opaque.length > 0 && { opaque }),
  };
}
