import { ensureDerivative, Point, type Kernel, type KernelContext } from "./kernel.js";

const ITERATIONS = 6;
const RELATIVE_NUDGE = 1e-7;

/** Estimates the spectral radius of the Jacobian, by the power method on differences of f. */
export class StiffnessProbe {
  radius = NaN;
  private readonly context: KernelContext;
  private readonly nearby: Point;
  /** In units of each component's size. It is kept, as the stiff direction turns slowly. */
  private readonly direction: Float64Array;

  constructor(context: KernelContext) {
    this.context = context;
    this.nearby = new Point(context.size);
    this.direction = new Float64Array(context.size);
  }

  forget(): void {
    this.direction.fill(0);
  }

  /** `at.dy` must be f itself. */
  measure(kernel: Kernel, at: Point): void {
    const { nearby, direction } = this;
    const { rtol, atol, size } = this.context;
    ensureDerivative(kernel, at);
    nearby.t = at.t;
    // An irregular admixture lets a mode emerge that was absent before.
    for (let i = 0; i < size; i++) direction[i] += 0.01 * (((i + 1) * 0.6180339887) % 1) - 0.004;
    let length = 1;
    for (let iteration = 0; iteration <= ITERATIONS; iteration++) {
      const previous = length;
      let squares = 0;
      for (let i = 0; i < size; i++) squares += direction[i] * direction[i];
      length = Math.sqrt(squares);
      // Two growths are averaged, as they alternate when the largest eigenvalues are a complex pair.
      this.radius = Math.sqrt(previous * length);
      if (!(length > 0 && length < Infinity)) {
        direction.fill(0);
        this.radius = 0;
        return;
      }
      for (let i = 0; i < size; i++) direction[i] /= length;
      if (iteration === ITERATIONS) return;
      for (let i = 0; i < size; i++) {
        nearby.y[i] = at.y[i] + direction[i] * RELATIVE_NUDGE * (Math.abs(at.y[i]) + atol[i] / rtol[i] + 1e-100);
      }
      kernel.derivative(nearby);
      for (let i = 0; i < size; i++) {
        direction[i] = (nearby.dy[i] - at.dy[i]) / (RELATIVE_NUDGE * (Math.abs(at.y[i]) + atol[i] / rtol[i] + 1e-100));
      }
    }
  }
}
