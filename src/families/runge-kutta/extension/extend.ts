import type { Coefficient } from "../../../algebra/coefficient.js";
import { checkWhole, Refusal } from "../../../common/errors.js";
import { count } from "../../../common/words.js";
import type { CheckResult } from "../../../theory/method.js";
import { mapTableau, type Tableau } from "../../../theory/one-step/tableau.js";
import type { RungeKutta } from "../method.js";
import { continuousExtension } from "./dense.js";
import { embeddedWeights } from "./embedded.js";
import type { Numbers } from "./weight-space.js";

export interface ExtensionRequest {
  /** Replaces any embedded weights. */
  readonly embeddedOrder?: number;
  readonly denseOrder?: number;
}

/** The conditions one order up are also formed, and there are 1,842 of order 11. */
const HIGHEST_EXTENSION = 9;

/** The method with more weights. `verdict` is its check, and `numbers` the arithmetic that its entries allow. */
export function extended<T>(
  method: RungeKutta,
  { order }: CheckResult,
  { embeddedOrder, denseOrder }: ExtensionRequest,
  numbers: Numbers<T>,
): RungeKutta {
  const { field, lift, write } = numbers;
  const { name, source, claims } = method;
  let tableau: Tableau<T> = mapTableau({ A: method.A, b: method.b, bHat: method.bHat }, lift);
  const notes: string[] = [];
  if (embeddedOrder !== undefined) {
    checkWhole("the embedded order", embeddedOrder, HIGHEST_EXTENSION);
    tableau = embeddedWeights(field, { A: tableau.A, b: tableau.b }, order, embeddedOrder);
    const added = tableau.b.length - method.b.length;
    if (added > 0) notes.push(`the embedded weights need ${count(added, "more stage")}`);
  }
  const written = (row: readonly T[]): Coefficient[] => row.map((x) => write(x));
  const result: RungeKutta = {
    ...{
      kind: "runge-kutta",
      name,
      source,
      notes,
      claims: { order, embeddedOrder: embeddedOrder ?? claims?.embeddedOrder },
    },
    ...mapTableau(tableau, (x) => write(x)),
  };
  if (denseOrder === undefined)
    return tableau.b.length === method.b.length
      ? { ...result, dense: method.dense, denseStages: method.denseStages }
      : result;

  checkWhole("the order of the interpolant", denseOrder, HIGHEST_EXTENSION);
  if (denseOrder > order)
    throw new Refusal(`an interpolant ends on the step's result, so its order is at most ${order}`);
  const { stages, rows } = continuousExtension(field, tableau, denseOrder);
  if (stages.length > 0)
    notes.push(`the interpolant needs ${count(stages.length, "more stage")}, which only steps with output evaluate`);
  return { ...result, dense: rows.map(written), denseStages: stages.length > 0 ? stages.map(written) : undefined };
}
