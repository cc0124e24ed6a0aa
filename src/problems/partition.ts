// Which variables are positions and which are momenta, for the methods that treat them differently.
import { range } from "../common/arrays.js";
import type { Expression } from "../expression/graph.js";
import { dependents, reachable } from "../expression/traverse.js";
import type { InitialValueProblem } from "./initial-value.js";

export interface Partition {
  readonly positions: readonly number[];
  readonly momenta: readonly number[];
  /** Whether q′ = f(p) and p′ = g(t, q). */
  readonly isSeparable: boolean;
  /** Whether each position's derivative is the momentum in the same place. */
  readonly isSecondOrder: boolean;
  readonly forcesUseMomenta: boolean;
  /** Set if the equations suggest none, so that the variables were cut in half. */
  readonly isArbitrary: boolean;
}

/** Two classes such that no equation reads its own, if there are any. */
function alternatingClasses({ variables }: InitialValueProblem): number[][] | undefined {
  const indexOf = new Map(variables.map(({ symbol }, i) => [symbol, i]));
  const neighbours = variables.map((): number[] => []);
  variables.forEach(({ derivative }, i) => {
    for (const j of reachable([derivative]).flatMap((node) => indexOf.get(node) ?? [])) {
      neighbours[i].push(j);
      neighbours[j].push(i);
    }
  });
  const classes = new Map<number, number>();
  for (const seed of variables.keys()) {
    const queue = classes.has(seed) ? [] : [seed];
    classes.set(seed, classes.get(seed) ?? 0);
    for (const i of queue) {
      for (const j of neighbours[i]) {
        if (classes.get(j) === classes.get(i)) return undefined;
        if (!classes.has(j)) queue.push(j);
        classes.set(j, 1 - classes.get(i)!);
      }
    }
  }
  const found = [0, 1].map((own) => [...variables.keys()].filter((i) => classes.get(i) === own));
  return found[1].length > 0 ? found : undefined;
}

/** Pairs x′ = v, if they take up all the variables. */
function derivativePairs({ variables }: InitialValueProblem): number[][] | undefined {
  const indexOf = new Map(variables.map(({ symbol }, i) => [symbol, i]));
  const partners = new Map<number, number>();
  const taken = new Set<number>();
  variables.forEach(({ derivative }, i) => {
    const j = indexOf.get(derivative);
    if (j === undefined || j === i || taken.has(i) || taken.has(j)) return;
    partners.set(i, j);
    taken.add(i).add(j);
  });
  return taken.size === variables.length ? [[...partners.keys()], [...partners.values()]] : undefined;
}

/** Nothing, for a single equation. */
export function partitionOf(problem: InitialValueProblem): Partition | undefined {
  const { variables, time, hamiltonian } = problem;
  if (variables.length < 2) return undefined;
  const halves = [range(0, variables.length >> 1), range(variables.length >> 1, variables.length)];
  const found = hamiltonian ? halves : (derivativePairs(problem) ?? alternatingClasses(problem));
  const reads = (own: readonly number[], symbols: readonly Expression[]) => {
    const roots = own.map((i) => variables[i].derivative);
    const varying = dependents(roots, symbols);
    return roots.some((root) => varying.has(root));
  };
  const symbolsOf = (own: readonly number[]) => own.map((i) => variables[i].symbol);
  const given = found ?? halves;
  // The time belongs with the positions.
  const [positions, momenta] =
    !hamiltonian && reads(given[0], [time]) && !reads(given[1], [time]) ? given.toReversed() : given;
  const forcesUseMomenta = reads(momenta, symbolsOf(momenta));
  return {
    positions,
    momenta,
    isSeparable: !forcesUseMomenta && !reads(positions, [time, ...symbolsOf(positions)]),
    isSecondOrder:
      positions.length === momenta.length &&
      positions.every((i, k) => variables[i].derivative === variables[momenta[k]].symbol),
    forcesUseMomenta,
    isArbitrary: !found,
  };
}
