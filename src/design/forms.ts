// The unknowns of a search, and the tableau that they make. A form is chosen so that its own constraints are simple.
import { dot, type Field, sum } from "../algebra/field.js";
import { range, tabulate } from "../common/arrays.js";
import { type Expression, expressionsIn, type Graph } from "../expression/graph.js";
import { fromShuOsher, fromWilliamson } from "../families/runge-kutta/registers.js";
import { rowSums, type Tableau } from "../theory/one-step/tableau.js";
import type { DesignRequest } from "./request.js";

/** A first guess, from a source of numbers in [0, 1). */
type Guess = (random: () => number) => number;

/**
 * A node is this times its unknown, so damped steps hardly move it at first. The other entries are then solved for near
 * the nodes that were guessed, and the starts spread over all orders and spacings of the nodes.
 */
const NODE_SCALE = 1 / 64;

export class Unknowns {
  readonly symbols: Expression[] = [];
  readonly guesses: Guess[] = [];
  private readonly graph: Graph;

  constructor(graph: Graph) {
    this.graph = graph;
  }

  add(guess: Guess): Expression {
    this.guesses.push(guess);
    this.symbols.push(this.graph.symbol(`x${this.symbols.length}`));
    return this.symbols.at(-1)!;
  }
}

export interface Form {
  readonly tableau: Tableau<Expression> & { readonly c: readonly Expression[] };
  /** What must not be negative for the SSP coefficient to reach the radius, if the form has that at hand. */
  readonly convexity?: readonly Expression[];
}

function withLastStage(field: Field<Expression>, { A, b }: Tableau<Expression>, fsal = false): Form["tableau"] {
  const padded = (row: readonly Expression[]) => (fsal ? [...row, field.zero] : row);
  return {
    A: (fsal ? [...A, b] : A).map(padded),
    b: padded(b),
    c: [...rowSums(field, A), ...(fsal ? [field.one] : [])],
  };
}

/** Mostly in order and ending on 1, and often crowded toward that end, as those of good methods are. */
function guessNodes(count: number, random: () => number): number[] {
  const bias = 0.3 + 0.9 * random();
  const nodes = [...tabulate(count - 1, () => random() ** bias).sort((a, b) => a - b), 1];
  return random() < 0.7 ? nodes : nodes.map((node) => (random() < 0.3 ? random() : node));
}

/** `radius` is given if the SSP coefficient matters. */
export function formFor(graph: Graph, unknowns: Unknowns, request: DesignRequest, radius?: Expression): Form {
  const { structure, fsal, lowStorage, stifflyAccurate } = request;
  const field = expressionsIn(graph);
  const stages = request.stages - Number(fsal ?? false);
  if (lowStorage) {
    const A = tabulate(stages, (i) => (i === 0 ? graph.zero : unknowns.add((random) => -1.5 * random())));
    return {
      tableau: withLastStage(
        field,
        fromWilliamson(
          field,
          A,
          tabulate(stages, () => unknowns.add((random) => (3 * random()) / stages)),
        ),
        fsal,
      ),
    };
  }
  if (radius && structure === "explicit") {
    // Each stage is a convex combination of the state and of Euler steps, of length h/radius, from earlier stages.
    const alpha = tabulate(stages, (i) =>
      tabulate(i + 1, (j) => unknowns.add((random) => (j === i ? 0.4 + 0.6 * random() : random() ** 3 / (i + 1)))),
    );
    const beta = alpha.map((row) => row.map((share) => graph.div(share, radius)));
    return {
      tableau: withLastStage(field, fromShuOsher(field, alpha, beta), fsal),
      convexity: [...alpha.flat(), ...alpha.map((row) => graph.sub(graph.one, graph.sum(row)))],
    };
  }

  // The nodes are unknowns and the first column follows, which lowers the degree of every condition.
  const gamma = structure === "explicit" ? graph.zero : unknowns.add((random) => 0.1 + 0.9 * random() ** 2);
  const diagonal = (i: number) => (i === 0 && structure === "esdirk" ? graph.zero : gamma);
  const endsOnLast = stifflyAccurate ?? structure === "esdirk";
  let guessed: number[] = [];
  const nodeGuess =
    (i: number): Guess =>
    (random) =>
      (i === 1 ? (guessed = guessNodes(stages - 1, random)) : guessed)[i - 1] / NODE_SCALE;
  const c = tabulate(stages, (i) =>
    i === 0
      ? diagonal(0)
      : endsOnLast && i === stages - 1
        ? graph.one
        : graph.mul(graph.constant(NODE_SCALE), unknowns.add(nodeGuess(i))),
  );
  const A = c.map((node, i) => {
    const inner = range(1, Math.max(i, 1)).map(() =>
      unknowns.add((random) => (radius ? random() / stages : 2 * random() - 0.8)),
    );
    const row = i === 0 ? [diagonal(0)] : [graph.sub(node, graph.sum([...inner, gamma])), ...inner, gamma];
    return tabulate(stages, (j) => row[j] ?? graph.zero);
  });
  const b = endsOnLast ? A[stages - 1] : c.map(() => unknowns.add((random) => (2 * random()) / stages));
  return { tableau: { ...withLastStage(field, { A, b }, fsal), c: fsal ? [...c, graph.one] : c } };
}

/** The entries of α = rK(I + rK)⁻¹ and of 1 − α·1, for a lower triangular K, by forward substitution. */
export function convexityOf(field: Field<Expression>, { A, b }: Tableau<Expression>, radius: Expression): Expression[] {
  const alpha: Expression[][] = [];
  [...A, b].forEach((row, i) => {
    const own = range(0, Math.min(i + 1, b.length)).map((j) =>
      field.sub(
        row[j],
        dot(
          field,
          row.slice(0, i),
          alpha.map((above) => above[j] ?? field.zero),
        ),
      ),
    );
    alpha.push(
      own.map((entry) =>
        field.div(field.mul(radius, entry), field.add(field.one, field.mul(radius, row[i] ?? field.zero))),
      ),
    );
  });
  return [...alpha.flat(), ...alpha.map((row) => field.sub(field.one, sum(field, row)))];
}
