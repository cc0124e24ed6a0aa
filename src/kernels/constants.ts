import type { Coefficient } from "../algebra/coefficient.js";
import { equal } from "../algebra/field.js";
import { surds } from "../algebra/surd.js";
import { code, type Code, comment, listCode } from "../backends/typescript/code.js";
import { namesReadBy } from "../backends/typescript/print-routine.js";
import { cached } from "../common/lazy.js";
import { literal, type Value, variable } from "../ir/nodes.js";

/** A method's coefficients as named constants, each correctly rounded and with its true value beside it. */
export class NamedConstants {
  private readonly byName = new Map<string, { constant: Value; text: string }>();

  /** Nothing for zero. */
  add(name: string, { value, text }: Coefficient): Value | undefined {
    if (surds.isZero(value)) return undefined;
    return cached(this.byName, name, () => ({
      constant: variable(name, "f64", { number: surds.toNumber(value) }),
      text,
    })).constant;
  }

  /** As a factor, which needs no name if it is one. */
  factor(name: string, coefficient: Coefficient): Value | undefined {
    return isOne(coefficient) ? literal(1) : this.add(name, coefficient);
  }

  /** coefficient·operand for each entry of a row that is not zero. */
  products(row: readonly Coefficient[], nameOf: (j: number) => string, operandOf: (j: number) => Value): Value[] {
    return row.flatMap((coefficient, j) => this.factor(nameOf(j), coefficient)?.times(operandOf(j)) ?? []);
  }

  /** A table of coefficients, in which equal entries share a constant. */
  list(stem: string, entries: readonly Coefficient[]): Code {
    const distinct = [...new Set(entries.map(({ text }) => text))];
    return listCode(
      entries.map((entry) => (isOne(entry) ? 1 : (this.add(`${stem}${distinct.indexOf(entry.text) + 1}`, entry) ?? 0))),
    );
  }

  /** Declares those that the routines and the fragments in `view` read. */
  readBy(view: unknown): string {
    const read = new Set(namesReadBy(view));
    return [...this.byName.values()]
      .flatMap(({ constant, text }) =>
        read.has(constant.name) ? code`const ${constant} = ${constant.details.number!}; ${comment(text)}`.text : [],
      )
      .join("\n");
  }
}

export function isOne({ value }: Coefficient): boolean {
  return equal(surds, value, surds.one);
}
