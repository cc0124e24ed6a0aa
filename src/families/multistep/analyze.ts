import { formatDecimal } from "../../algebra/decimal.js";
import { formatSurd, surds } from "../../algebra/surd.js";
import type { CheckResult } from "../../theory/method.js";
import { exactNeighbour } from "./rounding.js";
import { gMatrix } from "./g-matrix.js";
import { firstFailure, isExplicit, type Multistep } from "./method.js";
import { multistepStability, type LocusProperties, type MultistepStability } from "./stability.js";

export interface MultistepProperties extends MultistepStability, LocusProperties {
  readonly type: string;
  /** The error for y = t^(p+1)/(p+1)! with h = 1. It is not divided by σ(1). */
  readonly errorConstant: string;
  /** Null unless it is G-stable. */
  readonly gMatrix: readonly (readonly number[])[] | null;
}

export function typeOfMultistep(method: Multistep): string {
  return `${isExplicit(method) ? "explicit" : "implicit"} multistep`;
}

export function analyzeMultistep(method: Multistep, { exact, digits }: CheckResult): MultistepProperties {
  const weights = exactNeighbour(method);
  const { defect } = firstFailure(surds, weights);
  const errorConstant = exact
    ? formatSurd(defect)
    : formatDecimal(surds.approximate(defect, 4 * digits! + 64), Math.max(1, digits! - 2));
  const stability = multistepStability(weights);
  return {
    type: typeOfMultistep(method),
    errorConstant,
    ...stability,
    gMatrix: stability.gStable ? gMatrix(weights) : null,
  };
}
