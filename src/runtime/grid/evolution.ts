// The two entry points behind an emitted module for a time-dependent grid problem.
import type { EmittedProblem, Scheme, System } from "../ode/kernel.js";
import { largestMagnitude } from "../linear/vectors.js";
import { checkKeys, OptionError, type AnyOptions } from "../ode/options.js";
import { solveSystem, SystemStepper } from "../ode/solve.js";
import type { Stats, Status, Stepper } from "../ode/types.js";
import type { EmittedGrid } from "./emitted.js";
import { Grid } from "./grid.js";
import { MethodOfLines } from "./lines.js";
import type { EvolutionOptions, EvolutionSolution, FieldStepper } from "./types.js";

export interface EmittedEvolution extends EmittedGrid {
  readonly span?: readonly number[];
  readonly dependsOnTime: boolean;
  /** For the problem's own parameters and first state. */
  readonly maxStableStep: number;
  readonly switches?: EmittedProblem["switches"];
  readonly createScheme: (lines: MethodOfLines) => Scheme;
}

const EVOLUTION_OPTIONS = "parameters u0 span rtol atol step force firstStep maxStep maxSteps at".split(" ");

export function describeUnstableStep(step: number, limit: number): string | undefined {
  if (step <= limit * (1 + 1e-9)) return undefined;
  return limit > 0
    ? `a step of ${step} is unstable: the limit of stability is ${Number(limit.toPrecision(7))}`
    : "this method is unstable on this problem at every step";
}

function evolutionOf(emitted: EmittedEvolution, given: EvolutionOptions<string>) {
  checkKeys(given, EVOLUTION_OPTIONS, "an option of this module");
  const { parameters, u0, force, span = emitted.span, ...rest } = given;
  const isAsEmitted = Object.keys(parameters ?? {}).length === 0 && (emitted.isLinear || !u0);
  const unstable = isAsEmitted && !force && describeUnstableStep(rest.step ?? 0, emitted.maxStableStep);
  if (unstable) throw new OptionError(`${unstable}; set force to go ahead`);

  const grid = new Grid(emitted, parameters);
  const lines = new MethodOfLines(grid);
  const y0 = u0 ? grid.fromNodes("u0", u0) : grid.firstState(span?.[0] ?? 0);
  const rates = new Float64Array(grid.size);
  lines.rates(span?.[0] ?? 0, y0, rates);
  const where = grid.whereNotFinite(y0) ?? grid.whereNotFinite(rates);
  if (where) throw new OptionError(`at the start, the equation or its data are not finite near ${where}`);

  // The default atol is for data of size 1, and follows smaller data down.
  const scale =
    largestMagnitude(grid.toNodes(y0, span?.[0] ?? 0)) ||
    largestMagnitude(rates) * Math.abs(span ? span[1] - span[0] : 1) ||
    1;
  const atol = rest.atol ?? ((rest.rtol ?? 1e-6) / 1000) * Math.min(1, scale);
  const { switches } = emitted;
  const system: System = {
    scheme: emitted.createScheme(lines),
    createEquations: () => lines.createEquations(emitted.dependsOnTime),
    switches: switches && { ...switches, values: (_, at, values) => switches.values(grid.parameters, at, values) },
  };
  const options: AnyOptions = { ...rest, ...(span && { span }), atol, y0, f: lines.rates };
  return { grid, system, options };
}

export function solveEvolution(emitted: EmittedEvolution, given: EvolutionOptions<string>): EvolutionSolution {
  const { grid, system, options } = evolutionOf(emitted, given);
  const { status, reason, t, y, samples, stats } = solveSystem(system, options);
  const sampled = samples.map((sample) => ({ t: sample.t, u: grid.toNodes(sample.y, sample.t) }));
  return { status, ...(reason && { reason }), t, u: grid.toNodes(y, t), samples: sampled, stats };
}

export class GridStepper implements FieldStepper {
  readonly u: Float64Array;
  readonly stats: Stats;
  private readonly grid: Grid;
  private readonly inner: Stepper<string>;

  constructor(emitted: EmittedEvolution, given: EvolutionOptions<string>) {
    const { grid, system, options } = evolutionOf(emitted, given);
    this.grid = grid;
    this.inner = new SystemStepper(system, options);
    this.u = grid.toNodes(this.inner.y, this.inner.t);
    this.stats = this.inner.stats;
  }

  get t(): number {
    return this.inner.t;
  }

  get reason(): string | undefined {
    return this.inner.reason;
  }

  advance(dt: number): Status {
    if (!Number.isFinite(dt)) throw new OptionError(`dt must be a finite number, not ${dt}`);
    return this.advanceTo(this.t + dt);
  }

  advanceTo(t: number): Status {
    const { grid, inner, u } = this;
    grid.fromNodes("u", u, inner.y);
    const status = inner.advanceTo(t);
    grid.toNodes(inner.y, inner.t, u);
    return status;
  }
}
