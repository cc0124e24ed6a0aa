// Chooses step sizes: Gustafsson's PI and predictive controllers, and a first step after Hairer, Nørsett and Wanner.
import type { Kernel, Pacer, Point, Scheme } from "./kernel.js";
import type { Settings } from "./options.js";

const doubleBits = /* @__PURE__ */ new DataView(new ArrayBuffer(8));

/** log₂x to two decimals, read from the bits: a step size needs no more, and Math.pow costs as much as a small step. */
export function roughLog2(x: number): number {
  doubleBits.setFloat64(0, x, true);
  const high = doubleBits.getInt32(4, true);
  const fraction = (high & 0xfffff) * (1 / 0x100000);
  return (high >> 20) - 1023 + fraction * (1.3466 - 0.3466 * fraction);
}

export const LOG2_SAFETY = -0.152;
export const LOG2_LEAST_FACTOR = -2.3;
export const LOG2_GREATEST_FACTOR = 3.3;
export const LOG2_NEGLIGIBLE_ERROR = -13;
const LOG2_NOT_WORTH_CHANGING = 0.15;

export const NOT_FINITE = "the right-hand side is not finite (NaN or infinite)";

/** 2^x to three digits, for x between the least and the greatest factor. */
export function roughExp2(x: number): number {
  const whole = (x + 3) | 0;
  const fraction = x + 3 - whole;
  return (1 << whole) * (0.125 + fraction * (0.08207 + 0.04293 * fraction));
}

export class StepControl {
  /** The size of the next step, or zero before the first. */
  size = NaN;
  /** Why the last step gave no usable result, if it did not. */
  trouble: string | undefined = undefined;
  private previousSize = NaN;
  private readonly isImplicit: boolean;
  private previousLogError = NaN;
  private afterRejection = false;
  private readonly settings: Settings;
  private readonly exponent: number;

  constructor(settings: Settings, { order, estimateOrder = order + 1, stabilityLimit }: Scheme) {
    this.isImplicit = stabilityLimit === undefined;
    this.settings = settings;
    this.exponent = 1 / estimateOrder;
    this.size = settings.firstStep;
    this.previousLogError = LOG2_NEGLIGIBLE_ERROR;
  }

  /** Whether to accept the step. Either way, `size` becomes the next one to try. */
  judge(from: Point, to: Point, error: Float64Array): boolean {
    const { rtol, atol } = this.settings;
    const before = from.y;
    const after = to.y;
    let squares = 0;
    for (let i = 0; i < error.length; i++) {
      const old = Math.abs(before[i]);
      const fresh = Math.abs(after[i]);
      const ratio = error[i] / (atol[i] + rtol[i] * (old > fresh ? old : fresh) + 1e-300);
      // Zero times the state lets an overflow show, which the ratio alone would hide.
      squares += ratio * ratio + 0 * fresh;
    }
    this.trouble = undefined;
    if (squares !== squares) return this.rejectOutright(from, to);

    const h = Math.abs(to.t - from.t);
    const logError = 0.5 * roughLog2(squares * (1 / error.length));
    const accepted = squares <= error.length;
    let logFactor = LOG2_SAFETY;
    if (this.isImplicit) {
      // Stiff solutions turn sharply, so a rising error is taken to go on rising.
      const trend = roughLog2(h / this.previousSize) + this.exponent * (this.previousLogError - logError);
      logFactor += (accepted && this.previousSize > 0 && trend < 0 ? trend : 0) - this.exponent * logError;
      // A step of the same size can use the same factors.
      if (logFactor > 0 && logFactor < LOG2_NOT_WORTH_CHANGING) logFactor = 0;
    } else logFactor += this.exponent * ((accepted ? 0.2 * this.previousLogError : 0) - 0.85 * logError);
    const greatest = this.afterRejection ? 0 : LOG2_GREATEST_FACTOR;
    if (logFactor > greatest) logFactor = greatest;
    else if (logFactor < LOG2_LEAST_FACTOR) logFactor = LOG2_LEAST_FACTOR;
    const proposed = h * roughExp2(logFactor);
    // A step that was cut short to land on a time says nothing against the longer one that was planned.
    if (logFactor < 0 || proposed > this.size) this.size = proposed;
    if (accepted) {
      const least = this.isImplicit ? LOG2_NEGLIGIBLE_ERROR / 2 : LOG2_NEGLIGIBLE_ERROR;
      this.previousLogError = logError > least ? logError : least;
      this.previousSize = h;
    }
    this.afterRejection = !accepted;
    return accepted;
  }

  /** For a step that gave no usable result. */
  rejectOutright(from: Point, to: Point): false {
    this.trouble = to.trouble ?? NOT_FINITE;
    this.size = Math.abs(to.t - from.t) / 4;
    this.afterRejection = true;
    return false;
  }

  /** Estimates the second derivative by one small Euler step, which stays short of `probe.t`. */
  chooseFirstStep(kernel: Kernel, from: Point, probe: Point): void {
    const { rtol, atol } = this.settings;
    const { t, y, dy } = from;
    const room = probe.t - t;
    const norm = (component: (i: number) => number) => {
      let squares = 0;
      for (let i = 0; i < y.length; i++) {
        const scale = atol[i] + rtol[i] * Math.abs(y[i]);
        if (scale > 0) squares += (component(i) / scale) ** 2;
      }
      return Math.sqrt(squares / y.length);
    };
    const state = norm((i) => y[i]);
    const slope = norm((i) => dy[i]);
    const guess = state > 1e-5 && slope > 1e-5 && slope < Infinity ? (0.01 * state) / slope : 1e-6;
    const small = Math.min(guess, Math.abs(room) / 2);
    const h = Math.sign(room) * small;
    probe.t = t + h;
    for (let i = 0; i < y.length; i++) probe.y[i] = y[i] + h * dy[i];
    kernel.derivative(probe);

    const largest = Math.max(slope, norm((i) => probe.dy[i] - dy[i]) / small);
    const size = largest < Infinity ? Math.min(100 * small, (0.01 / largest) ** this.exponent) : small;
    this.size = Math.max(size, 1000 * Number.EPSILON * Math.abs(t), Number.MIN_VALUE);
  }
}

/** For a kernel that chooses its own steps. */
export class PacedControl extends StepControl {
  private readonly pacer: Pacer;

  constructor(settings: Settings, scheme: Scheme, pacer: Pacer) {
    super(settings, scheme);
    this.pacer = pacer;
  }

  override judge(from: Point, to: Point): boolean {
    const accepted = this.pacer.judge(to);
    this.trouble = undefined;
    if (!(this.pacer.size > 0)) return this.rejectOutright(from, to);
    this.size = this.pacer.size;
    return accepted;
  }
}
