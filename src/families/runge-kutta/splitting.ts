// Butcher's transformation. In a basis of eigenvectors of A⁻¹, the Newton system for s stages falls apart into one
// system of the problem's own size for each real eigenvalue, and a complex one for each conjugate pair.
import { complexes, complexRoots, improveRoots, modulus, type Complex } from "../../algebra/complex.js";
import type { OrderedField } from "../../algebra/field.js";
import {
  invert,
  mapMatrix,
  multiply,
  reversedCharacteristic,
  solveLinear,
  transpose,
  type Matrix,
} from "../../algebra/linear.js";
import { Rational } from "../../algebra/rational.js";
import { maximum, sortedBy } from "../../common/arrays.js";
import { Refusal } from "../../common/errors.js";

export interface Splitting<T> {
  /** One of each pair. A real one has one column of the basis, and a complex one two. */
  readonly eigenvalues: readonly Complex<T>[];
  /** T⁻¹A⁻¹ and T, for the basis T. */
  readonly toEigenbasis: Matrix<T>;
  readonly fromEigenbasis: Matrix<T>;
}

const SWEEPS = 60;
/** Eigenvalues closer than this, relative to their size, are repeated as far as a basis can tell. */
const LEAST_SEPARATION = 1e-3;
/** Past this, the transformation leaves no digits of a double. */
const WORST_CONDITION = 1e13;

/**
 * A matrix that is singular or has a repeated eigenvalue is replaced by one nearby. That is enough, as the splitting
 * only makes the matrix of a simplified Newton iteration.
 */
export function splitMatrix(field: OrderedField<bigint>, given: Matrix<bigint>, isRegular: boolean): Splitting<bigint> {
  const complex = complexes(field);
  const real = (re: bigint) => ({ re, im: 0n });
  const rounded = ({ re, im }: Complex<bigint>) => ({ re: field.toNumber(re), im: field.toNumber(im) });
  const size = maximum(given.flat().map((entry) => Math.abs(field.toNumber(entry))));

  for (const nudge of [...(isRegular ? [0] : []), 0.02, 0.07]) {
    const A = mapMatrix(given, (entry, i, j) =>
      i === j ? entry + field.from(Rational.fromNumber((nudge * size * (i + 1)) / given.length)) : entry,
    );
    const characteristic = reversedCharacteristic(field, A);
    const roots = complexRoots(characteristic.map((x) => field.toNumber(x))).map(({ re, im }) => ({
      re: field.from(Rational.fromNumber(re)),
      im: field.from(Rational.fromNumber(im)),
    }));
    for (let sweep = 0; sweep < SWEEPS; sweep++) improveRoots(complex, characteristic.map(real), roots);
    const isApart = (a: Complex<bigint>, b: Complex<bigint>) =>
      modulus(rounded(complex.sub(a, b))) > LEAST_SEPARATION * modulus(rounded(a));
    if (!roots.every((root, k) => roots.slice(0, k).every((other) => isApart(root, other)))) continue;

    const isReal = (root: Complex<bigint>) => !isApart(root, { re: root.re, im: -root.im });
    const chosen = sortedBy(
      roots.filter((root) => isReal(root) || root.im > 0n),
      (root) => Math.abs(rounded(root).im),
    );
    const columns = chosen.flatMap((root) => {
      // One step of inverse iteration, a hair away from the eigenvalue, is exact to the length of that hair.
      const near = complex.add(root, real(field.one >> 120n));
      const matrix = mapMatrix(A, (entry, i, j) =>
        complex.sub(real(i === j ? field.one : 0n), complex.mul(near, real(entry))),
      );
      const vector = solveLinear(
        complex,
        matrix,
        A.map((_, i) => complex.from(Rational.of(i * i + 7, 11))),
      )!.solution;
      const [largest] = sortedBy(vector, (entry) => -modulus(rounded(entry)));
      const scaled = vector.map((entry) => complex.div(entry, largest));
      return [scaled.map(({ re }) => re), ...(isReal(root) ? [] : [scaled.map(({ im }) => im)])];
    });
    const basis = transpose(columns);
    const toEigenbasis = invert(field, multiply(field, A, basis))!;
    if (maximum(toEigenbasis.flat().map((entry) => Math.abs(field.toNumber(entry)))) > WORST_CONDITION) break;
    return {
      eigenvalues: chosen.map((root) => ({ re: root.re, im: isReal(root) ? 0n : -root.im })),
      toEigenbasis,
      fromEigenbasis: basis,
    };
  }
  throw new Refusal(
    `the ${given.length} coupled stages of this method cannot be split accurately enough for doubles; use fewer`,
  );
}
