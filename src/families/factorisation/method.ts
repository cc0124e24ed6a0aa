// The direct methods by name, such as lu:4 or qr:6,3. Without a size, a matrix gives it.
import { at, checkWhole, InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import type { MethodHeader } from "../../theory/method.js";

export const FACTORISATIONS = {
  lu: {
    values: "N",
    description: "LU with pivoting, determinant and inverse; with a matrix as the problem, for its pattern",
  },
  cholesky: { values: "N", description: "Cholesky's factor" },
  ldl: { values: "N", description: "LDLᵀ without pivoting" },
  qr: { values: "M,N", description: "QR by Householder's reflections, and least squares" },
  givens: { values: "M,N", description: "QR by Givens's rotations, and least squares" },
  eigen: { values: "N", description: "eigenvalues and eigenvectors of a symmetric matrix" },
  svd: { values: "M,N", description: "singular values and vectors, and least norm" },
  band: { values: "BELOW,ABOVE", description: "LU with pivoting for a band of any length" },
} as const;

export type Algorithm = keyof typeof FACTORISATIONS;

export interface Factorisation extends MethodHeader {
  readonly kind: "factorisation";
  readonly algorithm: Algorithm;
  /** The rows and the columns, or for a band its diagonals below and above. */
  readonly shape?: readonly number[];
}

const OTHER_NAMES: Readonly<Record<string, string>> = {
  ...{
    inverse: "lu",
    determinant: "lu",
    sparse: "lu",
    "sparse-lu": "lu",
    ldlt: "ldl",
    householder: "qr",
    eig: "eigen",
    eigh: "eigen",
  },
  ...{ banded: "band", tridiagonal: "band:1,1", thomas: "band:1,1" },
};

export const factorisationNames = (): string[] => [...Object.keys(FACTORISATIONS), ...Object.keys(OTHER_NAMES)];

export function factorisation(algorithm: Algorithm, given?: readonly number[]): Factorisation {
  if (!given) return { kind: "factorisation", name: algorithm, algorithm };
  const [rows, columns = rows] = given;
  const isSquare = FACTORISATIONS[algorithm].values === "N";
  if (given.length > 2 || given.length === 0 || (isSquare && rows !== columns))
    throw new InputError(`write ${algorithm}:${FACTORISATIONS[algorithm].values}`);
  for (const size of given)
    checkWhole(
      "the size",
      size,
      algorithm === "band" ? limits.denseSize : limits.denseSize ** 2,
      algorithm === "band" ? 0 : 1,
    );
  checkWhole("the number of entries", rows * columns, limits.denseSize ** 2, 0);
  if ((algorithm === "qr" || algorithm === "givens") && rows < columns)
    throw new InputError("it needs at least as many rows as columns; svd takes any shape");
  return {
    kind: "factorisation",
    name: `${algorithm}:${isSquare ? rows : `${rows},${columns}`}`,
    algorithm,
    shape: [rows, columns],
  };
}

/** Nothing, if the text names none. */
export function namedFactorisation(text: string): Factorisation | undefined {
  const [, name, values] = /^([^:]*)(?::(.*))?$/s.exec(text.toLowerCase())!;
  if (Object.hasOwn(OTHER_NAMES, name))
    return namedFactorisation(
      OTHER_NAMES[name].includes(":") || values === undefined ? OTHER_NAMES[name] : `${OTHER_NAMES[name]}:${values}`,
    );
  if (!Object.hasOwn(FACTORISATIONS, name)) return undefined;
  const sizes = values?.split(/[,x×]/).map((value) => (/^\s*\d+\s*$/.test(value) ? Number(value) : NaN));
  return at({}, name, () => factorisation(name as Algorithm, sizes?.some(Number.isNaN) ? [] : sizes));
}
