// Takes a method given in rounded numbers to any number of digits, moving each entry as little as it can.
import type { Coefficient } from "../../algebra/coefficient.js";
import { formatDecimal, formatMagnitude } from "../../algebra/decimal.js";
import { doubles, type Ring } from "../../algebra/field.js";
import { Rational } from "../../algebra/rational.js";
import { coordinates, surds } from "../../algebra/surd.js";
import { maximum, range, sortedBy } from "../../common/arrays.js";
import { Refusal } from "../../common/errors.js";
import { cached } from "../../common/lazy.js";
import type { Progress } from "../../common/progress.js";
import type { MethodHeader } from "../method.js";
import { bushyTree } from "../trees/forest.js";
import { assess } from "./assess.js";
import type { Assessment } from "./assessment.js";
import { type NewtonResult, solveByNewton, type Unknown } from "./newton.js";
import {
  allEntries,
  entryName,
  entryOf,
  mapTableau,
  parseTableau,
  type Tableau,
  toDoubles,
  valuesOf,
  weightRows,
  type Weights,
} from "./tableau.js";
import { listedSums, type Optimum, type Theory } from "./theory.js";

/** High orders have thousands of conditions, and only as many independent ones as there are entries. */
const CONDITIONS_PER_ORDER = 500;

/** Whether an entry looks like the rounded value of something longer. 0.2500000 and 3/8 do not. */
export function isApproximation(
  { value, rounding, enclosed }: Coefficient,
  typicalDigits: number | undefined,
): boolean {
  if (enclosed) return false;
  if (!rounding) return typicalDigits === undefined && coordinates(value).some(({ den }) => den > 1_000_000n);
  const kept = formatDecimal(surds.approximate(value, 64 * rounding.digits), rounding.digits)
    .replace(/e.*|\D/g, "")
    .replace(/^0+/, "").length;
  return kept > (typicalDigits ?? 0) - Math.min(4, (typicalDigits ?? 0) / 2);
}

const noiseIn = ({ heldTo, nodes }: Assessment) => Math.max(1e-13, 30 * 10 ** Math.max(heldTo, nodes.worstResidual));

/** Solves for the entries that `isFree` picks. Those of equal size move together, which keeps FSAL and the like. */
export function polish(
  assessment: Assessment,
  start: Tableau<Coefficient>,
  isFree: (name: string) => boolean,
  places: number,
  onProgress?: Progress,
  optimum?: Optimum,
): NewtonResult {
  const groups = new Map<string, Unknown[number][]>();
  for (const entry of allEntries(start).filter((candidate) => isFree(entryName(candidate)))) {
    const { text, value } = entryOf(assessment.method, entry);
    cached(groups, text.replace(/^-/, ""), () => []).push({ entry, sign: surds.sign(value) < 0 ? -1 : 1 });
  }
  const { theory } = assessment.judge;
  const byTrees = (row: Weights) =>
    Math.min(assessment[row]!.lenient.order, theory.followsFromQuadrature?.(assessment.method, row) ? 8 : Infinity);
  const conditions = weightRows(start).flatMap((row) =>
    range(1, byTrees(row) + 1).flatMap((order) =>
      sortedBy(theory.forest.ofOrder(order), ({ id }) => (id * 0.6180339887) % 1)
        .slice(0, CONDITIONS_PER_ORDER)
        .map((tree) => ({ row, tree })),
    ),
  );
  const quadratures = weightRows(start).flatMap((row) =>
    range(9, assessment[row]!.lenient.order + 1).map((order) => ({ row, tree: bushyTree(order) })),
  );

  const depth = Math.ceil(assessment.b.lenient.order / 2) + 1;
  const noise = noiseIn(assessment);
  // High-order methods sit where several branches of solutions cross, and Newton's method stalls there unless the
  // simplifying assumptions tell it which branch is meant.
  const structure = <T>(ring: Ring<T>, tableau: Tableau<T>) => [
    ...listedSums(theory, ring, tableau).map(({ listed, implied }) => ring.sub(listed, implied)),
    ...(theory.assumptions?.(ring, tableau, depth) ?? []),
  ];
  const held = structure(doubles, toDoubles(assessment.method)).map((defect) => Math.abs(defect) < noise);
  const nodes = listedSums(theory, doubles, toDoubles(start)).map(({ entry }) => entryName(entry));
  const attempt = (keeps: (index: number) => boolean) =>
    solveByNewton({
      theory,
      // The value of an optimum is one more unknown, which takes the place that γ has in other families.
      start: { ...valuesOf(start), ...(optimum && { gamma: [Rational.fromNumber(optimum.value)] }) },
      unknowns: [...groups.values(), ...(optimum ? [[{ entry: { part: "gamma", i: 0 }, sign: 1 }] as const] : [])],
      conditions: [...conditions, ...quadratures],
      constraints: (ring, tableau) => [
        ...structure(ring, tableau).filter((_, index) => keeps(index)),
        ...(optimum?.bounds(ring, tableau, tableau.gamma![0]) ?? []),
      ],
      places,
      onProgress,
    });
  const isNode = (index: number) =>
    index < nodes.length && !assessment.nodes.mismatched.some(({ entry }) => entryName(entry) === nodes[index]);
  const structured = attempt((index) => isNode(index) || held[index]);
  // With few digits, an assumption can seem to hold by accident.
  return structured.residual <= -places
    ? structured
    : sortedBy([structured, attempt(isNode)], ({ residual }) => residual)[0];
}

