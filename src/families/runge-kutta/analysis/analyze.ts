import { maximum } from "../../../common/arrays.js";
import type { Progress } from "../../../common/progress.js";
import type { CheckResult } from "../../../theory/method.js";
import { errorNorms, type ErrorNorms } from "../../../theory/one-step/error-norms.js";
import { linearStability, type LinearStability } from "../../../theory/one-step/stability-function.js";
import { allValues, mapTableau, toDoubles } from "../../../theory/one-step/tableau.js";
import { exactField, fieldsFor, type WorkingField } from "../../../theory/working-field.js";
import { assumptionsOf, exactStabilityFunction } from "../construction.js";
import { endsOnLastStage, nodesOf, reducedTo, type RungeKutta, type Structure, structureOf } from "../method.js";
import { simplifyingOrders, type SimplifyingOrders } from "../simplifying.js";
import { rungeKuttaTheory } from "../theory.js";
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
  const { construction } = method;
  const type = structureOf(method);
  // Stages that only the embedded method uses would otherwise spoil properties that they have no part in.
  const main = reducedTo(method, "b");
  const { exact, balls } = fieldsFor(allValues(method), verdict, method.b.length);

  function propertiesIn<T>(working: WorkingField<T>) {
    const tableau = mapTableau(main, working.lift);
    const found = construction ? assumptionsOf(construction) : simplifyingOrders(working.field, tableau);
    // B(p) is among the conditions of order p, and the check has allowed for poor digits in those.
    const hasOwnNodes = verdict.findings.some(({ code }) => code === "nodes");
    const simplifyingAssumptions = { ...found, B: Math.max(found.B, hasOwnNodes ? 0 : verdict.order) };
    return {
      stageOrder: Math.min(simplifyingAssumptions.B, simplifyingAssumptions.C),
      simplifyingAssumptions,
      ...(construction
        ? linearStability(exactField, exactStabilityFunction(construction), verdict.order)
        : linearStability(working, stabilityFunction(working.field, tableau), verdict.order)),
      ...structuralProperties(working.field, tableau),
      ...sspProperties(working, balls, main),
    };
  }
  return {
    type,
    endsOnLastStage: endsOnLastStage(method),
    ...errorNorms(rungeKuttaTheory, method, verdict, onProgress),
    maxCoefficient: maximum(allValues(toDoubles({ ...method, c: nodesOf(method) })).map(Math.abs)),
    ...(exact ? propertiesIn(exact) : propertiesIn(balls)),
    internalAmplification: type === "explicit" && verdict.order > 0 ? internalAmplification(toDoubles(main)) : null,
  };
}
