// Fragments of emitted code. A bare string cannot become one: users' text gets in only as a checked identifier,
// an escaped literal or a one-line comment. A fragment knows the names that it reads, so dead code can be dropped.
import type { Rational } from "../../algebra/rational.js";
import { oneLine } from "../../common/words.js";

class Fragment {
  readonly text: string;
  readonly reads: readonly string[];

  constructor(text: string, reads: readonly string[] = []) {
    this.text = text;
    this.reads = reads;
  }

  toString(): string {
    return this.text;
  }
}

export type Code = Fragment;

export function code(parts: TemplateStringsArray, ...values: readonly (Code | number)[]): Code {
  const fragments = values.map((value) => (typeof value === "number" ? numberLiteral(value) : value));
  const text = parts.reduce((before, part, i) => before + fragments[i - 1].text + part);
  return new Fragment(
    text,
    fragments.flatMap(({ reads }) => reads),
  );
}

export function join(fragments: readonly Code[], separator: Code): Code {
  return new Fragment(
    fragments.join(separator.text),
    fragments.flatMap(({ reads }) => reads),
  );
}

const LINE_WIDTH = 90;

/** Joins with `separator` and a space, breaking the line where it would grow too long. */
export function wrapped(fragments: readonly Code[], separator: Code): Code {
  let width = 0;
  const spaced = fragments.map((fragment, i) => {
    const breaks = i > 0 && width + fragment.text.length > LINE_WIDTH;
    width = (breaks ? 0 : width) + fragment.text.length + separator.text.length + 1;
    return i === 0 ? fragment : breaks ? code`\n  ${fragment}` : code` ${fragment}`;
  });
  return join(spaced, separator);
}

export function identifier(name: string): Code {
  if (!/^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(name)) throw new RangeError(`${name} is not an identifier`);
  return new Fragment(name, [name]);
}

export function numberLiteral(value: number): Code {
  return new Fragment(`${value}`);
}

export function stringLiteral(text: string): Code {
  return new Fragment(JSON.stringify(text));
}

export function comment(text: string): Code {
  return new Fragment(`// ${oneLine(text)}`);
}

export function booleanLiteral(value: boolean): Code {
  return new Fragment(`${value}`);
}

/** A fraction that reads better as a quotient than as 17 digits. Dividing the two integers rounds correctly. */
export function isPlainQuotient(value: Rational): boolean {
  return value.den < 1_000_000n && value.size < 52 && `${value.toNumber()}`.length > 12;
}

export function indent({ text, reads }: Code): Code {
  return new Fragment(text.replace(/^/gm, "  "), reads);
}

export function listCode(items: readonly (Code | number)[]): Code {
  return code`[${wrapped(
    items.map((item) => code`${item}`),
    code`,`,
  )}]`;
}
