// Checks the user's options and fills in the defaults.
import type { EmittedProblem, KernelContext, System } from "./kernel.js";
import type { EventFunction, FunctionProblem, ImplicitProblem, SolveOptions } from "./types.js";

export type AnyOptions = SolveOptions<string> & Partial<FunctionProblem> & ImplicitProblem;

/** An option has a value that cannot be used. */
export class OptionError extends RangeError {
  override readonly name = "OptionError";
}

export interface Settings extends KernelContext {
  readonly y0: Float64Array;
  readonly span: readonly number[] | undefined;

  /** Zero if the run is adaptive. */
  readonly step: number;
  /** Zero if it is left to the solver. */
  readonly firstStep: number;
  readonly maxStep: number;
  readonly maxSteps: number;
  readonly events: readonly EventFunction[] | undefined;
}

const OPTION_NAMES = "y0 span parameters rtol atol step at firstStep maxStep maxSteps events".split(" ");

/** Below this, the error estimate is rounding noise and steps shrink for nothing. */
const LEAST_RTOL = 1e-15;

function demand(holds: boolean, message: string): asserts holds {
  if (!holds) throw new OptionError(message);
}

function finiteNumbers(name: string, values: ArrayLike<number> | undefined): Float64Array {
  demand(typeof values === "object" && values?.length >= 0, `${name} must be an array of numbers`);
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) throw new OptionError(`${name}[${i}] must be a finite number, not ${values[i]}`);
  }
  return Float64Array.from(values);
}

function positive(name: string, value: number | undefined, fallback: number): number {
  demand(value === undefined || (typeof value === "number" && value > 0), `${name} must be positive, not ${value}`);
  return value ?? fallback;
}

function tolerances(name: string, given: number | ArrayLike<number>, size: number): Float64Array {
  const values = typeof given === "number" ? new Float64Array(size).fill(given) : finiteNumbers(name, given);
  demand(values.length === size, `${name} has ${values.length} values for ${size} equations`);
  const bad = values.find((value) => !(value >= 0 && value < Infinity));
  demand(bad === undefined, `${name} must be finite and not negative, not ${bad}`);
  return values;
}

export function assignParameters(
  problem: EmittedProblem | undefined,
  constants: Float64Array,
  values: Partial<Record<string, number>>,
): void {
  const names = [...(problem?.parameters.keys() ?? [])];
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    demand(names.includes(name), `"${name}" is not a parameter; there are: ${names.join(", ") || "none"}`);
    demand(Number.isFinite(value), `the parameter ${name} must be a finite number, not ${value}`);
  }
  for (const [name, value] of given) constants[names.indexOf(name)] = value!;
  problem?.prepare?.(constants);
}

function checkKeys(given: object, known: readonly string[], what: string): void {
  for (const [name, value] of Object.entries(given)) {
    demand(value === undefined || known.includes(name), `"${name}" is not ${what}; there are: ${known.join(", ")}`);
  }
}

export function settingsFor({ problem, scheme, stiffScheme = scheme }: System, options: AnyOptions): Settings {
  const implicit = stiffScheme.stabilityLimit === undefined ? ["jacobian", "bandwidth"] : [];
  const functionNames = ["f", ...implicit, ...(stiffScheme.highestIndex === undefined ? [] : ["mass"])];
  checkKeys(options, problem ? OPTION_NAMES : [...OPTION_NAMES, ...functionNames], "an option of this module");
  const { f, events, jacobian, mass, bandwidth } = options;
  // A function of one or two arguments returns its result, which would be lost.
  const fills = (given: unknown) => typeof given === "function" && given.length !== 1 && given.length !== 2;
  demand(problem !== undefined || fills(f), "f must be (t, y, dy) => void, and fill dy");
  demand(jacobian === undefined || fills(jacobian), "jacobian must be (t, y, matrix) => void, and fill matrix");
  demand(events === undefined || events.length >= 0, "events must be an array");
  for (const event of events ?? []) {
    const { when, direction = "both" } = event;
    checkKeys(event, ["when", "direction", "terminal"], "a key of an event");
    demand(typeof when === "function", "each event needs a function `when`");
    demand(/^(rising|falling|both)$/.test(direction), `a direction is rising, falling or both, not ${direction}`);
  }

  const constants = new Float64Array(problem?.constantCount ?? 0);
  if (problem) constants.set([...problem.parameters.values()]);
  assignParameters(problem, constants, options.parameters ?? {});
  const defaults = problem?.defaults(constants);
  const y0 = finiteNumbers("y0", options.y0 ?? defaults?.y0);
  const size = defaults?.y0.length ?? Math.max(1, y0.length);
  demand(y0.length === size, `y0 has ${y0.length} values for ${size} equations`);
  const span = options.span ?? defaults?.span;
  demand(span === undefined || finiteNumbers("span", span).length === 2, "span must be [start, end]");

  const rtol = tolerances("rtol", options.rtol ?? 1e-6, size);
  const atol = tolerances("atol", options.atol ?? rtol.map((value) => value / 1000), size);
  for (let i = 0; i < size; i++) {
    if (rtol[i] === 0 && atol[i] === 0) throw new OptionError("rtol and atol cannot both be zero");
    rtol[i] = Math.max(rtol[i], LEAST_RTOL);
  }
  const step = positive("step", options.step, 0);
  const firstStep = positive("firstStep", options.firstStep, 0);
  const maxStep = positive("maxStep", options.maxStep, Infinity);
  const maxSteps = positive("maxSteps", options.maxSteps, step > 0 ? 2 ** 31 - 1 : 1e6);
  demand(step < Infinity, "step must be finite");
  demand(
    !mass || finiteNumbers("mass", mass).length === size * size,
    `mass must have ${size}×${size} entries, by rows`,
  );
  demand(!bandwidth || /^\d+,\d+$/.test(String(bandwidth)), "bandwidth must be [below, above], two whole numbers");
  const stats = { steps: 0, rejected: 0, evaluations: 0, jacobians: 0, factorizations: 0 };
  const context = { size, constants, f, jacobian, mass, bandwidth, rtol, atol, hasFixedSteps: step > 0, stats };
  return { ...context, y0, span, step, firstStep, maxStep, maxSteps, events };
}

/** The output times in the order of integration. */
export function outputTimes(at: ArrayLike<number>, [start, end]: readonly number[]): Float64Array {
  const [low, high] = start < end ? [start, end] : [end, start];
  // Times made by adding or multiplying can overshoot the span by a rounding error.
  const slack = 16 * Number.EPSILON * Math.max(Math.abs(low), Math.abs(high));
  const times = finiteNumbers("at", at).map((t) => {
    if (t < low - slack || t > high + slack) {
      throw new OptionError(`the output time ${t} lies outside the span from ${start} to ${end}`);
    }
    return Math.min(high, Math.max(low, t));
  });
  return start < end ? times.sort() : times.sort().reverse();
}
