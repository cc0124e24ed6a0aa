// The same elimination with the free entries as symbols, which gives the family as formulas.
import { equal, power, sum } from "../../algebra/field.js";
import { Fractions, type Fraction } from "../../algebra/fractions.js";
import type { Term } from "../../algebra/multivariate.js";
import { solveReduced } from "../../algebra/polynomial-system.js";
import { formatSurd, surds, type Surd } from "../../algebra/surd.js";
import { sortedBy } from "../../common/arrays.js";
import { checkWhole } from "../../common/errors.js";
import { eliminationFor, reducedSystem, tableauOf, unknownsOf } from "./explicit-system.js";
import { describeZero, polesOf, type RungeKuttaFamily, type SingularCase } from "./parametric.js";
import { withinBudget, withTrials, WORK_BUDGET, type ExplicitSolver, type Settings } from "./solve-explicit.js";

/** The entries that two members share. They are guessed to be constant, and the substitution then proves it. */
function sharedValues(members: readonly (readonly Surd[])[]): [number, Surd][] {
  return members[0].flatMap((value, position) =>
    equal(surds, value, members[1][position]) ? [[position, value] as [number, Surd]] : [],
  );
}

/** Nothing, if the entries are no rational functions of the free ones, or are too long to find. */
export function familyFormulas(
  solver: ExplicitSolver,
  settings: Settings,
  free: readonly number[],
  solution: number,
): RungeKuttaFamily | undefined {
  const { shape, assumptions } = solver;
  const [branches, others] = [0, 1].map((round) => {
    const result = solver.solve(withTrials(settings, free, round));
    return result?.kind === "points" ? result.points : [];
  });
  if (branches.length === 0 || others.length === 0) return undefined;
  checkWhole("the solution's number", solution, branches.length);
  const [shared] = sortedBy(
    others.map((other) => sharedValues([branches[solution - 1], other])),
    ({ length }) => -length,
  );
  const names = free.map((position) => unknownsOf(shape)[position]);
  const budget = { remaining: WORK_BUDGET / 2 };
  const field = new Fractions(names, budget);
  const known = new Map([
    ...shared.map(([position, value]) => [position, field.from(value)] as const),
    ...free.map((position, k) => [position, field.variable(names[k])] as const),
  ]);
  const elimination = eliminationFor(field, shape, budget);
  const state = withinBudget(() => elimination.complete(reducedSystem(elimination, shape, known, assumptions)));
  if (!state || state.unknowns.length > 0) return undefined;
  const values = state.values.map(([term]) => term?.coefficient ?? field.zero);
  const family: RungeKuttaFamily = {
    kind: "runge-kutta-family",
    field: new Fractions(names),
    ...tableauOf(shape, values, field.zero),
  };
  const cases = polesOf(family).flatMap((pole) => casesAt(solver, settings, free, family.field, pole));
  const notes = branches.length > 1 ? [`this is family ${solution} of ${branches.length}; see --solution`] : [];
  return { ...family, notes, singularCases: [...new Map(cases.map((found) => [found.where.join(), found])).values()] };
}

function casesAt(
  { shape, assumptions }: ExplicitSolver,
  settings: Settings,
  free: readonly number[],
  field: Fractions,
  pole: Fraction,
): SingularCase[] {
  const names = unknownsOf(shape);
  const solve = (given: Settings) =>
    withinBudget(() => {
      const elimination = eliminationFor(surds, shape, { remaining: WORK_BUDGET / (free.length > 2 ? 100 : 5) });
      const { ring } = elimination;
      const state = reducedSystem(elimination, shape, given, assumptions);
      const term = ({ coefficient, monomial }: Term<Surd>) =>
        monomial.reduce(
          (product, times, k) => ring.mul(product, power(ring, state!.values[free[k]], times)),
          ring.constant(coefficient),
        );
      return solveReduced(elimination, state && elimination.adding(state, [sum(ring, pole.numerator.map(term))]));
    });
  const where = [describeZero(field, pole)];
  const result = solve(settings);
  if (!result) return [{ where, parameters: null }];
  if (result.kind === "inconsistent") return [];
  const left = result.kind === "family" ? result.free : [];
  const parameters = left.map((position) => names[position]);
  const [first, second] = [0, 1].map((round) => {
    const found = solve(withTrials(settings, left, round));
    return found?.kind === "points"
      ? found.points.map((point) => free.map((position) => `${names[position]} = ${formatSurd(point[position])}`))
      : [];
  });
  const isolated = first.filter((point) => second.some((other) => other.join() === point.join()));
  if (isolated.length > 0) return isolated.map((point) => ({ where: point, parameters }));
  return left.length > 0 ? [{ where, parameters }] : [];
}
