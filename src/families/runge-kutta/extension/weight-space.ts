// For a fixed matrix A, the order conditions are linear in the weights. This solves them, for embedded weights and for
// interpolants alike: exactly if the tableau is exact, and otherwise to its digits.
import { exactCoefficient, roundedCoefficient, type Coefficient } from "../../../algebra/coefficient.js";
import { bitsForDigits, dot, doubles, fixedPoint, type Field, type OrderedField } from "../../../algebra/field.js";
import { apply, multiply, rowReduce, solveLinear, transpose, type Matrix } from "../../../algebra/linear.js";
import { Rational, simplestBetween } from "../../../algebra/rational.js";
import { surds, type Surd } from "../../../algebra/surd.js";
import { range, tabulate } from "../../../common/arrays.js";
import { forest, type Tree } from "../../../theory/trees/forest.js";
import { ElementaryWeights } from "../../../theory/trees/elementary-weights.js";

export interface Numbers<T> {
  readonly field: OrderedField<T>;
  lift(coefficient: Coefficient): T;
  write(value: T): Coefficient;
}

export const exactNumbers: Numbers<Surd> = { field: surds, lift: ({ value }) => value, write: exactCoefficient };

/** For a tableau that holds to `digits`. What is below half of them counts as zero. */
export function roundedNumbers(digits: number, writtenDigits: number): Numbers<bigint> {
  const bits = bitsForDigits(digits) + 64;
  const plain = fixedPoint(bits);
  const noise = plain.from(Rational.powerOfTen(-Math.floor(digits / 2)));
  const field = { ...plain, isZero: (x: bigint) => -noise < x && x < noise };
  return {
    field,
    lift: ({ value }) => field.from(surds.approximate(value, bits)),
    write: (x) =>
      field.isZero(x) ? exactCoefficient(surds.zero) : roundedCoefficient(field.approximate(x, bits), writtenDigits),
  };
}

/**
 * For a diagonally implicit A with an explicit first stage: the stages' limit on u′ = λu as hλ → −∞. Weights give a
 * bounded result there only if they are orthogonal to it.
 */
export function stiffStages<T>(field: Field<T>, A: Matrix<T>): readonly T[] {
  return A.slice(1).reduce(
    (stages, row, i) => [...stages, field.neg(field.div(dot(field, row.slice(0, i + 1), stages), row[i + 1]))],
    [field.one],
  );
}

export class WeightSpace<T> {
  /** A basis of the weights that every condition up to the order gives zero for. */
  readonly free: readonly T[][];
  /** One solution for each right side. Absent if any has none. */
  readonly particular: readonly T[][] | undefined;
  private readonly field: OrderedField<T>;
  private readonly weights: ElementaryWeights<T>;

  /** Each of `wanted` gives a right side, as the multiple of 1/γ that a tree of some order must get. The weights are orthogonal to each of `shunned`. */
  constructor(
    field: OrderedField<T>,
    A: Matrix<T>,
    order: number,
    wanted: readonly ((treeOrder: number) => number)[],
    shunned: Matrix<T> = [],
  ) {
    const stages = A.length;
    this.field = field;
    this.weights = new ElementaryWeights(field, A);
    const conditions = forest
      .upTo(order)
      .map((tree) => [
        ...this.weights.product(tree),
        ...wanted.map((multiple) => field.from(Rational.of(multiple(tree.order), tree.density))),
      ]);
    const { rows, pivots } = rowReduce(
      field,
      [...conditions, ...shunned.map((row) => [...row, ...wanted.map(() => field.zero)])],
      stages,
    );
    const column = (j: number) => tabulate(stages, (i) => rows[pivots.indexOf(i)]?.[j] ?? field.zero);
    const isSolvable = rows.slice(pivots.length).every((row) => row.slice(stages).every((x) => field.isZero(x)));
    this.particular = isSolvable ? wanted.map((_, k) => column(stages + k)) : undefined;
    this.free = range(0, stages)
      .filter((j) => !pivots.includes(j))
      .map((j) =>
        column(j)
          .map((x) => field.neg(x))
          .with(j, field.one),
      );
  }

  /** Φ/σ of some weights for each tree of an order, less `multiple`/(γσ), in doubles. */
  errors(weights: readonly T[], order: number, multiple = 0): number[] {
    const { field } = this;
    const error = (tree: Tree) =>
      field.sub(dot(field, weights, this.weights.product(tree)), field.from(Rational.of(multiple, tree.density)));
    return forest
      .ofOrder(order)
      .map((tree) => (field.isZero(error(tree)) ? 0 : field.toNumber(error(tree)) / Number(tree.symmetry)));
  }

  /** base + Σ amounts·free, with each amount rounded to a simple fraction, so that the weights stay short. */
  moved(base: readonly T[], amounts: readonly number[], tolerance: number): T[] {
    const { field, free } = this;
    const slack = tolerance * Math.max(...amounts.map(Math.abs));
    const simple = amounts.map((amount) =>
      field.from(simplestBetween(Rational.fromNumber(amount - slack), Rational.fromNumber(amount + slack))),
    );
    return base.map((x, i) =>
      field.add(
        x,
        dot(
          field,
          simple,
          free.map((vector) => vector[i]),
        ),
      ),
    );
  }
}

/** The x that makes ‖base + Σ xₖ·columnsₖ‖ least, with a ridge against columns that are nearly dependent. */
export function leastSquares(base: readonly number[], columns: Matrix<number>, ridge = 1e-10): number[] {
  const gram = multiply(doubles, columns, transpose(columns));
  const damped = gram.map((row, k) => row.with(k, row[k] * (1 + ridge) || 1));
  return solveLinear(
    doubles,
    damped,
    apply(doubles, columns, base).map((x) => -x),
  )!.solution;
}
