// Finds the one written number whose change makes conditions hold. It knows no family and no form: a number may stand for
// one entry, for many, or for a factor of all.
import { maximum, sortedBy, total } from "../common/arrays.js";
import { Term, type Valuation, ownNumbers, sourcesOf, termsIn, textOf, valuation } from "../formats/source/terms.js";
import { meanings, type Unslipped } from "../theory/slips.js";
import { type Conditions, type Outcome, digitsIn, outcomeOf } from "./conditions.js";

export interface Mending {
  /** What was written, and the value that it should have. */
  readonly source: Term;
  readonly value: number;
  /** The conditions that it gains, less the one that any change can meet. */
  readonly spare: number;
  /** If a known slip explains it: its name, the number that it is in, and what that should be. */
  readonly slip?: { readonly name: string; readonly term: Term; readonly text: string };
  /** Set if a slip in a long number explains it to so many digits that it is no coincidence. */
  readonly isSure: boolean;
  /** Set if it only adds digits to a number that was cut short. */
  readonly isRounding: boolean;
  /** Others that fit as well. */
  readonly rivals: readonly Mending[];
}

export type Changes = ReadonlyMap<Term, number>;

const MOST_SOURCES = 700;
const MOST_RIVALS = 3;

function rootOf(residualAt: (x: number) => number, start: number): number | undefined {
  let [x, next] = [start, start + 1e-3 * (Math.abs(start) + 1e-3)];
  const first = residualAt(x);
  for (let [turn, residual] = [0, first]; turn < 25; turn++) {
    const later = residualAt(next);
    if ((Math.abs(later) <= 1e-9 * Math.abs(first) && Math.abs(next - x) <= 1e-9 * Math.abs(next)) || later === 0)
      return next;
    if (!Number.isFinite(later) || Math.abs(later - residual) <= 1e-13 * Math.abs(later))
      return Math.abs(later) < 1e-5 * Math.abs(first) ? next : undefined;
    [x, next, residual] = [next, next - (later * (next - x)) / (later - residual), later];
  }
  return undefined;
}

/** Doubles see no slip in a late digit. */
function seenMeanings(text: string): Unslipped[] {
  const [, head, tail] = /^(\d*\.0*\d{17})(\d{4,})$/.exec(text) ?? ["", text, ""];
  return [...meanings(head)].map((own) => ({ ...own, text: own.text.replace(/(?=e|$)/, tail) }));
}

function slipBehind(source: Term, value: number, tolerance: number): (Mending["slip"] & { value: number }) | undefined {
  const text = textOf(source) ?? "";
  const whole = [
    {
      name: source.value < 0 ? "wrong sign" : "lost sign",
      term: source,
      text: /^-[^-+]*$/.test(text.replace(/e[-+]/gi, ""))
        ? text.slice(1)
        : /[-+] /.test(text)
          ? `-(${text})`
          : `-${text}`,
      value: -source.value,
    },
    ...(/^-?\d+\/\d+$/.test(text)
      ? [
          {
            name: "inverted fraction",
            term: source,
            text: text.replace(/(\d+)\/(\d+)/, "$2/$1"),
            value: 1 / source.value,
          },
        ]
      : []),
  ];
  const within = ownNumbers(source).flatMap((term) =>
    seenMeanings(term.text).map(({ slip, text: meant }) => ({
      name: slip === "lost sign" && term !== source ? "wrong sign" : slip,
      term,
      text: meant,
      value: valuation(new Map([[term, Number(meant)]]))(source),
    })),
  );
  const reach = Math.min(Math.abs(value - source.value) / 30, 100 * Math.max(tolerance, 1e-12) * (1 + Math.abs(value)));
  const near = [...whole, ...within].filter((own) => Math.abs(own.value - value) <= reach);
  // Among those that doubles cannot tell apart, the commonest slip comes first.
  return sortedBy(near, (own) => Math.max(Math.abs(own.value - value), 1e-13 * Math.abs(value)))[0];
}

/** The best change of one of `sources`, if any gains a condition. */
export function mend(
  all: readonly Conditions[],
  changes: Changes,
  tolerance: number,
  sources = sourcesOf(all.flatMap(({ slots }) => slots)),
): Mending | undefined {
  const outcomesAt = (valueOf: Valuation) => all.map((conditions) => outcomeOf(conditions, valueOf, tolerance));
  const changed = (source: Term, value: number) => valuation(new Map(changes).set(source, value));
  const metIn = (outcomes: readonly Outcome[]) => total(outcomes.map(({ met }) => met));
  const before = outcomesAt(valuation(changes));
  const found = new Map<Term, { value: number; gain: number }>();
  before.forEach(({ order, worst }, k) => {
    if (worst === undefined || sources.length > MOST_SOURCES) return;
    const felt = new Set(termsIn(all[k].slots));
    for (const source of sources.filter((own) => felt.has(own) && !changes.has(own))) {
      const residualAt = (x: number) => all[k].level(changed(source, x), order)?.residuals[worst] ?? NaN;
      const root = rootOf(residualAt, source.value);
      for (const value of root === undefined ? [] : [root, -source.value]) {
        const after = outcomesAt(changed(source, value));
        const gain = after.some(({ met }, j) => met < before[j].met) ? 0 : metIn(after) - metIn(before);
        if (gain > (found.get(source)?.gain ?? 0)) found.set(source, { value, gain });
      }
    }
  });

  const best = maximum([...found.values()].map(({ gain }) => gain));
  const fitting = [...found].flatMap(([source, { value, gain }]): Mending[] => {
    if (gain < best) return [];
    const slip = slipBehind(source, value, tolerance);
    const isKept = slip && metIn(outcomesAt(changed(source, slip.value))) - metIn(before) >= gain;
    const [own, other] = ownNumbers(source).map(({ text }) => digitsIn(text));
    const isRounding =
      !other && own.digits >= 3 && own.places > 0 && Math.abs(value - source.value) < 0.999 * 10 ** -own.places;
    const isSure =
      isKept === true &&
      /digit|point/.test(slip.name) &&
      digitsIn(slip.term.text).digits >= 7 &&
      Math.abs(value - source.value) >
        1e5 * Math.max(Math.abs(slip.value - value), 10 ** -digitsIn(slip.term.text).places);
    return [
      {
        source,
        isSure,
        value: isKept ? slip.value : value,
        spare: gain - 1,
        slip: isKept ? slip : undefined,
        isRounding,
        rivals: [],
      },
    ];
  });
  // Any of the numbers in a product can make it right, so the one that a slip explains is the likeliest.
  const merit = ({ slip, isRounding, isSure, source }: Mending) =>
    (isRounding || isSure ? 4 : slip ? 2 + Number(/sign|swapped|changed/.test(slip.name)) / 2 : 0) -
    Number(source.value === 0);
  const [first, ...others] = sortedBy(fitting, (own) => -merit(own));
  return first && { ...first, rivals: others.filter((own) => merit(own) > merit(first) - 1).slice(0, MOST_RIVALS) };
}

/** A sound method of low order must not be mended into another by a coincidence. `isFaulty` says that something is surely wrong. */
export function isCredible({ spare, slip, isRounding, isSure }: Mending, isFaulty: boolean): boolean {
  return isRounding || isSure || spare >= (isFaulty ? (slip ? 0 : 1) : slip ? 1.5 : 6);
}

/** The conditions that a mending could have met by chance. */
export const costOf = ({ slip, isRounding, isSure }: Mending) => (isSure ? 0.5 : isRounding ? 0 : slip ? 1 : 2.5);
