import { formatFormula, parseFormula, symbolsOf, type Formula, type Notation } from "../algebra/formula.js";

const latex: Notation = {
  number: (text) => text.replace(/[eEdD]\+?(-?\d+)$/, " \\times 10^{$1}"),
  pi: "\\pi",
  call: (name, operand) =>
    name === "sqrt" || name === "cbrt"
      ? `\\sqrt${name === "cbrt" ? "[3]" : ""}{${operand}}`
      : `\\${name === "atan" ? "arctan" : name}(${operand})`,
  bracket: (text) => `\\left(${text}\\right)`,
  enclosing: { "/": (top, bottom) => `\\frac{${top}}{${bottom}}`, "^": (base, exponent) => `${base}^{${exponent}}` },
  infix: { "*": " \\cdot " },
};

/** Moves the sign of a product or a quotient in front of it. */
function signFirst(formula: Formula): Formula {
  if (formula.kind !== "binary") return formula;
  const left = signFirst(formula.left);
  const distributes = formula.operator === "*" || formula.operator === "/";
  if (!distributes || left.kind !== "negate") return { ...formula, left };
  return { kind: "negate", operand: { ...formula, left: left.operand } };
}

/** A coefficient's plain text as LaTeX. */
export function latexNumber(text: string): string {
  return formatFormula(signFirst(parseFormula(text, symbolsOf(text))), latex).replaceAll(" \\cdot \\sqrt", "\\sqrt");
}
