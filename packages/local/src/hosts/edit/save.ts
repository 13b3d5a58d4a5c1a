import { randomUUID } from "node:crypto";
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { AutentError } from "@autent/core";
import { quote } from "@autent/core/util";
import { real } from "../config/places.ts";
import { type Encoding, encode } from "../syntax/encoding.ts";

export interface Saved {
  file: string;
  /** What it held when it was read. Undefined if there was no such file. */
  text: string | undefined;
  encoding: Encoding;
}

/** Replaces a file in one step. A link stays a link, and the mode and the owner stay. */
export function save({ file, text: before, encoding }: Saved, text: string): void {
  if (text === before) return;
  const target = real(file);
  const draft = `${target}.${randomUUID()}.tmp`;
  try {
    const old = statSync(target, { throwIfNoEntry: false });
    // A rename would get past a file that was made read-only.
    if (old) accessSync(target, constants.W_OK);
    const handle = openSync(draft, "wx", old ? 0o600 : 0o666);
    try {
      writeFileSync(handle, encode(text, encoding));
      const made = fstatSync(handle);
      if (old && (old.uid !== made.uid || old.gid !== made.gid)) fchownSync(handle, old.uid, old.gid);
      if (old) fchmodSync(handle, old.mode);
      fsyncSync(handle);
    } finally {
      closeSync(handle);
    }
    // A host that is running may write its own config at any time.
    const isSame =
      before === undefined ? !existsSync(target) : readFileSync(target).equals(encode(before, encoding));
    if (!isSame)
      throw new AutentError(
        "invalid_input",
        `${quote(file)} was changed meanwhile, and is left so. Try again.`,
      );
    renameSync(draft, target);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    if (error instanceof AutentError) throw error;
    const { code } = error as NodeJS.ErrnoException;
    const cause = code === "ENOENT" ? "its folder doesn't exist" : code;
    throw new AutentError("invalid_input", `${quote(file)} can't be written (${cause}), and is unchanged.`);
  }
}
