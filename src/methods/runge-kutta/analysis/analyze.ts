import { maximum } from "../../../common/arrays.js";
import type { CheckResult, Progress } from "../../method.js";
import { linearStability, type LinearStability } from "../../stability-function.js";
import { ballField, exactField, looksRounded, type WorkingField } from "../../working-field.js";
import { simplifyingOrders, type SimplifyingOrders } from "../simplifying.js";
import {
  allValues,
  endsOnLastStage,
  mapTableau,
  nodesOf,
  reducedTo,
  structureOf,
  toDoubles,
  type RungeKutta,
  type Structure,
} from "../tableau.js";
import { errorNorms, type ErrorNorms } from "./error-norms.js";
import { internalAmplification } from "./internal-amplification.js";
import { sspProperties, type SspProperties } from "./ssp.js";
import { stabilityFunction } from "./stability.js";
import { structuralProperties, type StructuralProperties } from "./structure.js";

export interface RungeKuttaProperties extends LinearStability, StructuralProperties, SspProperties, ErrorNorms {
  readonly type: Structure;
  /** Whether the last stage is the result: FSAL for an explicit method, stiff accuracy for an implicit one. */
  readonly endsOnLastStage: boolean;
  readonly stageOrder: number;
  readonly simplifyingAssumptions: SimplifyingOrders;
  readonly maxCoefficient: number;
  /** Null for an implicit method. */
  readonly internalAmplification: number | null;
}

export function analyzeRungeKutta(
  method: RungeKutta,
  verdict: CheckResult,
  onProgress?: Progress,
): RungeKuttaProperties {
  const coefficients = allValues(method);
  const type = structureOf(method);
  // Stages that only the embedded method uses would otherwise spoil properties that they have no part in.
  const main = reducedTo(method, "b");
  const isLoose = verdict.findings.some(({ code }) => code === "wrong-digits" || code === "approximate-fractions");
  const balls = ballField(coefficients, isLoose ? verdict.digits! : undefined, 256 + 24 * method.b.length);

  function propertiesIn<T>(working: WorkingField<T>) {
    const tableau = mapTableau(main, working.lift);
    const simplifyingAssumptions = simplifyingOrders(working.field, tableau);
    return {
      stageOrder: Math.min(simplifyingAssumptions.B, simplifyingAssumptions.C),
      simplifyingAssumptions,
      ...linearStability(working, stabilityFunction(working.field, tableau), verdict.order),
      ...structuralProperties(working.field, tableau),
      ...sspProperties(working, balls, main),
    };
  }
  return {
    type,
    endsOnLastStage: endsOnLastStage(method),
    ...errorNorms(method, verdict, onProgress),
    maxCoefficient: maximum(allValues(toDoubles({ ...method, c: nodesOf(method) })).map(Math.abs)),
    ...(verdict.exact && !looksRounded(coefficients) ? propertiesIn(exactField) : propertiesIn(balls)),
    internalAmplification: type === "explicit" && verdict.order > 0 ? internalAmplification(toDoubles(main)) : null,
  };
}
