// Measures the order of an emitted integrator by halving its step.
import { bitsForDigits } from "../algebra/field.js";
import { Rational } from "../algebra/rational.js";
import { maximum, tabulate } from "../common/arrays.js";
import { cached } from "../common/lazy.js";
import { liftIntegrator } from "./lift.js";
import { type EnsembleIntegrator, type Integrator, loadModule } from "./load.js";

export interface ConvergenceRow {
  readonly steps: number;
  /** The largest error of a component at the end of the span. */
  readonly error: number;
  /** From this row and the one before. */
  readonly order: number | null;
}

export interface Convergence {
  /** The decimal digits of the arithmetic: 16 for doubles. */
  readonly precision: number;
  readonly rows: readonly ConvergenceRow[];
  readonly observedOrder: number;
  /** Whether the last rows agree on a whole number. */
  readonly settled: boolean;
}

/** The error of each component, after a number of steps. */
export interface Trial {
  readonly precision: number;
  errorsAfter(steps: number): readonly number[];
}

function trialInDoubles(source: string, reference: readonly number[]): Trial {
  const integrator = loadModule<Integrator>(source);
  return trialOf(16, (steps) => {
    const { status, y } = integrator.solve({ step: 1 / steps });
    return reference.map((value, i) => (status === "ok" ? Math.abs(y[i] - value) : Infinity));
  });
}

/** An odd number, and more than a bank of lanes holds, so that every lane is tried, and refilled. */
const MEMBERS = 7;

/** The worst of several equal members. One that left the lanes counts as failed, as it says nothing of them. */
function trialInLanes(source: string, reference: readonly number[]): Trial {
  const integrator = loadModule<EnsembleIntegrator>(source);
  return trialOf(16, (steps) => {
    const { y, stats } = integrator.solveEnsemble({ count: MEMBERS, step: 1 / steps });
    return reference.map((value, i) =>
      stats.inLanes < MEMBERS
        ? Infinity
        : maximum(tabulate(MEMBERS, (k) => Math.abs(y[k * reference.length + i] - value))),
    );
  });
}

export function trialLifted(source: string, reference: readonly number[], precision: number): Trial {
  const integrate = liftIntegrator(source, bitsForDigits(precision));
  return trialOf(precision, (steps) => {
    const y = integrate(steps);
    return reference.map((value, i) => y?.[i].sub(Rational.fromNumber(value)).abs().toNumber() ?? Infinity);
  });
}

function trialOf(precision: number, errorsAfter: (steps: number) => readonly number[]): Trial {
  const known = new Map<number, readonly number[]>();
  return { precision, errorsAfter: (steps) => cached(known, steps, () => errorsAfter(steps)) };
}

export interface Halving {
  /** Errors below this show the rounding of the method's coefficients, and not its order. */
  readonly floor: number;
  /** No order above this is believed. A well-tuned method first shows one, as its leading error term is so small. */
  readonly order: number;
  /** It stops between these, as soon as the order has settled. */
  readonly leastSteps: number;
  readonly mostSteps: number;
  /** The steps of a multistep method. In runs not much longer than that, its starter would be measured. */
  readonly history?: number;
  /** Default: all. */
  readonly component?: number;
}

function settles(rows: readonly ConvergenceRow[], highest: number): boolean {
  const orders = rows.slice(-2).map(({ order }) => order ?? NaN);
  const whole = Math.round(orders[1]);
  // Rounding errors can grow steadily too, but they are small.
  const isRounding = whole <= 0 && rows.at(-1)!.error < 1e-8;
  return !isRounding && whole <= highest && Math.abs(orders[1] - whole) <= 0.1 && Math.abs(orders[0] - whole) <= 0.3;
}

export function halveSteps(
  trial: Trial,
  { floor, order: highest, leastSteps, mostSteps, component, history = 0 }: Halving,
): Convergence {
  const rows: ConvergenceRow[] = [];
  for (
    let steps = 2 ** Math.ceil(Math.log2(Math.max(2, 3 * history)));
    steps <= mostSteps && !(steps > leastSteps && settles(rows, highest));
    steps *= 2
  ) {
    const errors = trial.errorsAfter(steps);
    const error = component === undefined ? maximum(errors) : errors[component];
    // Rounding errors add up like a random walk.
    if (error < Math.max(floor, 10 ** (2 - trial.precision) * Math.sqrt(steps))) break;
    const order = Math.log2((rows.at(-1)?.error ?? NaN) / error);
    rows.push({ steps, error, order: Number.isFinite(order) ? order : null });
  }
  return { precision: trial.precision, rows, observedOrder: rows.at(-1)?.order ?? 0, settled: settles(rows, highest) };
}

export interface ConvergenceRequest extends Pick<Halving, "floor" | "order" | "history"> {
  readonly source: string;
  /** The same as an ensemble. If it is given, its lanes are what is measured. */
  readonly laneSource?: string;
  readonly reference: readonly number[];
  /** An implicit step is far dearer in high precision, so fewer are taken. */
  readonly isImplicit?: boolean;
}

export function liftedPrecision(order: number): number {
  return 24 + 3 * order;
}

/** Goes on to the smallest errors that doubles resolve, since a slightly wrong coefficient shows only there. */
export function measureInDoubles({ source, laneSource, reference, ...halving }: ConvergenceRequest): Convergence {
  const trial = laneSource ? trialInLanes(laneSource, reference) : trialInDoubles(source, reference);
  return halveSteps(trial, { ...halving, leastSteps: 2 ** 16, mostSteps: 2 ** 16 });
}

export function measureLifted({ source, reference, isImplicit, ...halving }: ConvergenceRequest): Convergence {
  const steps = isImplicit ? { leastSteps: 16, mostSteps: 512 } : { leastSteps: 128, mostSteps: 2048 };
  return halveSteps(trialLifted(source, reference, liftedPrecision(halving.order)), { ...halving, ...steps });
}

/** WebAssembly cannot be lifted to more digits, so another kernel may stand in for it only if both give the same. */
function lanesAgree({ source, laneSource, reference }: ConvergenceRequest): boolean {
  if (!laneSource) return true;
  const [plain, lanes] = [trialInDoubles(source, reference), trialInLanes(laneSource, reference)];
  return [8, 16, 32, 64].every((steps) =>
    lanes.errorsAfter(steps).every((error, i) => Math.abs(error - plain.errorsAfter(steps)[i]) <= 1e-13),
  );
}

export function measureConvergence(request: ConvergenceRequest): Convergence {
  const inDoubles = measureInDoubles(request);
  // Rounding is not what keeps a run from converging at all, and without overflow its numbers would grow without end.
  const diverges = inDoubles.rows.at(-1)?.error === Infinity;
  return inDoubles.settled || diverges || request.floor > 1e-14 || !lanesAgree(request)
    ? inDoubles
    : measureLifted(request);
}
