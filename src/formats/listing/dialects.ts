// The many ways to spell one number, reduced to a plain formula. This only rewrites text: nothing is run.
import { plainSigns } from "../../algebra/formula.js";

/** Calls that only say what type a number has. */
const WRAPPERS =
  /\b(?:(?:\w+\.)?(?:mpf|Decimal|longdouble|float(?:32|64|128)?|S|sympify|N)|big|BigFloat|BigInt|Float(?:32|64|128)|T\d?|(?:SUN_)?RCONST|Real|real|dble|double|value_type|Scalar|sym|vpa|Number|static_cast\s*<[\w:\s]+>)\s*\(/g;

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";

/** For a whole text, before it is split: the spellings that hold brackets, commas or quotes of their own. */
export function plainNumbers(text: string): string {
  return plainSigns(
    text
      .replace(/[¼-¾⅐-⅞]/g, (fraction) => fraction.normalize("NFKC"))
      .replace(
        /[⁰¹²³⁴-⁹⁻⁺]+/g,
        (raised) => `^(${[...raised].map((glyph) => "0123456789-+"[SUPERSCRIPTS.indexOf(glyph)]).join("")})`,
      )
      .replace(/[₀-₉０-９]/g, (digit) => digit.normalize("NFKC"))
      .replace(/(?<=\d)…/g, ""),
  )
    .replace(/\b(?:big|mp|bf)"([^"\n]*)"/g, "$1")
    .replace(/\b(?:convert|parse) *\( *\w+ *, */g, "(")
    .replace(/\b(?:\w+\.)?(?:Fraction|Rational|F|R|Q|rat|mpq)\s*\(\s*(-?\d+)\s*,\s*(\d+)\s*\)/g, "($1/$2)")
    .replace(/\b(?:\w+\.)?(?:Fraction|Rational)\s*\(/g, "(")
    .replace(/\b(?:std::|Math\.|math\.)?pow[lq]?\s*\(([^(),]*),([^(),]*)\)/g, "(($1)^($2))")
    .replace(
      /\b(Sqrt|Sin|Cos|Tan|Exp)\[((?:[^[\]]|\[[^[\]]*\])*)\]/g,
      (_, name: string, inside: string) => `${name.toLowerCase()}(${inside.replace(/Sqrt\[([^\]]*)\]/g, "sqrt($1)")})`,
    )
    .replace(/\b(?:\w+\.|std::)?(?:[dq]?sqrt[flq]?|DSQRT|SQRT|SUNRsqrt)\b/g, "sqrt")
    .replace(
      /\b(?:Math|math|np|numpy|mp|sp|sympy|std)(?:\.|::)(sin|cos|tan|atan|exp|cbrt|pi|PI)\b|\b(M_PI|Pi)\b/g,
      (_, name?: string) => name?.toLowerCase() ?? "pi",
    )
    .replace(/\((?:long double|double|float|real)\)|\bas f(?:32|64)\b/g, "")
    .replace(WRAPPERS, (call, offset: number, whole: string) =>
      /^\s*["'(+\-.\d]/.test(whole.slice(offset + call.length, offset + call.length + 4)) &&
      !/^\d+\s*\)\s*(?:,\s*\w+\s*)*::/.test(whole.slice(offset + call.length, offset + call.length + 40))
        ? "("
        : call,
    )
    .replace(
      /(?<![\w.])(\d[\d_]*\.?[\d_]*\d|\d+\.?|\.\d+)((?:[eEdDqQ][+-]?\d+)?)(?:_[a-zA-Z]\w*|(?<=\.\d*|[eEdDqQ][+-]?\d+)[fFlLQ]|f(?:32|64)|`+[\d.]*)?(?![\w.])/g,
      (_, digits: string, exponent: string) => digits.replaceAll("_", "") + exponent.replace(/[qQ]/, "e"),
    )
    .replace(/(?<=[\d.])\*\^([+-]?\d+)/g, "e$1")
    .replace(/(?<=\d) ?[*x] ?10\^\(?([+-]?\d+)\)?/g, "e$1");
}

/** For one cell. */
export function plainCell(text: string): string {
  return text
    .replace(/["'$`]/g, "")
    .replace(/\/\/|\.(?=[*/^]\s*[(\p{L}])/gu, (match) => (match === "//" ? "/" : match))
    .trim()
    .replace(/^=/, "");
}

/** Splits at the characters of `separators` that stand outside all brackets. */
export function splitOutside(text: string, separators: string): string[] {
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (let i = 0; i < text.length; i++) {
    if ("([{".includes(text[i])) depth++;
    else if (")]}".includes(text[i])) depth = Math.max(0, depth - 1);
    else if (depth === 0 && separators.includes(text[i])) {
      parts.push(text.slice(start, i));
      start = i + 1;
    }
  }
  return [...parts, text.slice(start)];
}

/**
 * Splits at spaces, as MATLAB does: `1 -2` is two entries and `1 - 2` one. With `looseSigns`, a sign that stands
 * alone starts an entry, as in text copied from a PDF.
 */
export function splitAtSpaces(text: string, looseSigns = false): string[] {
  const cells: string[] = [];
  for (const word of splitOutside(text, " \t").filter(Boolean)) {
    const joins =
      /^[*/^]/.test(word) || (/^[+-]$/.test(word) && !looseSigns) || /(?:[-+*/^√]|sqrt)$/.test(cells.at(-1) ?? "");
    if (joins && cells.length > 0) cells[cells.length - 1] += ` ${word}`;
    else cells.push(word);
  }
  return cells;
}
