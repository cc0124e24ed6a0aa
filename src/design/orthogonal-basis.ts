// Polynomials with real coefficients that are orthonormal on a set of points, by Arnoldi's process. In that basis a
// stability polynomial of any degree has coefficients of modest size, where its powers would cancel to nothing.
import type { Complex } from "../algebra/complex.js";
import type { Field } from "../algebra/field.js";
import { polynomials, type Polynomial } from "../algebra/polynomial.js";
import { Rational } from "../algebra/rational.js";
import { addMultiple, dotProduct, scaleVector } from "../runtime/linear/vectors.js";

/** Values at points: the real part and then the imaginary part of each. */
function timesPoints(points: readonly Complex<number>[], values: Float64Array): Float64Array {
  const product = new Float64Array(values.length);
  points.forEach(({ re, im }, k) => {
    product[2 * k] = re * values[2 * k] - im * values[2 * k + 1];
    product[2 * k + 1] = re * values[2 * k + 1] + im * values[2 * k];
  });
  return product;
}

export class OrthogonalBasis {
  /** z·qⱼ = Σ columns[j][i]·qᵢ, for i up to j + 1. */
  private readonly columns: number[][] = [];

  constructor(points: readonly Complex<number>[], degree: number) {
    const basis = [new Float64Array(2 * points.length).map((_, k) => 1 - (k % 2))] as Float64Array[];
    for (let j = 0; j < degree; j++) {
      const next = timesPoints(points, basis[j]);
      const column = basis.map(() => 0);
      for (const i of [...basis.keys(), ...basis.keys()]) {
        const share = dotProduct(next, basis[i]) / points.length;
        column[i] += share;
        addMultiple(next, -share, basis[i]);
      }
      const length = Math.sqrt(dotProduct(next, next) / points.length);
      scaleVector(next, 1 / length);
      basis.push(next);
      this.columns.push([...column.map((share) => (Math.abs(share) < 1e-13 ? 0 : share)), length]);
    }
  }

  /** For each polynomial, its values at the points. */
  valuesAt(points: readonly Complex<number>[]): Float64Array[] {
    const basis = [new Float64Array(2 * points.length).map((_, k) => 1 - (k % 2))] as Float64Array[];
    for (const column of this.columns) {
      const next = timesPoints(points, basis.at(-1)!);
      basis.forEach((earlier, i) => column[i] !== 0 && addMultiple(next, -column[i], earlier));
      scaleVector(next, 1 / column.at(-1)!);
      basis.push(next);
    }
    return basis;
  }

  /** Each polynomial in powers of z. */
  inPowers<T>(field: Field<T>): Polynomial<T>[] {
    const ring = polynomials(field);
    const lift = (x: number) => field.from(Rational.fromNumber(x));
    const basis = [ring.one];
    for (const column of this.columns) {
      const rest = basis.reduce(
        (p, earlier, i) => ring.sub(p, ring.mul([lift(column[i])], earlier)),
        [field.zero, ...basis.at(-1)!],
      );
      basis.push(rest.map((x) => field.div(x, lift(column.at(-1)!))));
    }
    return basis;
  }
}
