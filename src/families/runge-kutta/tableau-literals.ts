// A tableau as source code, with each entry as exact as the language allows.
import { formatFormula, parseFormula, plainNotation, type Notation } from "../../algebra/formula.js";
import type { RungeKutta } from "./method.js";
import { tableauTexts } from "./files.js";
import { headerComment } from "./tableau-writers.js";

type Writer = (method: RungeKutta, digits?: number) => string;

interface Literals {
  readonly A: readonly (readonly string[])[];
  /** By name: c, b, and bHat if there is one. */
  readonly vectors: readonly (readonly [string, readonly string[]])[];
}

function writer(commentMark: string, notation: Partial<Notation>, lay: (literals: Literals) => string[]): Writer {
  return (method, digits) => {
    const { A, b, bHat, c } = tableauTexts(method, digits);
    const spell = (row: readonly string[]) =>
      row.map((text) => formatFormula(parseFormula(text), { ...plainNotation, ...notation }));
    const vectors = Object.entries({ c, b, ...(bHat && { bHat }) }).map(([name, row]) => [name, spell(row)] as const);
    // A backslash at the end of a comment would swallow the next line of C.
    const header = headerComment(method, commentMark).map((line) => line.replace(/[\\\s]+$/, ""));
    return [...header, ...lay({ A: A.map(spell), vectors })].join("\n");
  };
}

/** Integers would divide to integers in C and Fortran. */
const asReal = (text: string) => (/^\d+$/.test(text) ? `${text}.0` : text.replace(/[dD]/, "e"));
const cubeRootAsPower =
  (power: string): Notation["call"] =>
  (name, operand) =>
    name === "cbrt" ? `(${operand})${power}` : `${name}(${operand})`;
const withE = (text: string) => text.replace(/[dD]/, "e");

const python = writer(
  "#",
  { number: withE, infix: { "^": "**" }, call: cubeRootAsPower("**(1/3)") },
  ({ A, vectors }) => {
    const body = [
      "A = [",
      ...A.map((row) => `    [${row.join(", ")}],`),
      "]",
      ...vectors.map(([name, row]) => `${name} = [${row.join(", ")}]`),
    ];
    const used = [...new Set(body.join().match(/\b(?:sqrt|sin|cos|tan|atan|exp|pi)\b/g))].sort();
    return [...(used.length > 0 ? [`from math import ${used.join(", ")}`, ""] : []), ...body];
  },
);

/** With no spaces in an entry, as a space parts the columns. */
const TIGHT = { "+": "+", "-": "-" } as const;

function matrixSyntax({ A, vectors }: Literals, end: string): string[] {
  const rows = A.map(
    (row, i) => `${i === 0 ? "A = [" : "     "}${row.join(" ")}${i === A.length - 1 ? `]${end}` : ""}`,
  );
  return [...rows, ...vectors.map(([name, row]) => `${name} = [${row.join("; ")}]${end}`)];
}

const matlab = writer("%", { number: withE, infix: TIGHT, call: cubeRootAsPower("^(1/3)") }, (literals) =>
  matrixSyntax(literals, ";"),
);

const julia = writer(
  "#",
  { number: (text) => (/[.eEdD]/.test(text) && text.length > 19 ? `big"${withE(text)}"` : withE(text)), infix: TIGHT },
  ({ A, vectors }) => {
    const exact = (row: readonly string[]) => row.map((text) => text.replace(/^(-?\d+)\/(\d+)$/, "$1//$2"));
    return matrixSyntax({ A: A.map(exact), vectors: vectors.map(([name, row]) => [name, exact(row)]) }, "");
  },
);

const c = writer(
  "//",
  { number: asReal, pi: "M_PI", enclosing: { "^": (base, exponent) => `pow(${base}, ${exponent})` } },
  ({ A, vectors }) => {
    const body = [
      `const double A[${A.length}][${A.length}] = {`,
      ...A.map((row) => `    {${row.join(", ")}},`),
      "};",
      ...vectors.map(([name, row]) => `const double ${name}[${row.length}] = {${row.join(", ")}};`),
    ];
    return /\w\(|M_PI/.test(body.join()) ? ["// Needs <math.h>, and in C a place inside a function.", ...body] : body;
  },
);

const FORTRAN_LINE = 120;

const fortran = writer(
  "!",
  {
    number: (text) => `${asReal(text)}_wp`,
    pi: "(4.0_wp*atan(1.0_wp))",
    infix: { "^": "**" },
    call: cubeRootAsPower("**(1.0_wp/3.0_wp)"),
  },
  ({ A, vectors }) => {
    const continued = (line: string) => line.match(new RegExp(`.{1,${FORTRAN_LINE}}`, "g"))!.join("&\n&");
    const names = vectors.map(([name]) => name);
    return [
      `subroutine tableau(A, ${names.join(", ")})`,
      "  integer, parameter :: wp = kind(1.0d0)",
      `  real(wp), intent(out) :: A(${A.length}, ${A.length}), ${names.map((name) => `${name}(${A.length})`).join(", ")}`,
      "  A = 0",
      ...A.flatMap((row, i) =>
        row.flatMap((text, j) =>
          text === "0.0_wp" && i + j < 2 * A.length - 2 ? [] : continued(`  A(${i + 1}, ${j + 1}) = ${text}`),
        ),
      ),
      ...vectors.flatMap(([name, row]) => row.map((text, i) => continued(`  ${name}(${i + 1}) = ${text}`))),
      "end subroutine tableau",
    ];
  },
);

export const TABLEAU_LITERALS: Readonly<Record<string, Writer>> = { python, julia, matlab, c, fortran };
