// A method for a polynomial of too high a degree to search for. Its factors are short steps in turn, as in Lebedev's
// methods. Above order 2 the last few stages are then changed to meet the conditions that a polynomial cannot see.
import { roundedCoefficient, ZERO_COEFFICIENT, type Coefficient } from "../algebra/coefficient.js";
import { complexes, modulus, type Complex } from "../algebra/complex.js";
import { bitsForDigits, dot, fixedPoint, type OrderedField } from "../algebra/field.js";
import { factorial } from "../algebra/integers.js";
import { leastNormSolver } from "../algebra/least-norm.js";
import { apply, transpose } from "../algebra/linear.js";
import { polynomials } from "../algebra/polynomial.js";
import { preciseRoots } from "../algebra/precise-roots.js";
import { Rational } from "../algebra/rational.js";
import { range, sortedBy, tabulate, total } from "../common/arrays.js";
import { composedIn } from "../theory/b-series/compose.js";
import { mapTableau, type Tableau } from "../theory/one-step/tableau.js";
import { ElementaryWeights } from "../theory/trees/elementary-weights.js";
import { forest } from "../theory/trees/forest.js";
import { fillIrregular, largestMagnitude } from "../runtime/linear/vectors.js";

export const MOST_PRODUCT_ORDER = 4;

type Precise = OrderedField<bigint>;

/** 1 + a·z or 1 + a·z + b·z², with its root in the upper half plane. */
interface Factor {
  readonly coefficients: readonly bigint[];
  readonly root: Complex<number>;
}

const stagesOf = (factors: readonly Factor[]) => total(factors.map(({ coefficients }) => coefficients.length - 1));

function factorsOf(field: Precise, polynomial: readonly Rational[], digits: number): Factor[] {
  const complex = complexes(field);
  return preciseRoots(polynomial, digits + 10).flatMap((own): Factor[] => {
    const root = { re: own.re.toNumber(), im: own.im.toNumber() };
    const { re, im } = complex.div(complex.neg(complex.one), { re: field.from(own.re), im: field.from(own.im) });
    if (own.im.isZero || own.im.log10() < -digits / 2) return [{ root, coefficients: [field.one, re] }];
    return root.im > 0 ? [{ root, coefficients: [field.one, 2n * re, dot(field, [re, im], [re, im])] }] : [];
  });
}

/** Leja's order, in which each root is the farthest from those before it, keeps the partial products small. */
function inLejaOrder(factors: readonly Factor[]): Factor[] {
  const ordered: Factor[] = [];
  const distance = ({ root: { re, im } }: Factor) =>
    Math.log(Math.hypot(re, im)) +
    total(
      ordered.flatMap(({ root, coefficients }) =>
        [1, -1]
          .slice(0, coefficients.length - 1)
          .map((sign) => Math.log(Math.hypot(re - root.re, im - sign * root.im))),
      ),
    );
  while (ordered.length < factors.length)
    ordered.push(
      sortedBy(
        factors.filter((factor) => !ordered.includes(factor)),
        (factor) => -distance(factor),
      )[0],
    );
  return ordered;
}

function inTurn(field: Precise, steps: readonly Tableau<bigint>[]): Tableau<bigint> {
  return composedIn(
    field,
    steps,
    steps.map(() => field.one),
  );
}

function stepOf(field: Precise, { coefficients: [, first, second] }: Factor): Tableau<bigint> {
  if (second === undefined) return { A: [[0n]], b: [first] };
  const node = field.from(Rational.fromNumber(Math.sqrt(field.toNumber(second))));
  const weight = field.div(second, node);
  return {
    A: [
      [0n, 0n],
      [node, 0n],
    ],
    b: [first - weight, weight],
  };
}

const STARTS = 8;
const MOST_CORRECTIONS = 80;

/** Stages with the product of `factors` as their polynomial, which after `head` give the order. */
function finishing(
  field: Precise,
  head: Tableau<bigint>,
  factors: readonly Factor[],
  order: number,
  digits: number,
): Tableau<bigint> | undefined {
  const size = stagesOf(factors);
  const wanted = factors.map(({ coefficients }) => coefficients).reduce(polynomials(field).mul);
  const of = (value: number) => field.from(Rational.fromNumber(value));
  const tableauOf = (x: readonly bigint[]): Tableau<bigint> => {
    const rows = tabulate(size + 1, (i) => tabulate(size, (j) => (j < i ? x[(i * (i - 1)) / 2 + j] : 0n)));
    return { A: rows.slice(0, size), b: rows[size] };
  };
  const branched = forest.upTo(order).filter(({ order: own, density }) => density !== factorial(own));
  function residuals(x: readonly bigint[]): bigint[] {
    const own = tableauOf(x);
    const { A, b } = inTurn(field, [head, own]);
    const weightOf = new ElementaryWeights(field, A).weightedBy(b);
    let power = own.b.map(() => field.one);
    const linear = wanted.slice(1).map((coefficient) => {
      const value = dot(field, own.b, power);
      power = apply(field, own.A, power);
      return field.div(value, coefficient) - field.one;
    });
    return [...linear, ...branched.map((tree) => weightOf(tree) * tree.density - field.one)];
  }

  const nudge = of(1e-20);
  const found = range(1, STARTS + 1).flatMap((seed) => {
    const guess = fillIrregular(new Float64Array((size * (size + 1)) / 2 + 8), seed).subarray(8);
    let x = Array.from(guess, (entry) => of((field.toNumber(wanted[1]) * (1 + entry)) / size));
    for (let correction = 0; correction < MOST_CORRECTIONS; correction++) {
      const now = residuals(x);
      if (now.every((residual) => Math.abs(field.toNumber(residual)) < 10 ** -Math.min(digits + 5, 300))) return [x];
      const columns = x.map((entry, j) =>
        residuals(x.with(j, entry + nudge)).map((value, i) => field.toNumber(field.div(value - now[i], nudge))),
      );
      const solver = leastNormSolver(
        transpose(columns).map((row) => Float64Array.from(row)),
        1e-12,
      );
      const change = solver.solve(solver.rows.map((i) => field.toNumber(now[i])));
      const damping = Math.min(1, 0.2 / largestMagnitude(change));
      x = x.map((entry, j) => entry - of(damping * change[j]));
    }
    return [];
  });
  const [best] = sortedBy(found, (x) => Math.hypot(...x.map(field.toNumber)));
  return best && tableauOf(best);
}

/** Nothing, if the roots cannot be told apart or the last stages are not found. */
export function productForm(
  polynomial: readonly Rational[],
  order: number,
  digits: number,
): Tableau<Coefficient> | undefined {
  const field = fixedPoint(bitsForDigits(digits + 20 + 3 * polynomial.length));
  const others = sortedBy(factorsOf(field, polynomial, digits), ({ root }) => modulus(root));
  if (stagesOf(others) !== polynomial.length - 1) return undefined;
  // The roots nearest to zero give the longest steps, and so the most say in the conditions.
  const last: Factor[] = [];
  while (order > 2 && stagesOf(last) < order) last.push(others.shift()!);
  const head = inTurn(
    field,
    inLejaOrder(others).map((factor) => stepOf(field, factor)),
  );
  const tail = last.length > 0 ? finishing(field, head, last, order, digits) : { A: [], b: [] };
  return (
    tail &&
    mapTableau(inTurn(field, [head, tail]), (entry) =>
      entry === 0n ? ZERO_COEFFICIENT : roundedCoefficient(field.approximate(entry, 0), digits),
    )
  );
}
