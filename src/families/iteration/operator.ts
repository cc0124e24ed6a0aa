// What is known of a matrix, or can be estimated, when the parameters of an iteration are to be derived for it.
import type { Complex } from "../../algebra/complex.js";
import type { Extremes } from "./box-spectrum.js";
import type { BoxStencil } from "./box-stencil.js";
import type { MatrixFacts } from "./matrix-facts.js";
import { isSymmetricStep, jacobiStep, sweepStep, type Step } from "./step.js";
import type { Taps } from "./weights.js";

export type Basis = "closed form" | "Lanczos estimate" | "power-method estimate" | "Fourier analysis";

export type Labelled<T> = T & { readonly basis: Basis };

export interface Operator {
  /** Empty for a matrix that comes from no grid. */
  readonly axes: readonly string[];
  readonly box: BoxStencil | undefined;
  /** The stencil, frozen at a few points. Empty for coupled fields. */
  stencils(): readonly Taps[];
  facts(): MatrixFacts;
  /** The least and the greatest eigenvalue of B·A, but for a zero that constants have. Both must be symmetric. */
  lanczos(step: Step): Extremes;
  /** The spectral radius of I − B·A. */
  power(step: Step): number;
  /** Those of all its parts along the axes. */
  partExtremes(): Extremes;
}

export const IDENTITY: Step = { kind: "richardson", omega: 1 };

/** Of B·A, if its eigenvalues are known to be real. */
export function extremesOf(operator: Operator, step: Step): Labelled<Extremes> | undefined {
  const spectrum = operator.box?.spectrum;
  if (spectrum?.isReal && (step.kind === "richardson" || step.kind === "jacobi")) {
    const factor = step.omega / (step.kind === "jacobi" ? spectrum.centre : 1);
    return { low: factor * spectrum.extremes.low, high: factor * spectrum.extremes.high, basis: "closed form" };
  }
  if (!isSymmetricStep(step) || !operator.facts().symmetric) return undefined;
  const extremes = operator.lanczos(step);
  return Number.isFinite(extremes.low) ? { ...extremes, basis: "Lanczos estimate" } : undefined;
}

/** The outermost eigenvalue of the Jacobi iteration on points or blocks. An estimate takes it to be real. */
export function jacobiEigenvalue(operator: Operator, block: readonly number[]): Labelled<Complex<number>> {
  const closed = operator.box?.spectrum?.jacobiEigenvalue(block);
  if (closed) return { ...closed, basis: "closed form" };
  const extremes = block.length === 0 ? extremesOf(operator, jacobiStep()) : undefined;
  if (extremes) return { re: 1 - extremes.low, im: 0, basis: extremes.basis };
  return { re: Math.sqrt(operator.power(sweepStep({ block }))), im: 0, basis: "power-method estimate" };
}