/** The method must pass its check. */
export function refineTableau<M extends MethodHeader & Tableau<Coefficient>>(
  theory: Theory,
  method: M,
  digits: number,
  onProgress?: Progress,
): M {
  const assessment = assess(theory, method, { onProgress });
  if (Math.max(assessment.heldTo, assessment.nodes.worstResidual) < -digits) return method;
  const typical = assessment.judge.precision.digits;
  const places = digits + 10;
  const start = parseTableau(
    mapTableau(method, ({ text }) => text),
    places + 20,
  );
  const named = (test: (coefficient: Coefficient) => boolean) =>
    new Set(
      allEntries(method)
        .filter((entry) => test(entryOf(method, entry)))
        .map(entryName),
    );

  let reached = 0;
  const freedoms = [named((entry) => isApproximation(entry, typical)), named(({ value }) => !surds.isZero(value))];
  const optimum = theory.optimum?.(toDoubles(method), noiseIn(assessment));
  const attempts = [...new Set([optimum, undefined])].flatMap((kept) => freedoms.map((free) => ({ free, kept })));
  for (const { free, kept } of attempts) {
    const { tableau, residual } = polish(assessment, start, (name) => free.has(name), places, onProgress, kept);
    reached = Math.max(reached, Math.floor(-residual));
    if (residual > -places) continue;
    const refined = parseTableau(
      mapTableau(method, ({ text }, entry) =>
        free.has(entryName(entry)) ? decimalText(entryOf(tableau, entry), digits) : text,
      ),
      places,
    );
    const after = assess(theory, refined, { onProgress });
    if (weightRows(method).some((row) => after[row]!.strict.order < assessment[row]!.lenient.order)) continue;
    const moved = maximum(
      allEntries(method).map((entry) =>
        entryOf(tableau, entry)
          .sub(surds.approximate(entryOf(method, entry).value, 4 * places))
          .log10(),
      ),
    );
    return {
      ...method,
      ...refined,
      notes: [`refined to ${digits} digits; no entry moved by more than ${formatMagnitude(moved + 0.03)}`],
    };
  }
  throw new Refusal(
    `Newton's method stalls at ${reached} digits: the entries are too far from a solution, or it is a singular one`,
    { digits: reached },
  );
}

function decimalText(value: Rational, digits: number): string {
  return value.log10() < -digits - 5 ? "0" : formatDecimal(value, digits);
}
