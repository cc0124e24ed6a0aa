// Element matrices by exact integration, and the stencils that they assemble into on a uniform mesh.
import { rationals, sum } from "../algebra/field.js";
import { factorial } from "../algebra/integers.js";
import { derivative, polynomials, type Polynomial } from "../algebra/polynomial.js";
import { Rational } from "../algebra/rational.js";
import { range, tabulate } from "../common/arrays.js";
import { checkWhole, InputError } from "../common/errors.js";
import { quoted } from "../common/words.js";
import type { MethodHeader } from "./method.js";

/** Newton and Cotes's weights, which lumping gives, are positive up to here. */
const HIGHEST_DEGREE = 7;

export interface FiniteElement extends MethodHeader {
  readonly kind: "element";
  /** P1 is on triangles or tetrahedra that share the cell's diagonal, and Q1 on the cell itself. */
  readonly shape: "P" | "Q";
  readonly degree: number;
  readonly dimension: number;
  readonly lumped: boolean;
}

/** The axes along which the test and the trial function are differentiated, if they are. */
export type Form = readonly [test: number | undefined, trial: number | undefined];

/** One element within the unit cell. Its nodes are in units of 1/degree. */
export interface Piece {
  readonly nodes: readonly (readonly number[])[];
  integral(form: Form, i: number, j: number): Rational;
}

export interface ElementRequest {
  /** "P1", "Q1", or in one dimension "P2", "P3" and so on. */
  readonly element: string;
  readonly dimension?: number;
  readonly lumped?: boolean;
}

export function deriveElement({ element, dimension = 1, lumped = false }: ElementRequest): FiniteElement {
  const [, letter, digits] = /^(?:([PQ])|lagrange:?)(\d+)$/i.exec(element.trim()) ?? [];
  if (!digits)
    throw new InputError(`${quoted(element)} is not an element; write P1, Q1, or in one dimension P2, P3 and so on`);
  const [shape, degree] = [letter?.toUpperCase() === "Q" ? ("Q" as const) : ("P" as const), Number(digits)];
  checkWhole("the dimension", dimension, 3);
  checkWhole("the degree", degree, HIGHEST_DEGREE);
  if (dimension > 1 && degree > 1) throw new InputError(`in ${dimension}D there are only P1 and Q1`);
  return { kind: "element", name: `${shape}${degree}`, shape, degree, dimension, lumped };
}

function lagrangeBasis(degree: number): Polynomial<Rational>[] {
  const ring = polynomials(rationals);
  const nodes = range(0, degree + 1);
  return nodes.map((i) =>
    nodes.reduce((p, j) => (j === i ? p : ring.mul(p, [Rational.of(-j, i - j), Rational.of(degree, i - j)])), ring.one),
  );
}

function tensorPiece({ degree, dimension }: FiniteElement): Piece {
  const basis = lagrangeBasis(degree);
  const nodes = tabulate((degree + 1) ** dimension, (n) =>
    tabulate(dimension, (axis) => Math.floor(n / (degree + 1) ** axis) % (degree + 1)),
  );
  const alongAxis = (form: Form, pair: readonly number[], axis: number) => {
    const [test, trial] = pair.map((n, k) =>
      form[k] === axis ? derivative(rationals, basis[nodes[n][axis]]) : basis[nodes[n][axis]],
    );
    return sum(
      rationals,
      polynomials(rationals)
        .mul(test, trial)
        .map((term, power) => term.div(Rational.of(power + 1))),
    );
  };
  return {
    nodes,
    integral: (form, i, j) =>
      range(0, dimension).reduce((product, axis) => product.mul(alongAxis(form, [i, j], axis)), Rational.ONE),
  };
}

function permutations(items: readonly number[]): number[][] {
  if (items.length === 0) return [[]];
  return items.flatMap((item, k) => permutations(items.toSpliced(k, 1)).map((rest) => [item, ...rest]));
}

/** Kuhn's simplex that walks from corner to corner along the axes in this order. */
function simplexPiece(path: readonly number[]): Piece {
  const d = path.length;
  const slope = (vertex: number, axis: number) => Number(path[vertex - 1] === axis) - Number(path[vertex] === axis);
  return {
    nodes: tabulate(d + 1, (vertex) => tabulate(d, (axis) => Number(path.indexOf(axis) < vertex))),
    integral([test, trial], i, j) {
      const plain = [test, trial].filter((axis) => axis === undefined).length;
      const factors = (test === undefined ? 1 : slope(i, test)) * (trial === undefined ? 1 : slope(j, trial));
      return Rational.of(factors * (plain === 2 && i === j ? 2 : 1), factorial(d + plain));
    },
  };
}

export function piecesOf(element: FiniteElement): Piece[] {
  const isTensor = element.shape === "Q" || element.dimension === 1;
  return isTensor ? [tensorPiece(element)] : permutations(range(0, element.dimension)).map(simplexPiece);
}

export const MASS: readonly Form[] = [[undefined, undefined]];
export const stiffnessForms = (dimension: number): Form[] => tabulate(dimension, (axis) => [axis, axis]);

/** The sum of the forms, on a cell of side 1. */
export function elementMatrix(piece: Piece, forms: readonly Form[], lumped = false): Rational[][] {
  const rows = piece.nodes.map((_, i) =>
    piece.nodes.map((_, j) =>
      sum(
        rationals,
        forms.map((form) => piece.integral(form, i, j)),
      ),
    ),
  );
  return lumped ? rows.map((row, i) => row.map((_, j) => (i === j ? sum(rationals, row) : Rational.ZERO))) : rows;
}

export interface Weight {
  readonly offset: readonly number[];
  readonly weight: Rational;
}

/** The row of the assembled matrix for a node that lies `position` nodes into its cell, for nodes 1 apart. */
export function assembled(element: FiniteElement, forms: readonly Form[], position = 0): Weight[] {
  const { degree, dimension } = element;
  const scale = Rational.of(degree).pow(dimension - forms[0].filter((axis) => axis !== undefined).length);
  const weights = new Map<string, Weight>();
  for (const piece of piecesOf(element)) {
    elementMatrix(piece, forms, element.lumped && forms === MASS).forEach((row, i) => {
      if (piece.nodes[i][0] % degree !== position) return;
      row.forEach((entry, j) => {
        const offset = piece.nodes[j].map((index, axis) => index - piece.nodes[i][axis]);
        weights.set(offset.join(), {
          offset,
          weight: entry.mul(scale).add(weights.get(offset.join())?.weight ?? Rational.ZERO),
        });
      });
    });
  }
  return [...weights.values()].filter(({ weight }) => !weight.isZero);
}
