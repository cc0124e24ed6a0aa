// A draft as a method that the exact checker takes.
import { type Coefficient, computedCoefficient, parseCoefficient } from "../algebra/coefficient.js";
import { formatPlaces } from "../algebra/decimal.js";
import { bitsForDigits } from "../algebra/field.js";
import { formatSurd, type Surd, surds } from "../algebra/surd.js";
import { Tower } from "../algebra/tower.js";
import { maximum } from "../common/arrays.js";
import { InputError } from "../common/errors.js";
import { cached, lazy } from "../common/lazy.js";
import type { Method } from "../families/index.js";
import { JsonValue, parseJson } from "../formats/json.js";
import { Term, termsIn, textOf } from "../formats/source/terms.js";
import { precisionOf } from "../theory/precision.js";
import type { Draft } from "./reading.js";

/** More than a closed form is ever compared to. */
const MOST_DIGITS = 100;

function mapDraft(
  value: unknown,
  change: (term: Term, path: readonly (string | number)[]) => unknown,
  path: readonly (string | number)[] = [],
): unknown {
  if (value instanceof Term) return change(value, path);
  if (Array.isArray(value)) return value.map((item, k) => mapDraft(item, change, [...path, k]));
  if (typeof value !== "object" || value === null) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapDraft(item, change, [...path, key])]));
}

/** By the names that the checker gives to entries. */
export function entriesIn(draft: Draft): Map<string, Term> {
  const entries = new Map<string, Term>();
  mapDraft(draft, (term, path) => {
    const [key, ...indices] = path[0] === "parts" ? path.slice(2) : path;
    const letter = `${key === "A" || key === "APrime" ? `a${key.slice(1)}` : key}${path[0] === "parts" && path[1] === 1 ? "'" : ""}`;
    const shown = indices.map((index) =>
      typeof index === "string" || key === "alpha" || key === "beta" ? index : index + 1,
    );
    entries.set(shown.length > 0 ? `${letter}[${shown.join()}]` : letter, term);
  });
  return entries;
}

/** Each term as it was written, or, where it is computed from several rounded numbers, to the digits that those have. */
function speller(draft: Draft, texts: ReadonlyMap<Term, string>): (term: Term) => string {
  const tower = new Tower();
  const numbersIn = (roots: readonly Term[]) =>
    termsIn(roots, (own) => !texts.has(own)).filter((own) => own.op === "number" || texts.has(own));
  const coefficients = new Map<Term, Coefficient>();
  const coefficientOf = (term: Term) =>
    cached(coefficients, term, () => parseCoefficient(textOf(term, texts) ?? formatSurd(computed(term)), tower));
  const precision = lazy(() => precisionOf(numbersIn([...entriesIn(draft).values()]).map(coefficientOf)));

  const values = new Map<Term, Surd>();
  function computed(term: Term): Surd {
    const { op, args } = term;
    const operation = (
      { "+": "add", "-": "sub", "*": "mul", "/": "div" } as Record<string, "add" | "sub" | "mul" | "div">
    )[op];
    return cached(values, term, () => {
      if (texts.has(term) || args.length === 0) return coefficientOf(term).value;
      const [a, b] = args.map(computed);
      if (operation) return surds[operation](a, b);
      if (op === "written" || op === "negate") return op === "negate" ? surds.neg(a) : a;
      return parseCoefficient(op === "^" ? `(${formatSurd(a)})^(${formatSurd(b)})` : `${op}(${formatSurd(a)})`, tower)
        .value;
    });
  }

  return (term) => {
    const text = textOf(term, texts);
    const rounded = numbersIn([term])
      .flatMap((own) => coefficientOf(own).rounding ?? [])
      .filter(({ digits }) => 2 * digits > (precision().digits ?? Infinity));
    if (text !== undefined && rounded.length < 2 && term.op === "written") return text;
    const isEnclosed = termsIn([term]).some(({ op, args }) =>
      op === "^" ? !Number.isInteger(2 * args[1].value) : /^(?:pi|cbrt|sin|cos|tan|atan|exp)$/.test(op),
    );
    if (rounded.length === 0) return computedCoefficient(computed(term), isEnclosed ? MOST_DIGITS : undefined).text;
    const places = Math.min(precision().places, maximum(rounded.map((own) => own.places)));
    return formatPlaces(surds.approximate(computed(term), bitsForDigits(places) + 128), places);
  };
}

/** `texts` stand in for some terms. */
export function methodOfDraft(
  draft: Draft,
  texts: ReadonlyMap<Term, string>,
  read: (json: JsonValue) => Method,
): Method {
  try {
    return read(parseJson({ text: JSON.stringify(mapDraft(draft, speller(draft, texts))) }));
  } catch (error) {
    // The lines of a file that was put together here would mean nothing to the user.
    throw error instanceof InputError
      ? new InputError(error.reason)
      : error instanceof RangeError
        ? new InputError(error.message)
        : error;
  }
}
