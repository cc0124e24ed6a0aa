import { equal } from "../../algebra/field.js";
import { apply, identity, mapMatrix, multiply, transpose } from "../../algebra/linear.js";
import { surds } from "../../algebra/surd.js";
import { maximum } from "../../common/arrays.js";
import type { Progress } from "../../common/progress.js";
import type { CheckResult } from "../../theory/method.js";
import { errorNorms, type ErrorNorms } from "../../theory/one-step/error-norms.js";
import { linearStability, type LinearStability } from "../../theory/one-step/stability-function.js";
import { allValues, mapTableau, toDoubles } from "../../theory/one-step/tableau.js";
import { fieldsFor, type WorkingField } from "../../theory/working-field.js";
import { stabilityFunction } from "../runge-kutta/analysis/stability.js";
import { coupled, type Rosenbrock } from "./method.js";
import { rosenbrockTheory } from "./theory.js";

export interface RosenbrockProperties extends LinearStability, ErrorNorms {
  readonly type: "Rosenbrock";
  /** Stiff accuracy: the result is the last stage's value plus its own increment. */
  readonly endsOnLastStage: boolean;
  readonly maxCoefficient: number;
}

export function analyzeRosenbrock(
  method: Rosenbrock,
  verdict: CheckResult,
  onProgress?: Progress,
): RosenbrockProperties {
  const last = method.b.length - 1;
  function stabilityIn<T>(working: WorkingField<T>): LinearStability {
    const { field } = working;
    const tableau = mapTableau(method, working.lift);
    // On a linear problem it is the diagonally implicit method with matrix (A + I)·Γ and weights bᵀΓ.
    const gamma = transpose(identity(field, last + 1).map((unit) => coupled(field, tableau, unit)));
    const A = mapMatrix(multiply(field, tableau.A, gamma), (entry, i, j) =>
      j > i ? field.zero : field.add(entry, gamma[i][j]),
    );
    return linearStability(
      working,
      stabilityFunction(field, { A, b: apply(field, transpose(gamma), tableau.b) }),
      verdict.order,
    );
  }
  const { exact, balls } = fieldsFor(allValues(method), verdict, last + 1);
  return {
    type: "Rosenbrock",
    endsOnLastStage: method.b.every(({ value }, j) =>
      equal(surds, value, j === last ? surds.one : method.A[last][j].value),
    ),
    ...errorNorms(rosenbrockTheory, method, verdict, onProgress),
    maxCoefficient: maximum(allValues(toDoubles(method)).map(Math.abs)),
    ...(exact ? stabilityIn(exact) : stabilityIn(balls)),
  };
}
