// Substitutes whatever has become linear, over any field, and asks a Gröbner basis for more when nothing has.
import { range } from "../common/arrays.js";
import { groebnerBasis, spend, type Budget } from "./groebner.js";
import type { Multivariate, MultivariateRing } from "./multivariate.js";

/** What is left to solve, and each original variable in terms of the unknowns that are left. */
export interface Reduced<T> {
  readonly equations: readonly Multivariate<T>[];
  readonly values: readonly Multivariate<T>[];
  readonly unknowns: readonly number[];
}

/** Each of its steps gives nothing if a contradiction appears. */
export class Elimination<T> {
  /** The last element of the field that was found to have to be zero. */
  obstruction: T | undefined;
  readonly ring: MultivariateRing<T>;
  readonly budget: Budget;

  constructor(ring: MultivariateRing<T>, budget: Budget) {
    this.ring = ring;
    this.budget = budget;
  }

  start(equations: readonly Multivariate<T>[]): Reduced<T> | undefined {
    const unknowns = range(0, this.ring.variables);
    return this.linear({ equations, values: unknowns.map((i) => this.ring.variable(i)), unknowns });
  }

  adding(state: Reduced<T>, equations: readonly Multivariate<T>[]): Reduced<T> | undefined {
    return this.linear({ ...state, equations: [...state.equations, ...equations] });
  }

  fixing(state: Reduced<T>, variable: number, value: T): Reduced<T> | undefined {
    const { ring } = this;
    return this.adding(state, [ring.sub(state.values[variable], ring.constant(value))]);
  }

  /** The state with a Gröbner basis for its equations. */
  complete(state: Reduced<T> | undefined): Reduced<T> | undefined {
    if (!state) return undefined;
    const basis = groebnerBasis(this.ring, state.equations, this.budget, (constant) => (this.obstruction = constant));
    const next = basis[0]?.[0].degree === 0 ? undefined : this.linear({ ...state, equations: basis });
    return next && next.unknowns.length < state.unknowns.length ? this.complete(next) : next;
  }

  private linear(start: Reduced<T>): Reduced<T> | undefined {
    const { ring, budget } = this;
    const { field } = ring;
    for (let state = start; ;) {
      const equations = state.equations.filter((equation) => equation.length > 0);
      const constant = equations.find(([leading]) => leading.degree === 0);
      if (constant) this.obstruction = constant[0].coefficient;
      if (constant) return undefined;
      const linear = equations.find(([leading]) => leading.degree === 1);
      if (!linear) return { ...state, equations };
      const { coefficient, monomial } = linear[0];
      const variable = monomial.indexOf(1);
      const value = ring.sub(
        ring.variable(variable),
        ring.mul(linear, ring.constant(field.div(field.one, coefficient))),
      );
      const substitute = (p: Multivariate<T>) => {
        spend(budget, p.length);
        return ring.substitute(p, variable, value);
      };
      const unknowns = state.unknowns.filter((unknown) => unknown !== variable);
      state = { equations: equations.map(substitute), values: state.values.map(substitute), unknowns };
    }
  }
}
