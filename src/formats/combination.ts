import type { RationalFunction } from "../theory/one-step/stability-function.js";

type Spelling = (text: string) => string;

/** Σ coefficient·term, in the way that one would write it. `spell` prints a coefficient without its sign. */
export function formatCombination(
  terms: readonly (readonly [coefficient: string, term: string])[],
  spell: Spelling = (text) => text,
  times = " ",
): string {
  const written = terms
    .filter(([coefficient]) => coefficient !== "0")
    .map(([coefficient, term], k) => {
      const isSum = / [+-] /.test(coefficient);
      const isNegative = !isSum && coefficient.startsWith("-");
      const size = isSum ? `(${spell(coefficient)})` : spell(coefficient.replace(/^-/, ""));
      return `${isNegative ? (k > 0 ? " - " : "-") : k > 0 ? " + " : ""}${size === "1" && term ? term : term ? size + times + term : size}`;
    });
  return written.join("") || "0";
}

export function formatRationalFunction({ numerator, denominator }: RationalFunction<string>, spell?: Spelling): string {
  const polynomial = (p: readonly string[]) =>
    formatCombination(
      p.map((x, k) => [x, ["", "z"][k] ?? `z^${k}`]),
      spell,
    );
  return denominator.length === 1 ? polynomial(numerator) : `(${polynomial(numerator)}) / (${polynomial(denominator)})`;
}
