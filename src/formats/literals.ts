// The numbers of a method file as source code, with each as exact as the language allows.
import { parseCoefficient } from "../algebra/coefficient.js";
import { formatFormula, type Formula, type Notation, parseFormula, plainNotation } from "../algebra/formula.js";
import { surds } from "../algebra/surd.js";
import { sortedBy } from "../common/arrays.js";
import { InputError, unlessUnusable } from "../common/errors.js";
import { oneLine, quoted } from "../common/words.js";

interface Literal {
  readonly name: string;
  /** 0 for a number, 1 for a list and 2 for a matrix. */
  readonly rank: number;
  readonly rows: readonly (readonly string[])[];
}

interface LanguageWriter {
  readonly commentMark: string;
  readonly notation: Partial<Notation>;
  readonly hasCubeRoot?: boolean;
  lay(literals: readonly Literal[]): string[];
}

/** The keys of method files that hold the coefficients of a step. */
const COEFFICIENTS =
  /^(?:A|APrime|C|gamma|c|d|b|bHat|bBar|bBarHat|m|mHat|alpha|beta|weights|rhsWeights|numerator|denominator|stiffness|mass)$/;

function literalsIn(file: object, owner = (name: string) => name): Literal[] {
  return Object.entries(file).flatMap(([key, value]: [string, unknown]): Literal[] => {
    if (key === "parts") return (value as object[]).flatMap((part, k) => literalsIn(part, (name) => `${name}${k + 1}`));
    if (key === "predictor" || key === "corrector") return literalsIn(value as object, (name) => `${key}_${name}`);
    if (!COEFFICIENTS.test(key) || value === undefined) return [];
    const literal = (name: string, own: string | string[] | string[][]): Literal =>
      typeof own === "string"
        ? { name, rank: 0, rows: [[own]] }
        : Array.isArray(own[0])
          ? { name, rank: 2, rows: own as string[][] }
          : { name, rank: 1, rows: [own as string[]] };
    if (typeof value === "string" || Array.isArray(value)) return [literal(owner(key), value)];
    // A stencil has its weights by their offsets.
    const taps = sortedBy(Object.entries(value as Record<string, string>), ([offset]) => parseFloat(offset));
    const offsets = taps.map(([offset]) => offset.split(","));
    return [
      literal(
        key.replace("weights", "offsets").replace("Weights", "Offsets"),
        offsets[0].length > 1 ? offsets : offsets.flat(),
      ),
      literal(
        key,
        taps.map(([, weight]) => weight),
      ),
    ];
  });
}

const numberNode = (text: string): Formula => ({ kind: "number", text });
const negated = (operand: Formula): Formula =>
  operand.kind === "negate" ? operand.operand : { kind: "negate", operand };
const signOf = (formula: Formula) => surds.sign(parseCoefficient(formatFormula(formula)).value);

/** A real power of a negative number is complex or forbidden in these languages, so its sign is taken out. */
function withPositiveBases(node: Formula, hasCubeRoot: boolean): Formula {
  const inner = (own: Formula) => withPositiveBases(own, hasCubeRoot);
  if (node.kind === "negate") return { ...node, operand: inner(node.operand) };
  if (node.kind === "call") {
    if (node.name !== "cbrt" || hasCubeRoot) return { ...node, operand: inner(node.operand) };
    const third = { kind: "binary", operator: "/", left: numberNode("1"), right: numberNode("3") } as const;
    const isNegative = signOf(node.operand) < 0;
    const root = {
      kind: "binary",
      operator: "^",
      left: inner(isNegative ? negated(node.operand) : node.operand),
      right: third,
    } as const;
    return isNegative ? negated(root) : root;
  }
  if (node.kind !== "binary") return node;
  const own = { ...node, left: inner(node.left), right: inner(node.right) };
  if (node.operator !== "^" || signOf(node.left) >= 0) return own;
  const positive = { ...own, left: negated(own.left) };
  return signOf(node) < 0 ? negated(positive) : positive;
}

export function asLiterals(
  file: { name?: string; source?: string },
  { commentMark, notation, hasCubeRoot = false, lay }: LanguageWriter,
): string {
  function spelled(text: string): string {
    const formula = unlessUnusable(() => parseFormula(text));
    if (!formula)
      throw new InputError(
        `the coefficient ${quoted(text)} is no number, so this method cannot be written as source code; choose json, text or latex`,
      );
    return formatFormula(withPositiveBases(formula, hasCubeRoot), { ...plainNotation, ...notation });
  }
  const literals = sortedBy(literalsIn(file), ({ rank }) => -rank).map((literal) => ({
    ...literal,
    rows: literal.rows.map((row) => row.map(spelled)),
  }));
  if (literals.length === 0)
    throw new InputError(
      `${file.name ?? "this method"} has no one set of coefficients, so it cannot be written as source code; choose json, text or latex`,
    );
  // A backslash at the end of a comment would swallow the next line of C.
  const header = [file.name, file.source].flatMap((line) =>
    line ? `${commentMark} ${oneLine(line)}`.replace(/(?:[\\\s]|\?\?\/)+$/, "") : [],
  );
  return [...header, ...lay(literals)].join("\n");
}

