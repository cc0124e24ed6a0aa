import { symbolsIn } from "./assignments.js";
import { plainNumbers } from "./dialects.js";
import { linesFromLatex, looksLikeLatex } from "./from-latex.js";
import { plainIdioms } from "./idioms.js";
import { Numbers } from "./numbers.js";
import { assignmentsIn, withoutComments } from "./statements.js";
import type { Line } from "./types.js";

/** Fortran and Maple break long numbers across lines. The parts are joined, and blank lines keep the count. */
function plainLines(source: string): Line[] {
  const joined = source.replace(/&[ \t]*\n[ \t]*&|(?<=\d)\\\n[ \t]*(?=\d)/g, "\v").split("\n");
  const texts = joined.flatMap((text) => [text.replaceAll("\v", ""), ...text.split("\v").slice(1).fill("")]);
  return texts.map((text, k) => ({ text, line: k + 1 }));
}

/** The text as plain lines, its assignments, and the symbols that they define. */
export function scanListing(given: string) {
  const source = plainIdioms(given);
  const raw = looksLikeLatex(source) ? linesFromLatex(source) : plainLines(source);
  const lines = raw.map(({ text, line }): Line => ({ text: plainNumbers(text), line }));
  const text = lines.map((line) => line.text).join("\n");
  const assignments = assignmentsIn(withoutComments(text));
  const inComments = assignmentsIn(text.replace(/^[\s#%!*/]+/gm, (marks) => marks.replace(/\S/g, " ")));
  const numbers = new Numbers(symbolsIn([...assignments, ...inComments]));
  return { lines, text, assignments, numbers };
}
