// JSON with the place of every value, and numbers kept as they were written.
import type { Node, ParseError } from "jsonc-parser";
import { InputError, type Place } from "../common/errors.js";
import { lazy, lazyPackage } from "../common/lazy.js";
import { limits } from "../common/limits.js";
import { closest, listed, quoted } from "../common/words.js";
import type { SourceText } from "./text-file.js";

const jsonc = lazyPackage<typeof import("jsonc-parser")>("jsonc-parser");

/** Keys that any file may have for its human readers. */
const REMARKS = ["$schema", "comment", "description", "note", "notes"];

interface Document {
  readonly text: string;
  placeOf(offset: number): Place;
}

export function looksLikeJsonObject(text: string): boolean {
  return /^(?:\s|\/\/[^\n]*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*\{\s*(?:"|\}|\/[/*]|$)/.test(text.slice(0, 10_000));
}

export function parseJson({ text, file }: SourceText): JsonValue {
  const lineStarts = lazy(() => [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)]);
  function placeOf(offset: number): Place {
    const starts = lineStarts();
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { file, line: low + 1, column: offset - starts[low] + 1 };
  }

  const errors: ParseError[] = [];
  let root: Node | undefined;
  try {
    root = jsonc().parseTree(text, errors, { allowTrailingComma: true });
  } catch (error) {
    if (error instanceof RangeError) throw new InputError(`it is nested more than ${limits.nesting} deep`, { file });
    throw error;
  }
  if (errors.length === 0 && root) return new JsonValue(root, "", { text, placeOf });
  if (text.trim() === "") throw new InputError("it is empty", { file });
  const [{ error, offset, length }] = errors;
  const cause = jsonc()
    .printParseErrorCode(error)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
  const near = length > 0 ? ` at ${quoted(text.slice(offset, offset + length))}` : "";
  throw new InputError(`not valid JSON: ${cause}${near}`, placeOf(offset));
}

/** A value in a JSON file. Each accessor fails with the value's place and path if the type is wrong. */
export class JsonValue {
  readonly path: string;
  private readonly node: Node;
  private readonly document: Document;

  constructor(node: Node, path: string, document: Document) {
    this.node = node;
    this.path = path;
    this.document = document;
  }

  get type(): Node["type"] {
    return this.node.type;
  }

  get place(): Place {
    return this.document.placeOf(this.node.offset);
  }

  fail(cause: string): InputError {
    return new InputError(`${this.path || "the file"} ${cause}`, this.place);
  }

  private expect(type: Node["type"], description: string): Node {
    if (this.node.type === type) return this.node;
    throw this.fail(`must be ${description}, not ${quoted(this.raw())}`);
  }

  private raw(): string {
    return this.document.text.slice(this.node.offset, this.node.offset + this.node.length);
  }

  string(): string {
    return this.expect("string", "a string").value as string;
  }

  boolean(): boolean {
    return this.expect("boolean", "true or false").value as boolean;
  }

  whole(): number {
    const value = Number(this.formula());
    if (!Number.isInteger(value) || value < 0) throw this.fail(`must be a whole number, not ${quoted(this.raw())}`);
    return value;
  }

  oneOf<T extends string>(choices: readonly T[]): T {
    const choice = choices.find((candidate) => candidate === this.string());
    if (choice === undefined) throw this.fail(`must be ${listed(choices.map(quoted), "or")}, not ${this.raw()}`);
    return choice;
  }

  /** A string, or the written digits of a number. */
  formula(): string {
    return this.type === "number" ? this.raw() : (this.expect("string", "a number or a formula").value as string);
  }

  items(): JsonValue[] {
    const { children = [] } = this.expect("array", "a list");
    return children.map((child, index) => new JsonValue(child, `${this.path}[${index + 1}]`, this.document));
  }

  /** In the order written. Members that are null count as absent. */
  members(): Map<string, JsonValue> {
    const members = new Map<string, JsonValue>();
    for (const { children = [] } of this.expect("object", "an object").children ?? []) {
      const key = children[0].value as string;
      const member = new JsonValue(children[1], this.path ? `${this.path}.${key}` : key, this.document);
      if (members.has(key)) throw member.fail("is given twice");
      if (member.type !== "null") members.set(key, member);
    }
    return members;
  }

  /**
   * The members with these keys. A misspelt key is an error, since ignoring it would change the meaning in
   * silence. Any other is reported through `notes`.
   */
  fields<Required extends string, Optional extends string>(
    required: readonly Required[],
    optional: readonly Optional[],
    notes: string[],
  ): Record<Required, JsonValue> & Partial<Record<Optional, JsonValue>> {
    const members = this.members();
    const known: string[] = [...required, ...optional];
    const absent = known.filter((key) => !members.has(key));
    for (const [key, member] of members) {
      if (known.includes(key) || REMARKS.includes(key)) continue;
      const meant = absent.find((other) => other.toLowerCase() === key.toLowerCase()) ?? closest(key, absent);
      if (meant) throw member.fail(`is not a known key; did you mean "${meant}"?`);
      const advice =
        known.includes("claims") && /^(embeddedO|o)rder$/.test(key)
          ? `; write "claims": {"${key}": ...} to have it tested`
          : "";
      notes.push(`the key ${quoted(member.path)} is not known, and was ignored${advice}`);
    }
    const missing = required.find((key) => !members.has(key));
    if (missing) throw this.fail(`needs the key "${missing}"`);
    return Object.fromEntries(members) as Record<Required, JsonValue> & Partial<Record<Optional, JsonValue>>;
  }
}

/** JSON for people too: a list of plain values stays on one line. Infinities become strings. */
export function formatJson(value: unknown, indent = ""): string {
  if (typeof value === "number" && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  const inner = `${indent}  `;
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    const items = Array.from(value as ArrayLike<unknown>);
    if (items.every((item) => typeof item !== "object")) return `[${items.map((item) => formatJson(item)).join(", ")}]`;
    return `[\n${items.map((item) => inner + formatJson(item, inner)).join(",\n")}\n${indent}]`;
  }
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  const lines = members.map(([key, member]) => `${inner}${JSON.stringify(key)}: ${formatJson(member, inner)}`);
  return lines.length === 0 ? "{}" : `{\n${lines.join(",\n")}\n${indent}}`;
}
