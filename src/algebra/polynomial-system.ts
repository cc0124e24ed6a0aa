// Exact real solutions of polynomial equations: substitute whatever has become linear, and hand the rest to a
// Gröbner basis, which also settles the singular cases where a pivot would vanish.
import { range } from "../common/arrays.js";
import { Elimination, type Reduced } from "./elimination.js";
import { normalForm, type Budget } from "./groebner.js";
import { solveLinear } from "./linear.js";
import type { Multivariate, MultivariateRing } from "./multivariate.js";
import { divide, monic, squareFree, type Polynomial } from "./polynomial.js";
import { Rational } from "./rational.js";
import { rationalRoots, realRoots } from "./real-roots.js";
import { surds, type Surd } from "./surd.js";
import { Tower } from "./tower.js";

type Equation = Multivariate<Surd>;

export type SystemSolution =
  /** Not even complex solutions exist. */
  | { readonly kind: "inconsistent" }
  /** Infinitely many. Giving values to the variables `free` leaves finitely many. */
  | { readonly kind: "family"; readonly free: readonly number[] }
  /** The real solutions in square roots. `incomplete` says that others may need roots of higher degree. */
  | { readonly kind: "points"; readonly points: readonly (readonly Surd[])[]; readonly incomplete: boolean };

type State = Reduced<Surd>;

export function solvePolynomialSystem(
  ring: MultivariateRing<Surd>,
  equations: readonly Equation[],
  budget: Budget,
): SystemSolution {
  const elimination = new Elimination(ring, budget);
  return solveReduced(elimination, elimination.start(equations));
}

/** Finishes what `elimination` began. Where there is a choice of free variables, those of lower index are preferred. */
export function solveReduced(elimination: Elimination<Surd>, start: State | undefined): SystemSolution {
  const { ring, budget } = elimination;
  const complete = (state: State | undefined) => elimination.complete(state);
  const fixing = (state: State, variable: number, value: Surd) => elimination.fixing(state, variable, value);

  const isFinite = ({ equations, unknowns }: State) =>
    unknowns.every((unknown) => equations.some(([{ monomial, degree }]) => monomial[unknown] === degree));

  /** Gives trial values to variables from `first` on, until finitely many solutions are left. */
  function freeVariables(start: State | undefined, first: number): number[] | undefined {
    // With more unknowns than equations there is a family or nothing, so the costly basis can wait.
    const state = start && start.unknowns.length > start.equations.length ? start : complete(start);
    if (!state) return undefined;
    if (state !== start && isFinite(state)) return [];
    for (const variable of range(first, ring.variables)) {
      if (state.values[variable].every(({ degree }) => degree === 0)) continue;
      const rest = freeVariables(fixing(state, variable, trialValue(variable)), variable + 1);
      if (rest) return [variable, ...rest];
    }
    return undefined;
  }

  /** The polynomial of least degree that a variable satisfies, in a finite state. */
  function minimalPolynomial({ equations: basis }: State, variable: number): Polynomial<Surd> {
    const powers = [ring.one];
    for (;;) {
      const next = normalForm(ring, ring.mul(powers.at(-1)!, ring.variable(variable)), basis, budget);
      const key = (monomial: readonly number[]) => monomial.join();
      const monomials = [...new Set([...powers, next].flat().map(({ monomial }) => key(monomial)))];
      const entry = (p: Equation, wanted: string) =>
        p.find(({ monomial }) => key(monomial) === wanted)?.coefficient ?? surds.zero;
      const matrix = monomials.map((monomial) => powers.map((p) => entry(p, monomial)));
      const rhs = monomials.map((monomial) => surds.neg(entry(next, monomial)));
      const relation = solveLinear(surds, matrix, rhs);
      if (relation) return [...relation.solution, surds.one];
      powers.push(next);
    }
  }

  let incomplete = false;
  function points(state: State | undefined): Surd[][] {
    if (!state) return [];
    if (state.unknowns.length === 0) return [state.values.map((value) => value[0]?.coefficient ?? surds.zero)];
    const known = [...state.equations, ...state.values].flat().map(({ coefficient }) => coefficient);
    // Another unknown may have a closed form where the first has none, and then make the first one simple.
    for (const unknown of state.unknowns) {
      const found = closedFormRoots(minimalPolynomial(state, unknown), new Tower(known));
      if (!found.complete && unknown !== state.unknowns.at(-1)) continue;
      incomplete ||= !found.complete;
      return found.roots.flatMap((root) => points(complete(fixing(state, unknown, root))));
    }
    return [];
  }

  const free = freeVariables(start, 0);
  if (free?.length) return { kind: "family", free };
  // Trial values can be unlucky, so only the basis itself may say that there is no solution.
  const state = complete(start);
  if (!state) return { kind: "inconsistent" };
  if (!isFinite(state)) return { kind: "family", free: state.unknowns.slice(0, 1) };
  return { kind: "points", points: points(state), incomplete };
}

/** A fraction that no special case is likely to single out. */
export function trialValue(variable: number): Rational {
  return Rational.of(((variable * variable * 37 + variable * 23 + 17) % 97) + 2, 101);
}

/** The real roots that are rational, or that a quadratic gives once those are divided out. */
export function closedFormRoots(polynomial: Polynomial<Surd>, tower: Tower): { roots: Surd[]; complete: boolean } {
  let rest = monic(surds, squareFree(surds, polynomial));
  const roots: Surd[] = rest.length > 3 ? rationalRoots(rest) : [];
  for (const root of roots) rest = divide(surds, rest, [surds.neg(root), surds.one]).quotient;
  if (rest.length > 3) return { roots, complete: realRoots(rest).length === 0 };
  if (rest.length < 3) return { roots: rest.length === 2 ? [...roots, surds.neg(rest[0])] : roots, complete: true };

  const centre = surds.mul(rest[1], Rational.of(-1, 2));
  const discriminant = surds.sub(surds.mul(centre, centre), rest[0]);
  if (surds.sign(discriminant) < 0) return { roots, complete: true };
  const spread = tower.sqrt(discriminant);
  if (!spread) return { roots, complete: false };
  return { roots: [...roots, surds.sub(centre, spread), surds.add(centre, spread)], complete: true };
}
