// The index of M·y′ = f: how often its algebraic equations must be differentiated to give an ODE.
import { parseDecimal } from "../algebra/decimal.js";
import { rationals } from "../algebra/field.js";
import { identity, invert, rowReduce, type Matrix } from "../algebra/linear.js";
import { Rational } from "../algebra/rational.js";
import { augment, transversal, type Adjacency } from "../algebra/sparse-graphs.js";
import { maximum, range, tabulate } from "../common/arrays.js";
import { Refusal } from "../common/errors.js";
import { gradients } from "../expression/differentiate.js";
import { constantOf, TRUTH_VALUED, type Expression } from "../expression/graph.js";
import { dependents, fold } from "../expression/traverse.js";
import { finiteValue } from "./definitions.js";
import type { InitialValueProblem, Parameter, SparseRows } from "./initial-value.js";

export interface DaeIndex {
  /** The pencil's index if it is known, and else the structural one. 0 for an ODE. */
  readonly index: number;
  /** From which variables stand in which equations, after Pantelides and Pryce. */
  readonly structuralIndex: number;
  /** Of the pencil λM − J, found in exact arithmetic. Null unless f is linear with constant coefficients, and small. */
  readonly pencilIndex: number | null;
  /** Whether M is diagonal, so that each variable is either differential or algebraic. */
  readonly semiExplicit: boolean;
}

/** Exact elimination is cubic in the size. */
const LARGEST_DENSE = 120;

/** A constant's value for the parameters as they are written, so that 0.1 + 0.2 − 0.3 is zero. */
function exactValue(root: Expression, parameters: readonly Parameter[]): Rational {
  const values = fold<Rational>([root], (node, [a, b]) => {
    if (node.op === "constant") return node.value;
    if (node.op === "neg") return a.neg();
    if (node.op === "add" || node.op === "sub" || node.op === "mul" || (node.op === "div" && !b.isZero))
      return a[node.op](b);
    return TRUTH_VALUED.has(node.op) ? Rational.ZERO : parseDecimal(`${finiteValue(node, parameters)}`).value;
  });
  return values.get(root)!;
}

/** Nothing, for a problem without a mass matrix. */
export function daeIndexOf(problem: InitialValueProblem): DaeIndex | undefined {
  const { graph, time, variables, parameters, mass } = problem;
  if (!mass) return undefined;
  const size = variables.length;
  const symbols = variables.map(({ symbol }) => symbol);
  const jacobian = gradients(
    graph,
    variables.map(({ derivative }) => derivative),
    symbols,
  );
  const dense = (rows: SparseRows) =>
    rows.map((row) => tabulate(size, (j) => exactValue(row.get(j) ?? graph.zero, parameters)));
  const semiExplicit = mass.every((row, i) => [...row.keys()].every((j) => j === i));

  // Rows of M that depend on each other hide an algebraic equation, which combining them brings out.
  let derived = mass.map((row) =>
    [...row].filter(([, entry]) => !exactValue(entry, parameters).isZero).map(([j]) => j),
  );
  let plain = jacobian.map((row) => [...row.keys()]);
  if (!semiExplicit && size <= LARGEST_DENSE) {
    const unit = identity(rationals, size);
    const { rows } = rowReduce(
      rationals,
      dense(mass).map((row, i) => [...row, ...unit[i]]),
      size,
    );
    const support = (entries: Rational[]) => range(0, size).filter((j) => !entries[j].isZero);
    derived = rows.map((row) => support(row));
    plain = rows.map((row) => [...new Set(support(row.slice(size)).flatMap((i) => [...jacobian[i].keys()]))]);
  }

  const structuralIndex = structuralIndexOf(
    derived,
    plain,
    variables.map(({ name }) => name),
  );
  const entries = jacobian.flatMap((row) => [...row.values()]);
  const varying = dependents(entries, [time, ...symbols]);
  const isLinear = size <= LARGEST_DENSE && !entries.some((entry) => varying.has(entry));
  const pencilIndex = isLinear ? pencilIndexOf(dense(mass), dense(jacobian)) : null;
  return { index: pencilIndex ?? structuralIndex, structuralIndex, pencilIndex, semiExplicit };
}

/** For each equation, `derived` lists the variables whose derivatives it holds, and `plain` those that it holds as they are. */
function structuralIndexOf(derived: Adjacency, plain: Adjacency, names: readonly string[]): number {
  const unmatched = transversal(derived.map((columns, i) => [...columns, ...plain[i]])).indexOf(-1);
  if (unmatched >= 0)
    throw new Refusal(
      `the equations do not determine ${names[unmatched]}: no equation is left for it, so one of the others is redundant or in conflict`,
    );

  // How often each equation is differentiated, and the highest derivative of each variable that then appears.
  const differentiated = derived.map(() => 0);
  const highest = derived.map(() => 0);
  const raise = (i: number) => {
    for (const j of derived[i]) highest[j] = Math.max(highest[j], differentiated[i] + 1);
    for (const j of plain[i]) highest[j] = Math.max(highest[j], differentiated[i]);
  };
  const leading = (i: number) => [
    ...derived[i].filter((j) => highest[j] === differentiated[i] + 1),
    ...plain[i].filter((j) => highest[j] === differentiated[i]),
  ];
  derived.forEach((_, i) => raise(i));
  const rowOfColumn = derived.map(() => -1);
  for (const row of derived.keys()) {
    for (let stuck = augment(leading, rowOfColumn, row); stuck; stuck = augment(leading, rowOfColumn, row)) {
      for (const i of stuck) differentiated[i]++;
      stuck.forEach(raise);
    }
  }
  return maximum(differentiated) + (highest.includes(0) ? 1 : 0);
}

/** Luenberger's shuffle: differentiate the algebraic rows, until M is regular. */
function pencilIndexOf(mass: Matrix<Rational>, jacobian: Matrix<Rational>): number {
  const size = mass.length;
  let pencil = mass.map((row, i) => [...row, ...jacobian[i]]);
  for (let index = 0; index <= size; index++) {
    const { rows, pivots } = rowReduce(rationals, pencil, size);
    if (pivots.length === size) return index;
    pencil = rows.map((row, i) => (i < pivots.length ? row : [...row.slice(size), ...row.slice(0, size)]));
  }
  throw new Refusal("the pencil λM − J is singular for every λ, so the equations have no solution or infinitely many");
}

/** y′ = M⁻¹f, for a method that takes no mass matrix. Nothing, if M cannot be inverted here. */
export function withoutMass(problem: InitialValueProblem): InitialValueProblem | undefined {
  const { graph, variables, mass = [] } = problem;
  const size = variables.length;
  const isDiagonal = mass.every((row, i) => row.size === 1 && row.has(i));
  const isNumeric = size <= LARGEST_DENSE && mass.every((row) => [...row.values()].every(constantOf));
  const inverse =
    isNumeric &&
    !isDiagonal &&
    invert(
      rationals,
      mass.map((row) => tabulate(size, (j) => constantOf(row.get(j) ?? graph.zero)!)),
    );
  if (!isDiagonal && !inverse) return undefined;
  const solved = (i: number) =>
    inverse
      ? graph.sum(inverse[i].map((entry, j) => graph.mul(graph.constant(entry), variables[j].derivative)))
      : graph.div(variables[i].derivative, mass[i].get(i)!);
  return {
    ...problem,
    mass: undefined,
    variables: variables.map((variable, i) => ({ ...variable, derivative: solved(i) })),
  };
}
