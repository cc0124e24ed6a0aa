// Faults in which the numbers are right, but stand in the wrong place or for the wrong thing.
import type { Coefficient } from "../../../algebra/coefficient.js";
import { equal, sum } from "../../../algebra/field.js";
import { transpose } from "../../../algebra/linear.js";
import { surds } from "../../../algebra/surd.js";
import { range } from "../../../common/arrays.js";
import type { Claims } from "../../method.js";
import type { Assessment } from "../assess.js";
import { embeddedFromDifferences } from "../differences.js";
import { structureOf, type Tableau } from "../tableau.js";

export interface Rearrangement {
  readonly method: Tableau<Coefficient>;
  readonly slip: string;
  readonly explanation: string;
}

export function rearrangements({ method, b, bHat, nodes }: Assessment, claims: Claims): Rearrangement[] {
  const found: Rearrangement[] = [];
  const add = (changed: Partial<Tableau<Coefficient>>, slip: string, explanation: string) =>
    found.push({ method: { ...method, ...changed }, slip, explanation });
  const { A, c } = method;
  const last = A.length - 1;

  if (method.bHat && bHat) {
    const [order, embeddedOrder] = [b.lenient.order, bHat.lenient.order];
    if (order < (claims.order ?? 0) && embeddedOrder >= claims.order!) {
      add({ b: method.bHat, bHat: method.b }, "swapped rows", "the weight rows b and bHat are swapped");
    }
    const total = surds.toNumber(
      sum(
        surds,
        method.bHat.map(({ value }) => value),
      ),
    );
    if (embeddedOrder === 0 && Math.abs(total) < 0.2) {
      const explanation = "bHat holds the differences between the two rows of weights, which sum to 0, and not weights";
      add({ bHat: embeddedFromDifferences(method.b, method.bHat).bHat }, "difference for weight", explanation);
    }
  }

  const isOff = (i: number) => nodes.mismatched.includes(i);
  for (const i of range(0, last)) {
    const overhangs = range(i, last + 1).some((j) => !surds.isZero(A[i][j].value));
    if (!overhangs && !(isOff(i) && isOff(i + 1))) continue;
    const swap = <T>(rows: readonly T[]) => rows.with(i, rows[i + 1]).with(i + 1, rows[i]);
    add({ A: swap(A), c: c && !isOff(i) ? swap(c) : c }, "swapped rows", `rows ${i + 1} and ${i + 2} of A are swapped`);
  }
  if (structureOf(method) === "fully implicit") add({ A: transpose(A) }, "transposed", "A is transposed");

  const unlikeWeights = A[last].filter((a, j) => !equal(surds, a.value, method.b[j].value)).length;
  if ((isOff(last) || !c) && unlikeWeights > 0 && unlikeWeights <= Math.min(2, last / 2)) {
    add({ A: A.with(last, method.b) }, "", "the last row of A should repeat b");
  }
  return found;
}

/** The rows that repeat the row above them. */
export function repeatedRows({ A }: Tableau<Coefficient>): number[] {
  return range(1, A.length).filter((i) => {
    const agreeing = A[i].filter((a, j) => equal(surds, a.value, A[i - 1][j].value));
    // A copy in a lower triangle may have lost, or kept, the last entry.
    const spare = [i - 1, i].some((j) => !equal(surds, A[i][j].value, A[i - 1][j].value)) && i > 2 ? 1 : 0;
    return agreeing.length + spare >= A.length && agreeing.some(({ value }) => !surds.isZero(value));
  });
}
