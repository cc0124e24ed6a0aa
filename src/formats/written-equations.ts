// Equations as they stand in papers, over several lines and with their products left out.
import { linesFromLatex } from "./listing/from-latex.js";
import type { Line } from "./listing/types.js";

const LONGEST_EQUATION = 200_000;
/** A line goes on if it ends with an operator or an open bracket, or if the next starts with an operator. */
export function statementsOf(text: string): Line[] {
  const statements: Line[] = [];
  let [depth, isOpen, isEquation] = [0, false, false];
  text.split("\n").forEach((part, k) => {
    const goesOn = isEquation && (isOpen || (/^\s*[-+]/.test(part) && !part.includes("=")));
    const last = goesOn ? statements.pop()! : undefined;
    statements.push(last ? { ...last, text: `${last.text} ${part}` } : { text: part, line: k + 1 });
    depth = (goesOn ? depth : 0) + part.split(/[([{]/).length - part.split(/[)\]}]/).length;
    isOpen = depth > 0 || /[-+*=]$/.test(part.trimEnd());
    isEquation = goesOn || part.includes("=");
  });
  return statements.filter((statement) => statement.text.includes("=") && statement.text.length < LONGEST_EQUATION);
}

export function asFormula(side: string): string {
  const plain = /[\\{]/.test(side)
    ? linesFromLatex(side)
        .map(({ text }) => text)
        .join(" ")
    : side;
  // Products are written out, so that h/2 (…) is (h/2)·(…), as people mean it.
  return plain
    .replace(/[[{]/g, "(")
    .replace(/[\]}]/g, ")")
    .replace(/(?<=[\d)]|\b(?!sqrt)\p{L}{1,20})\s*(?=\(|[YF]\d{3}|h\b)|(?<=[\d)])\s+(?=\p{L})/gu, "*");
}
