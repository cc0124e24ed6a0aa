// The one place where bytes become text, so that every reader takes files as people save them.
import { isAscii, isUtf8 } from "node:buffer";
import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import type * as Zlib from "node:zlib";
import { InputError } from "../common/errors.js";
import { lazyPackage } from "../common/lazy.js";
import { limits } from "../common/limits.js";

const zlib = lazyPackage<typeof Zlib>("node:zlib");

export const STANDARD_INPUT = "-";

export interface SourceText {
  readonly text: string;
  /** For messages. */
  readonly file?: string;
}

const SYSTEM_CAUSES = new Map(
  Object.entries({
    ENOENT: "no such file or folder",
    EISDIR: "it is a folder",
    EACCES: "permission denied",
    ENOTDIR: "a part of the path is not a folder",
    EEXIST: "a part of the path is not a folder",
    ENAMETOOLONG: "the name is too long",
    EROFS: "the file system is read-only",
    ENOSPC: "the disk is full",
  }),
);

/** Runs a file operation, and turns what the system refuses into a plain message. */
export function withFile<T>(file: string, verb: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === undefined || syscall === undefined) throw error;
    throw new InputError(`cannot ${verb} it: ${SYSTEM_CAUSES.get(code) ?? code}`, { file });
  }
}

export function isFile(path: string): boolean {
  try {
    return !statSync(path).isDirectory();
  } catch {
    return false;
  }
}

const isGzip = (bytes: Buffer) => bytes[0] === 0x1f && bytes[1] === 0x8b;

/** Only a matrix may be large, which its name or its first bytes show. */
function limitFor(path: string, start: Buffer): number {
  const isMatrix =
    isGzip(start) ||
    /\.(?:mtx|mm|csv|tsv)(?:\.gz)?$/i.test(path) ||
    /MatrixMarket/i.test(start.toString("latin1", 0, 4000).replaceAll("\0", ""));
  return isMatrix ? limits.matrixBytes : limits.fileBytes;
}

export function readSource(path: string): SourceText {
  const file = path === STANDARD_INPUT ? "standard input" : path;
  const given = withFile(file, "read", () => readBounded(path));
  const bytes = isGzip(given) && given.length <= limits.matrixBytes ? unzipped(given, file) : given;
  if (!bytes || bytes.length > limitFor(path, bytes))
    throw new InputError(`it is larger than the limit of ${limitFor(path, bytes ?? given) / 2 ** 20} MiB`, { file });
  return { text: decodeText(bytes, file), file };
}

/** Nothing, if it is too large. */
function unzipped(bytes: Buffer, file: string): Buffer | undefined {
  try {
    return zlib().gunzipSync(bytes, { maxOutputLength: limits.matrixBytes });
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw new InputError(`it is a damaged gzip file: ${(error as Error).message}`, { file });
  }
}

/** Stops just past the limit, as a pipe or a device may never end. */
function readBounded(path: string): Buffer {
  const descriptor = path === STANDARD_INPUT ? 0 : openSync(path, "r");
  const chunks: Buffer[] = [];
  try {
    const known = Math.min(fstatSync(descriptor).size, limits.matrixBytes + 1);
    for (let size = 0; size <= limits.fileBytes || size <= limitFor(path, chunks[0]);) {
      // A file whose size is known comes in one piece, which spares a copy.
      const chunk = Buffer.allocUnsafe(Math.max(1 << 16, known - size));
      const length = readWaiting(descriptor, chunk);
      if (length === 0) break;
      chunks.push(chunk.subarray(0, length));
      size += length;
    }
  } finally {
    if (path !== STANDARD_INPUT) closeSync(descriptor);
  }
  return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
}

/** A terminal or a pipe can be in non-blocking mode, where "nothing yet" is an error. */
function readWaiting(descriptor: number, chunk: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, chunk);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EOF") return 0;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    }
  }
}

function decodeText(bytes: Buffer, file?: string): string {
  // Its reader takes a carriage return as a space, and cleaning a large one would copy it several times.
  if (
    /^%%MatrixMarket[^\r]*\r?\n/.test(bytes.toString("latin1", 0, 200)) &&
    isAscii(bytes) &&
    !bytes.includes(0) &&
    !bytes.includes(0x1a)
  )
    return bytes.toString("latin1");
  const text = decodeBytes(bytes);
  if (text.includes("\0")) throw new InputError("it is not a text file; save it as text or CSV", { file });
  return cleanText(text);
}

function decodeBytes(bytes: Buffer): string {
  const start = bytes.subarray(0, 4).toString("hex");
  if (start === "fffe0000" || start === "0000feff") return decodeUtf32(bytes, start === "fffe0000");
  // Without a mark, UTF-16 shows in the zero halves of its ASCII characters.
  const sample = bytes.subarray(0, 512);
  const zerosAt = (parity: number) => sample.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (start.startsWith("fffe") || zerosAt(1) > sample.length / 4) return new TextDecoder("utf-16le").decode(bytes);
  if (start.startsWith("feff") || zerosAt(0) > sample.length / 4) return new TextDecoder("utf-16be").decode(bytes);
  if (isUtf8(bytes)) return bytes.toString("utf8");
  // Node 20 decodes Windows-1252 as Latin-1, which lacks its dashes, quotes and dots.
  return bytes.toString("latin1").replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
}

const WINDOWS_1252 = "€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ";

function decodeUtf32(bytes: Buffer, littleEndian: boolean): string {
  let text = "";
  for (let offset = 0; offset + 4 <= bytes.length; offset += 4) {
    const point = littleEndian ? bytes.readUInt32LE(offset) : bytes.readUInt32BE(offset);
    text += String.fromCodePoint(point <= 0x10ffff ? point : 0xfffd);
  }
  return text;
}

/** One kind of line end, one kind of space, composed accents, and no invisible marks. */
export function cleanText(text: string): string {
  return (
    text
      .replace(/\r+\n|[\r\f]/g, "\n")
      .replace(/[\ufeff\u200b\u200e\u200f\u2060\u00ad]/g, "")
      // eslint-disable-next-line no-control-regex -- DOS ends a file with Ctrl-Z.
      .replace(/\x1a\s*$/, "")
      .replace(/[\u00a0\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]/g, " ")
      // A Markdown fence comes along when a file is copied from a page. Its lines stay, to keep the count.
      .replace(/```(?<=^```)\w*$/gm, "")
      .normalize("NFC")
  );
}
