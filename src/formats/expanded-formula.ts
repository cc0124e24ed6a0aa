// Expressions multiplied out and collected, for people to read. What is no polynomial stands as a factor of its own.
import { Rational } from "../algebra/rational.js";
import { sortedBy, total } from "../common/arrays.js";
import { InputError } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { isFunctionName } from "../expression/functions.js";
import type { Expression } from "../expression/graph.js";
import { fold } from "../expression/traverse.js";
import { formatCombination } from "./combination.js";
import { latexNumber } from "./latex.js";

interface Factor {
  readonly text: string;
  readonly latex: string;
}

interface Product {
  readonly coefficient: Rational;
  /** By the factor's text. Exponents are whole or half. */
  readonly powers: ReadonlyMap<string, number>;
}

type Expanded = readonly Product[];

const GREEK = /^(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|rho|sigma|tau|phi|chi|psi|omega)$/;

/** Names hold only letters, digits, _ and primes. */
export function latexName(name: string): string {
  const [, stem, index, primes] = /^(.+?)_?(\d*)('*)$/u.exec(name)!;
  const letters = GREEK.test(stem)
    ? `\\${stem}`
    : [...stem].length === 1 && stem !== "_"
      ? stem
      : `\\mathit{${stem.replaceAll("_", "\\_")}}`;
  return `${letters}${index && `_{${index}}`}${primes}`;
}

/** A fraction that is long stands for a rounded number. */
const numberText = (value: Rational) =>
  value.size < 60 ? value.toString() : `${Number(value.toNumber().toPrecision(12))}`;

export class Expander {
  private readonly factors = new Map<string, Factor>();

  /** Each of the roots as text and as LaTeX. */
  format(roots: readonly Expression[]): Factor[] {
    const values = fold<Expanded>(roots, (node, args) => this.visit(node, args));
    return roots.map((root) => this.print(values.get(root)!));
  }

  private visit(node: Expression, [a, b]: Expanded[]): Expanded {
    const negated = (sum: Expanded) => sum.map((term) => ({ ...term, coefficient: term.coefficient.neg() }));
    if (node.op === "constant") return collected([{ coefficient: node.value, powers: new Map() }]);
    if (node.op === "symbol") return this.factor({ text: node.name, latex: latexName(node.name) }, 1);
    if (node.op === "add" || node.op === "sub") return collected([...a, ...(node.op === "add" ? b : negated(b))]);
    if (node.op === "neg") return negated(a);
    if (node.op === "mul" || node.op === "div") return multiplied(a, node.op === "mul" ? b : this.raised(b, -1));
    if (node.op === "sqrt") return this.raised(a, 0.5);
    if (!isFunctionName(node.op)) throw new InputError("the equations are piecewise, and so have no series");
    const [first, second] = [a, b].map((sum) => sum && this.print(sum));
    if (node.op === "pow")
      return this.factor(
        { text: `((${first.text})^(${second.text}))`, latex: `{\\left(${first.latex}\\right)^{${second.latex}}}` },
        1,
      );
    const [text, latex] = (["text", "latex"] as const).map((style) =>
      [first, second].flatMap((part) => part?.[style] ?? []).join(", "),
    );
    return this.factor({ text: `${node.op}(${text})`, latex: `\\operatorname{${node.op}}\\left(${latex}\\right)` }, 1);
  }

  private factor(factor: Factor, exponent: number): Expanded {
    this.factors.set(factor.text, factor);
    return [{ coefficient: Rational.ONE, powers: new Map([[factor.text, exponent]]) }];
  }

  private raised(sum: Expanded, exponent: -1 | 0.5): Expanded {
    if (sum.length === 1 && exponent === -1)
      return [
        {
          coefficient: sum[0].coefficient.inverse(),
          powers: new Map([...sum[0].powers].map(([name, own]) => [name, -own])),
        },
      ];
    const { text, latex } = this.print(sum);
    return this.factor(this.factors.get(text) ?? { text: `(${text})`, latex: `\\left(${latex}\\right)` }, exponent);
  }

  private print(sum: Expanded): Factor {
    const degree = ({ powers }: Product) => total(powers.values());
    const [text, latex] = (["text", "latex"] as const).map((style) => {
      const power = ([name, exponent]: [string, number]) => {
        const shown = Number.isInteger(exponent) ? `${exponent}` : `${2 * exponent}/2`;
        const base = this.factors.get(name)![style];
        return exponent === 1
          ? base
          : style === "latex"
            ? `{${base}}^{${shown}}`
            : `${base}^${/^\d+$/.test(shown) ? shown : `(${shown})`}`;
      };
      const terms = sortedBy(sum, degree).map(
        ({ coefficient, powers }) =>
          [
            numberText(coefficient),
            [...powers]
              .sort()
              .map(power)
              .join(style === "text" ? "*" : " "),
          ] as const,
      );
      return style === "latex" ? formatCombination(terms, latexNumber) : formatCombination(terms, undefined, "*");
    });
    return { text, latex };
  }
}

function collected(terms: readonly Product[]): Expanded {
  const byKey = new Map<string, Product>();
  for (const { coefficient, powers } of terms) {
    const key = [...powers].sort().join(";");
    byKey.set(key, { coefficient: coefficient.add(byKey.get(key)?.coefficient ?? Rational.ZERO), powers });
  }
  return [...byKey.values()].filter(({ coefficient }) => !coefficient.isZero);
}

function multiplied(left: Expanded, right: Expanded): Expanded {
  if (left.length * right.length > limits.formulaTerms)
    throw new InputError(
      `a product has more than ${limits.formulaTerms} terms, which is the limit; ask for a lower power`,
    );
  return collected(
    left.flatMap((a) =>
      right.map((b) => {
        const powers = new Map(a.powers);
        for (const [name, exponent] of b.powers) powers.set(name, exponent + (powers.get(name) ?? 0));
        return {
          coefficient: a.coefficient.mul(b.coefficient),
          powers: new Map([...powers].filter(([, exponent]) => exponent !== 0)),
        };
      }),
    ),
  );
}
