// Exponential methods. With Gⱼ = f(Uⱼ) − L·(Uⱼ − y), each stage and the result is y + h·Σ coefficient·φₖ(scale·hL)·Gⱼ.
import { Point, type Kernel } from "../ode/kernel.js";
import { addMultiple, euclideanNorm, newVectors } from "../linear/vectors.js";
import { phiAction, type PhiAction } from "./phi-action.js";
import type { PhiApproximant } from "./phi.js";
import { SplitEquations } from "../stiff/split-equations.js";

/** The terms of one row that share an argument, each as [k, j, coefficient]. */
export interface PhiGroup {
  readonly scale: number;
  readonly terms: readonly (readonly number[])[];
}

export interface EmittedExponential {
  /** Whether L also holds the derivative in time, as if t were a component. */
  readonly isRosenbrock: boolean;
  /** Those after the first. */
  readonly stages: readonly { readonly node: number; readonly row: readonly PhiGroup[] }[];
  readonly result: readonly PhiGroup[];
  readonly estimate?: readonly PhiGroup[];
  readonly approximant: PhiApproximant;
}

export class ExponentialKernel implements Kernel {
  private readonly split: SplitEquations;
  private readonly method: EmittedExponential;
  private readonly action: PhiAction;
  private readonly point: Point;
  private readonly sources: readonly Float64Array[];
  private readonly vectors: readonly Float64Array[];
  private readonly work: readonly Float64Array[];
  private hasMatrix = false;

  constructor(split: SplitEquations, method: EmittedExponential) {
    const { size } = split.stiff.context;
    const multiply = (x: Float64Array, y: Float64Array) => split.stiff.jacobianTimes(x, y);
    this.split = split;
    this.method = method;
    this.action = phiAction(size, multiply, method.approximant);
    this.point = new Point(size);
    this.sources = newVectors(method.stages.length + 1, size);
    this.vectors = newVectors(method.approximant.index, size);
    this.work = newVectors(2, size);
  }

  derivative(at: Point): void {
    this.split.evaluate(at);
  }

  step(from: Point, to: Point, error: Float64Array): void {
    const {
      method,
      point,
      sources,
      split,
      work: [change, product],
    } = this;
    const h = to.t - from.t;
    this.linearise(from, to);
    sources[0].set(from.dy);
    for (let n = 0; n < method.stages.length; n++) {
      const { node, row } = method.stages[n];
      this.combine(row, from, to, change);
      point.t = node === 1 ? to.t : from.t + node * h;
      for (let i = 0; i < change.length; i++) point.y[i] = from.y[i] + change[i];
      split.evaluate(point);
      split.stiff.jacobianTimes(change, product);
      if (method.isRosenbrock) addMultiple(product, node * h, split.stiff.timeDerivative);
      for (let i = 0; i < change.length; i++) sources[n + 1][i] = point.dy[i] - product[i];
    }
    this.combine(method.result, from, to, to.y);
    addMultiple(to.y, 1, from.y);
    if (method.estimate) this.combine(method.estimate, from, to, error);
  }

  /** On a copy, as `from.dy` must stay the whole right-hand side. */
  private linearise(from: Point, to: Point): void {
    const {
      point,
      split: { stiff },
      method: { isRosenbrock },
    } = this;
    if (this.hasMatrix && stiff.isLinear && !isRosenbrock) return;
    point.t = from.t;
    point.y.set(from.y);
    stiff.linearise(point);
    if (isRosenbrock) stiff.lineariseForStep(point, to);
    this.action.renew();
    this.hasMatrix = true;
  }

  private combine(row: readonly PhiGroup[], from: Point, to: Point, target: Float64Array): void {
    const {
      vectors,
      sources,
      split: { stiff },
    } = this;
    const { rtol, atol, hasFixedSteps } = stiff.context;
    const h = to.t - from.t;
    let tolerance = hasFixedSteps ? 1e-13 * euclideanNorm(from.y) : Infinity;
    for (let i = 0; !hasFixedSteps && i < target.length; i++)
      tolerance = Math.min(tolerance, 0.03 * Math.sqrt(target.length) * (atol[i] + rtol[i] * Math.abs(from.y[i])));
    target.fill(0);
    for (const { scale, terms } of row) {
      for (const vector of vectors) vector.fill(0);
      for (const [k, j, coefficient] of terms) {
        addMultiple(vectors[k - 1], h * coefficient, sources[j]);
        if (this.method.isRosenbrock) addMultiple(vectors[k], h * h * scale * coefficient, stiff.timeDerivative);
      }
      if (!this.action.add(scale * h, vectors, target, tolerance))
        to.trouble = "Arnoldi's method does not converge on the φ functions";
    }
  }
}