const withE = (text: string) => text.replace(/[dD]/, "e").replace(/^0+(?=\d)/, "");
/** Integers would divide to integers in C and Fortran. */
const asReal = (text: string) => (/^\d+$/.test(text) ? `${withE(text)}.0` : withE(text));

const python: LanguageWriter = {
  commentMark: "#",
  notation: { number: withE, infix: { "^": "**" } },
  lay(literals) {
    const list = (row: readonly string[]) => `[${row.join(", ")}]`;
    const body = literals.flatMap(({ name, rank, rows }) =>
      rank === 2
        ? [`${name} = [`, ...rows.map((row) => `    ${list(row)},`), "]"]
        : `${name} = ${rank === 1 ? list(rows[0]) : rows[0][0]}`,
    );
    const used = [...new Set(body.join().match(/\b(?:sqrt|sin|cos|tan|atan|exp|pi)\b/g))].sort();
    return [...(used.length > 0 ? [`from math import ${used.join(", ")}`, ""] : []), ...body];
  },
};

/** With no spaces in an entry, as a space parts the columns. */
const TIGHT = { "+": "+", "-": "-" } as const;

function matrixSyntax(literals: readonly Literal[], end: string): string[] {
  return literals.map(({ name, rank, rows }) => {
    const inside =
      rank === 2 ? rows.map((row) => row.join(" ")).join(`\n${" ".repeat(name.length + 4)}`) : rows[0].join("; ");
    return `${name} = ${rank === 0 ? inside : `[${inside}]`}${end}`;
  });
}

const matlab: LanguageWriter = {
  commentMark: "%",
  notation: { number: withE, infix: TIGHT },
  lay: (literals) => matrixSyntax(literals, ";"),
};

const julia: LanguageWriter = {
  commentMark: "#",
  notation: {
    number: (text) => (/[.eEdD]/.test(text) && text.length > 19 ? `big"${withE(text)}"` : withE(text)),
    infix: TIGHT,
  },
  hasCubeRoot: true,
  lay(literals) {
    const exact = (row: readonly string[]) => row.map((text) => text.replace(/^(-?\d+)\/(\d+)$/, "$1//$2"));
    return matrixSyntax(
      literals.map((literal) => ({ ...literal, rows: literal.rows.map(exact) })),
      "",
    );
  },
};

const c: LanguageWriter = {
  commentMark: "//",
  // Standard C has no M_PI.
  notation: {
    number: asReal,
    pi: "(4.0*atan(1.0))",
    enclosing: { "^": (base, exponent) => `pow(${base}, ${exponent})` },
  },
  hasCubeRoot: true,
  lay(literals) {
    const list = (row: readonly string[]) => `{${row.join(", ")}}`;
    const body = literals.flatMap(({ name, rank, rows }) => {
      // Many C libraries have a function called gamma.
      if (rank === 0) return `const double ${name === "gamma" ? "gam" : name} = ${rows[0][0]};`;
      if (rank === 1) return `const double ${name}[${rows[0].length}] = ${list(rows[0])};`;
      return [
        `const double ${name}[${rows.length}][${rows[0].length}] = {`,
        ...rows.map((row) => `    ${list(row)},`),
        "};",
      ];
    });
    return /\w\(/.test(body.join()) ? ["// Needs <math.h>, and in C a place inside a function.", ...body] : body;
  },
};

/** A long line breaks among digits or before a sign, where the other readers of Fortran also expect it. */
const FORTRAN_LINE = /.{1,120}$|.{1,119}(?:\d(?=\d)|.(?=[-+/( ]))|.{120}/g;

const fortran: LanguageWriter = {
  commentMark: "!",
  notation: { number: (text) => `${asReal(text)}_wp`, pi: "(4.0_wp*atan(1.0_wp))", infix: { "^": "**" } },
  lay(given) {
    // To Fortran, C and c are one name.
    const literals = given.map((own) => (own.name === "C" ? { ...own, name: "CMatrix" } : own));
    const continued = (line: string) => line.match(FORTRAN_LINE)!.join("&\n&");
    const declared = ({ name, rank, rows }: Literal) =>
      name + ["", `(${rows[0].length})`, `(${rows.length}, ${rows[0].length})`][rank];
    function assignments({ name, rank, rows }: Literal): string[] {
      if (rank < 2) return rows[0].map((text, j) => `  ${name}${rank === 0 ? "" : `(${j + 1})`} = ${text}`);
      // The last entry is always written, so that a reader sees the size.
      const isLeftOut = (text: string, i: number, j: number) =>
        text === "0.0_wp" && i + j < rows.length + rows[0].length - 2;
      return [
        `  ${name} = 0`,
        ...rows.flatMap((row, i) =>
          row.flatMap((text, j) => (isLeftOut(text, i, j) ? [] : `  ${name}(${i + 1}, ${j + 1}) = ${text}`)),
        ),
      ];
    }
    return [
      `subroutine tableau(${literals.map(({ name }) => name).join(", ")})`,
      "  integer, parameter :: wp = kind(1.0d0)",
      `  real(wp), intent(out) :: ${literals.map(declared).join(", ")}`,
      ...literals.flatMap(assignments),
      "end subroutine tableau",
    ].map(continued);
  },
};

/** By the name that `--format` takes. */
export const LANGUAGE_WRITERS: Readonly<Record<string, LanguageWriter>> = { python, julia, matlab, c, fortran };
