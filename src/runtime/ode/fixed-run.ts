import { allFinite, takeStep } from "./kernel.js";
import { Run } from "./run.js";

/** Steps are marched in blocks of this many, and a block that overflows is walked again step by step. */
const MARCH_BLOCK = 4096;

/** Zero, if doubles cannot resolve the step. */
export function stepsAcross(start: number, target: number, h: number): number {
  // Ten steps of 0.1 reach 1 only up to rounding, and that rounding must not become an eleventh.
  const rounding = (4 * Number.EPSILON * Math.max(Math.abs(start), Math.abs(target))) / Math.abs(h);
  return rounding > 0.01 ? 0 : Math.max(1, Math.ceil((target - start) / h - rounding - 1e-9));
}

export class FixedRun extends Run {
  protected advance(): void {
    const { target, settings } = this;
    const { kernel } = this.engine;
    const start = this.now.t;
    const h = target > start ? settings.step : -settings.step;
    const count = stepsAcross(start, target, h);
    if (count === 0) return this.fail(`a step of ${settings.step} is too small for doubles to resolve here`);
    if (count > 2 ** 31 && count > settings.maxSteps) return this.fail(`the span would take ${count} steps`);

    let marching = kernel.march !== undefined && !this.observer.isActive;
    for (let done = 0; done < count;) {
      if (this.attemptsLeft < 1) return this.fail(`the limit of ${settings.maxSteps} steps was reached`);
      const { now, next } = this;
      // The last step is never marched, as it has its own size and must end on the target.
      const block = marching ? Math.min(MARCH_BLOCK, count - 1 - done, Math.floor(this.attemptsLeft)) | 0 : 0;
      const steps = block > 1 ? block : 1;
      if (done + steps === count) next.t = target;
      else next.t = start + (done + steps) * h;
      if (steps > 1) {
        next.hasDerivative = false;
        kernel.march!(now, next, steps);
      } else if (!takeStep(kernel, now, next, this.error)) return this.fail(`${next.trouble}; try a smaller step`);

      if (allFinite(next.y)) {
        done += steps;
        this.attemptsLeft -= steps;
        if (!this.accept(steps)) return;
      } else if (steps > 1) marching = false;
      else return this.fail("the next step is not finite: it is too long, or the solution blows up or is undefined");
    }
  }
}
