// Rows of a Butcher matrix that stand in the wrong place.
import { equal } from "../../algebra/field.js";
import { transpose } from "../../algebra/linear.js";
import { surds } from "../../algebra/surd.js";
import { range } from "../../common/arrays.js";
import type { Assessment } from "../../theory/one-step/assessment.js";
import { isRowOff } from "../../theory/one-step/nodes.js";
import type { Rearrangement } from "../../theory/one-step/theory.js";
import { structureOf } from "./method.js";

export function rearrangements({ method, nodes }: Assessment): Rearrangement[] {
  const { A, b, c } = method;
  const last = A.length - 1;
  const found: Rearrangement[] = [];
  const isOff = (i: number) => isRowOff(nodes, i);

  for (const i of range(0, last)) {
    const overhangs = range(i, last + 1).some((j) => !surds.isZero(A[i][j].value));
    if (!overhangs && !(isOff(i) && isOff(i + 1))) continue;
    const swap = <T>(rows: readonly T[]) => rows.with(i, rows[i + 1]).with(i + 1, rows[i]);
    const swapped = { ...method, A: swap(A), c: c && !isOff(i) ? swap(c) : c };
    found.push({ method: swapped, slip: "swapped rows", explanation: `rows ${i + 1} and ${i + 2} of A are swapped` });
  }
  if (structureOf(method) === "fully implicit") {
    found.push({ method: { ...method, A: transpose(A) }, slip: "transposed", explanation: "A is transposed" });
  }
  const unlikeWeights = A[last].filter((a, j) => !equal(surds, a.value, b[j].value)).length;
  if ((isOff(last) || !c) && unlikeWeights > 0 && unlikeWeights <= Math.min(2, last / 2)) {
    found.push({ method: { ...method, A: A.with(last, b) }, explanation: "the last row of A should repeat b" });
  }
  return found;
}
