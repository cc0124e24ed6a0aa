// Two Runge-Kutta methods that stand together, one explicit and one not, as an implicit-explicit pair.
import { doubles } from "../algebra/field.js";
import { sortedBy, total } from "../common/arrays.js";
import { colouredWeights } from "../families/partitioned/method.js";
import { Term, ZERO_TERM, terms, valuation } from "../formats/source/terms.js";
import { type Tableau, allValues, mapTableau, rowSums } from "../theory/one-step/tableau.js";
import { twoColours } from "../theory/trees/coloured.js";
import { type Conditions, outcomeOf } from "./conditions.js";
import { isLower } from "./layouts.js";
import { type Reading, type Surroundings, changesOf, padded, shownName, squared } from "./reading.js";
import { perValuation } from "./stages.js";

function withFirstStage({ A, b, bHat, c }: Tableau<Term>): Tableau<Term> {
  const shifted = (row: readonly Term[]) => [ZERO_TERM, ...row];
  return {
    A: [shifted(b.map(() => ZERO_TERM)), ...A.map(shifted)],
    b: shifted(b),
    bHat: bHat && shifted(bHat),
    c: c && shifted(c),
  };
}

function widened({ A, b, bHat, c }: Tableau<Term>, size: number): Tableau<Term> {
  const rows = squared([...A, b], size);
  return {
    A: rows,
    b: padded(b, size),
    bHat: bHat && padded(bHat, size),
    c: c && rowSums(terms, rows).map((sum, i) => c[i] ?? sum),
  };
}

/** The conditions on trees of two colours, up to order 4. */
function twoPartConditions(parts: readonly Tableau<Term>[]): Conditions {
  const weightsAt = perValuation(parts.flatMap(allValues), (valueOf) =>
    colouredWeights(
      doubles,
      parts.map((part) => mapTableau(part, valueOf)),
    ),
  );
  const size = total(parts.map(({ b }) => total(b.map(({ value }) => 1 + Math.abs(value)))));
  return {
    slots: parts.flatMap(allValues),
    level(valueOf, k) {
      const own = k < 4 ? twoColours.ofOrder(k + 1) : undefined;
      return (
        own && {
          residuals: own.map((tree) => weightsAt(valueOf)("b", tree) * Number(tree.density) - 1),
          scales: own.map(({ density }) => size * Number(density)),
        }
      );
    },
  };
}

const isExplicit = (reading: Reading) => isLower(reading.tableau!().A, -1) && reading.tableau!().b.length > 1;

function pairOf(explicit: Reading, implicit: Reading, around: Surroundings): Reading | undefined {
  const [mendings, tolerance] = [
    [...explicit.mendings, ...implicit.mendings],
    Math.max(explicit.tolerance, implicit.tolerance),
  ];
  const valueOf = valuation(changesOf(mendings));
  const [first, given] = [explicit.tableau!(), implicit.tableau!()];
  const alone = Math.min(
    4,
    ...[explicit, implicit].map(({ conditions }) => outcomeOf(conditions[0], valueOf, tolerance).order),
  );
  const [name, other] = [explicit, implicit].map(({ pieces }) => pieces[0].name);
  const isMeant =
    around.speaksOf(explicit.pieces[0], /imex|additive|(?<![a-z])ar[ks](?![a-z])/i) ||
    (/e/i.test(name) && name.replace(/ex(?:p|plicit)?|e/gi, "") === other.replace(/im(?:p|plicit)?|i|e/gi, ""));
  for (const second of [given, withFirstStage(given)]) {
    const size = Math.max(first.b.length, second.b.length);
    if (size > Math.min(first.b.length, second.b.length) + 1) continue;
    const parts = [first, second].map((part) => widened(part, size));
    const conditions = twoPartConditions(parts);
    const { order } = outcomeOf(conditions, valueOf, tolerance);
    // Any two methods with the same nodes are coupled to order 2.
    if (order < Math.max(alone, mendings.length > 0 ? 2 : 1) || (order < 3 && !isMeant)) continue;
    const isPair = parts.every(({ bHat }) => bHat);
    return {
      pieces: [...explicit.pieces, ...implicit.pieces],
      conditions: [...explicit.conditions, ...implicit.conditions],
      assumptions: [
        `${shownName(explicit.pieces[0], "one table")} and ${shownName(implicit.pieces[0], "another")} are the explicit and the implicit part of an additive method`,
      ],
      mendings: mendings.filter(({ source }, k) => mendings.findIndex((own) => own.source === source) === k),
      tolerance,
      evidence: explicit.evidence + implicit.evidence,
      isNamed: explicit.isNamed && implicit.isNamed,
      drafts: () => [{ kind: "additive", parts: parts.map((part) => (isPair ? part : { ...part, bHat: undefined })) }],
    };
  }
  return undefined;
}

/** `weak` ones have too little evidence to stand alone, and are kept only where the coupling adds to it. */
export function withPairsJoined(
  readings: readonly Reading[],
  weak: readonly Reading[],
  around: Surroundings,
): Reading[] {
  const all = new Set([...readings, ...weak]);
  const tableaux = [...all].filter(({ tableau }) => tableau);
  for (const explicit of tableaux.filter(isExplicit)) {
    const near = around.near(explicit.pieces[0]);
    const others = tableaux.filter(
      (other) =>
        all.has(other) &&
        near.includes(other.pieces[0]) &&
        other.pieces[0].isTable &&
        !isExplicit(other) &&
        around.doubt(explicit.pieces[0], other.pieces[0]) < 2,
    );
    for (const implicit of sortedBy(others, ({ pieces }) => near.indexOf(pieces[0]))) {
      const pair = all.has(explicit) && pairOf(explicit, implicit, around);
      if (pair) [explicit, implicit].forEach((part) => all.add(pair).delete(part));
    }
  }
  return [...all].filter((reading) => !weak.includes(reading));
}
