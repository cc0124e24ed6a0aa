import type { Coefficient } from "../../algebra/coefficient.js";
import { surds } from "../../algebra/surd.js";
import { total } from "../../common/arrays.js";
import { sumOfCoefficients } from "./tableau.js";

/**
 * The embedded weights behind an error row ±(b − b̂). Both signs give the same order and the same estimate, so the
 * row cannot say which was meant. Authors prefer the smaller weights.
 */
export function embeddedFromDifferences(
  b: readonly Coefficient[],
  row: readonly Coefficient[],
): { bHat: Coefficient[]; sign: 1 | -1 } {
  const [minus, plus] = ([-1, 1] as const).map((sign) => ({
    sign,
    bHat: b.map((weight, j) => sumOfCoefficients([weight, row[j]], [1, sign])),
  }));
  const size = ({ bHat }: typeof plus) => total(bHat.map(({ value }) => Math.abs(surds.toNumber(value))));
  return size(plus) < size(minus) - 1e-12 ? plus : minus;
}
