// Fragments of the code that wires a module together: tables, options and constructions. Kernels are not made of them,
// but printed from the IR. A bare string cannot become a fragment: users' text gets in only as a checked identifier, an
// escaped literal or a one-line comment. A fragment knows the names that it reads, so unread constants can be left out.

import { oneLine } from "../../common/words.js";
import { Value } from "../../ir/nodes.js";
import { LINE_WIDTH } from "./print-value.js";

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

/** A value of the IR must be a variable of the module. */
type Part = Code | number | Value;

export const isCode = (value: unknown): value is Code => value instanceof Fragment;

export function code(parts: TemplateStringsArray, ...values: readonly Part[]): Code {
  const fragments = values.map((value) =>
    typeof value === "number" ? numberLiteral(value) : value instanceof Value ? identifier(value.name) : value,
  );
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

export function indent({ text, reads }: Code): Code {
  return new Fragment(text.replace(/^/gm, "  "), reads);
}

export function listCode(items: readonly Part[]): Code {
  return code`[${wrapped(
    items.map((item) => code`${item}`),
    code`,`,
  )}]`;
}

export function blockCode(open: Code, items: readonly Code[], close: Code): Code {
  return items.length === 0
    ? code`${open}${close}`
    : code`${open}\n${indent(
        join(
          items.map((item) => code`${item},`),
          code`\n`,
        ),
      )}\n${close}`;
}
