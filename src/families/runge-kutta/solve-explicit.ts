// Solves the order conditions of an explicit method for given settings, or finds which entries are still free.
import { coefficientsIn } from "../../algebra/factors.js";
import { Fractions } from "../../algebra/fractions.js";
import { OverBudget } from "../../algebra/groebner.js";
import { closedFormRoots, solveReduced, trialValue, type SystemSolution } from "../../algebra/polynomial-system.js";
import { isRational, surds, type Surd } from "../../algebra/surd.js";
import { Tower } from "../../algebra/tower.js";
import { range } from "../../common/arrays.js";
import { conditionsOf, eliminationFor, reducedSystem, type ExplicitShape } from "./explicit-system.js";
import type { Assumptions } from "./simplifying.js";

/** Values by the position of their unknown. */
export type Settings = ReadonlyMap<number, Surd>;

/** A few seconds of elimination. */
export const WORK_BUDGET = 10_000_000;

/** Nothing, if it is too much work. */
export function withinBudget<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof OverBudget) return undefined;
    throw error;
  }
}

export function withTrials(settings: Settings, positions: readonly number[], round = 0): Settings {
  return new Map([...settings, ...positions.map((position) => [position, trialValue(position + 31 * round)] as const)]);
}

export class ExplicitSolver {
  readonly shape: ExplicitShape;
  readonly assumptions: Assumptions;

  constructor(shape: ExplicitShape, assumptions: Assumptions = {}) {
    this.shape = shape;
    this.assumptions = assumptions;
  }

  /** With the first `conditionCount` conditions. */
  direct(settings: Settings, conditionCount?: number, budget = WORK_BUDGET): SystemSolution | undefined {
    const elimination = eliminationFor(surds, this.shape, { remaining: budget });
    const conditions = conditionsOf(this.shape).slice(0, conditionCount);
    return withinBudget(() =>
      solveReduced(elimination, reducedSystem(elimination, this.shape, settings, this.assumptions, conditions)),
    );
  }

  /**
   * Under assumptions, almost all is linear once the nodes are known. So the nodes are taken to be free, and if that
   * leads to a contradiction, each in turn is carried as a symbol, of which the contradiction is then a polynomial.
   */
  solve(settings: Settings): SystemSolution | undefined {
    const { stages, fsal } = this.shape;
    if (!this.assumptions.C) return this.direct(settings);
    const inner = stages - 1 - Number(fsal ?? false) - Number(this.assumptions.D ?? false);
    const known = new Map([...range(inner, stages - 1).map((position) => [position, surds.one] as const), ...settings]);
    const open = range(0, inner).filter((position) => !known.has(position));
    const including = (free: readonly number[], result: SystemSolution): SystemSolution =>
      free.length === 0
        ? result
        : { kind: "family", free: [...free, ...(result.kind === "family" ? result.free : [])] };
    const generic = this.direct(withTrials(known, open), undefined, WORK_BUDGET / 10);
    if (!generic || isSolved(generic)) return generic && including(open, generic);
    for (const node of open) {
      const others = open.filter((position) => position !== node);
      const trial = withTrials(known, others);
      const results = this.candidates(trial, node)
        .filter((value) => others.length === 0 || isRational(value))
        .flatMap((value) => this.direct(new Map([...trial, [node, value]]), undefined, WORK_BUDGET / 10) ?? [])
        .filter(isSolved);
      const points = results.flatMap((result) => (result.kind === "points" ? result.points : []));
      if (results.length > 0)
        return including(others, points.length > 0 ? { kind: "points", points, incomplete: false } : results[0]);
    }
    return { kind: "inconsistent" };
  }

  private candidates(settings: Settings, node: number): Surd[] {
    const budget = { remaining: WORK_BUDGET / 20 };
    const field = new Fractions(["node"], budget);
    const lifted = new Map([...settings].map(([position, value]) => [position, field.from(value)])).set(
      node,
      field.variable("node"),
    );
    const obstruction = withinBudget(() => {
      const elimination = eliminationFor(field, this.shape, budget);
      elimination.complete(reducedSystem(elimination, this.shape, lifted, this.assumptions));
      return elimination.obstruction;
    });
    const polynomial = coefficientsIn(obstruction?.numerator ?? [], 0).map(([term]) => term?.coefficient ?? surds.zero);
    return polynomial.length > 1 ? closedFormRoots(polynomial, new Tower([...settings.values()])).roots : [];
  }
}

export function isSolved(result: SystemSolution): boolean {
  return result.kind === "family" || (result.kind === "points" && result.points.length > 0);
}
