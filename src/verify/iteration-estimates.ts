// Estimates of a spectrum that has no closed form, from running the emitted iteration.
import type { Code } from "../backends/typescript/code.js";
import { finest, iterationCode, preconditionerCode } from "../families/iteration/kernel/solver-code.js";
import { stencilDefinitions } from "../families/iteration/kernel/stencil-code.js";
import { moduleSource } from "../backends/typescript/module-files.js";
import { Refusal } from "../common/errors.js";
import type { Extremes } from "../families/iteration/box-spectrum.js";
import type { BoxStencil } from "../families/iteration/box-stencil.js";
import type { Step } from "../families/iteration/step.js";
import { StencilSystem, type EmittedStencil } from "../runtime/grid/stencil-system.js";
import type { Iteration } from "../runtime/linear/iterations.js";
import { Breakdown, MatrixSystem, type LinearSystem } from "../runtime/linear/system.js";
import { tridiagonalEigenvalue } from "../runtime/linear/tridiagonal.js";
import {
  addMultiple,
  dotProduct,
  euclideanNorm,
  fillIrregular,
  newVectors,
  scaleVector,
} from "../runtime/linear/vectors.js";
import { loadModule } from "./load.js";

export type Subject = MatrixSystem | BoxStencil;

/** Unknowns times iterations, after which an estimate is taken as it is. */
const MOST_WORK = 6e8;

function load(subject: Subject, step: Step, codeOf: (step: Step, target: ReturnType<typeof finest>) => Code) {
  const isStencil = !(subject instanceof MatrixSystem);
  const definitions = isStencil ? `${stencilDefinitions(subject, step)}\nexport { stencil };` : "";
  const body = `${definitions}\nexport const create = (system: LinearSystem) => ${codeOf(step, finest(isStencil)).text};`;
  const { stencil, create } = loadModule<{ stencil: EmittedStencil; create(system: LinearSystem): Iteration }>(
    moduleSource({ header: [], body, declarations: () => "" }),
  );
  const system = isStencil
    ? new StencilSystem(
        stencil,
        Float64Array.from(subject.problem.parameters, ({ value }) => value),
      )
    : subject;
  // A stencil's vectors must be zero on the boundary, as a residual is.
  const [start, zero] = newVectors(2, system.size);
  system.residual(zero, fillIrregular(zero.slice()), start);
  const withoutConstant = (vector: Float64Array) => {
    const mean = !isStencil && subject.isSingular ? vector.reduce((sum, value) => sum + value) / vector.length : 0;
    for (let i = 0; mean !== 0 && i < vector.length; i++) vector[i] -= mean;
  };
  try {
    return { system, apply: create(system), start, zero, withoutConstant };
  } catch (error) {
    throw error instanceof Breakdown ? new Refusal(error.message) : error;
  }
}

export const loadedIteration = (subject: Subject, step: Step) => load(subject, step, iterationCode);

/** Of B·A, by Lanczos's recurrence in the inner product of B. They are NaN if B is not definite. */
export function lanczosExtremes(subject: Subject, step: Step): Extremes {
  const { system, apply, start, withoutConstant } = load(subject, step, preconditionerCode);
  const [diagonal, beside]: number[][] = [[], []];
  const z = new Float64Array(system.size);
  let [older, v, next] = [new Float64Array(system.size), start, new Float64Array(system.size)] as Float64Array[];
  let [found, sign] = [{ low: NaN, high: NaN }, 0];
  for (let n = 0, checkAt = 8; ; n++) {
    withoutConstant(v);
    apply(v, z);
    sign ||= Math.sign(dotProduct(v, z));
    const square = sign * dotProduct(v, z);
    const isSpent = n > 0 && Math.abs(square) <= 1e-22 * diagonal[n - 1] ** 2;
    if (!(square > 0 || isSpent)) return { low: NaN, high: NaN };
    if (n === checkAt || isSpent) {
      const [low, high] = [0, n - 1].map((rank) => tridiagonalEigenvalue({ diagonal, beside }, rank));
      const isSettled =
        Math.abs(low - found.low) <= 1e-7 * Math.abs(low) + 1e-14 * Math.abs(high) &&
        Math.abs(high - found.high) <= 1e-5 * Math.abs(high);
      found = { low, high };
      if (isSettled || isSpent || n * system.size > MOST_WORK || n > 10 * system.size) return found;
      checkAt = Math.ceil(1.25 * n);
    }
    const beta = Math.sqrt(square);
    if (n > 0) beside.push(beta);
    scaleVector(v, 1 / beta);
    scaleVector(z, 1 / beta);
    diagonal.push(sign * system.multiply(z, next));
    addMultiple(next, -diagonal[n], v);
    addMultiple(next, -beta, older);
    [older, v, next] = [v, next, older];
  }
}

/** The spectral radius of the iteration, from runs that double in length until two agree. */
export function powerRadius(subject: Subject, step: Step): number {
  const { system, apply, start: x, zero, withoutConstant } = loadedIteration(subject, step);
  for (let [length, previous] = [16, NaN]; ; length *= 2) {
    let logarithm = 0;
    for (let n = 0; n < length; n++) {
      scaleVector(x, 1 / euclideanNorm(x));
      apply(x, zero);
      withoutConstant(x);
      const norm = euclideanNorm(x);
      if (!(norm > 1e-14 && norm < Infinity)) return norm <= 1e-14 ? 0 : Infinity;
      logarithm += Math.log(norm) / length;
    }
    const isSettled = Math.abs(logarithm - previous) <= (system.size < 100 ? 1e-5 : 3e-3) * Math.abs(logarithm);
    if (isSettled || 4 * length * (system.size + 1000) > MOST_WORK) return Math.exp(logarithm);
    previous = logarithm;
  }
}
