// The weights that are fixed by their number alone: those of Adams, of the backward differences, and of stencils of the
// highest order.
import { dot, rationals } from "../algebra/field.js";
import { factorial } from "../algebra/integers.js";
import { Rational } from "../algebra/rational.js";
import { range, tabulate } from "../common/arrays.js";
import { cached } from "../common/lazy.js";
import { numberTerm, ONE_TERM, Term, terms, ZERO_TERM } from "../formats/source/terms.js";
import { MULTISTEP_WORDS, STENCIL_WORDS } from "./names.js";
import { type Draft, padded } from "./reading.js";

export interface Known {
  readonly description: string;
  readonly weights: readonly number[];
  readonly order: number;
  readonly words: RegExp;
  readonly firstOffset?: number;
  draft(row: readonly Term[]): Draft;
}

const HIGHEST_DERIVATIVE = 4;

/** The weights w with Σ w·xᵏ = moment(k), from the coefficients of Lagrange's polynomials. */
function weightsFor(points: readonly Rational[], moment: (power: number) => Rational): number[] {
  return points.map((point) => {
    let basis = [Rational.ONE];
    for (const other of points.filter((own) => own !== point))
      basis = [...basis, Rational.ZERO].map((own, k) =>
        (basis[k - 1] ?? Rational.ZERO).sub(own.mul(other)).div(point.sub(other)),
      );
    return dot(
      rationals,
      basis,
      basis.map((_, power) => moment(power)),
    ).toNumber();
  });
}

const derivative = (order: number) => (power: number) => Rational.of(power === order ? factorial(order) : 0);
const zeros = (length: number) => padded([], length);

function multisteps(length: number): Known[] {
  const past = (newest: number, size = length) => tabulate(size, (k) => Rational.of(newest - size + 1 + k));
  const mean = (power: number) => Rational.of(1, power + 1);
  const step = (size: number) => [...zeros(size - 2), terms.neg(ONE_TERM), ONE_TERM];
  const [differences, longer] = [length, length + 1].map((size) => weightsFor(past(0, size), derivative(1)));
  const implicit = (size: number, weight: Term) => [...zeros(size - 1), weight];
  /** The weight of f that makes the others consistent. */
  const slopeFor = (alpha: readonly Term[]) =>
    dot(
      terms,
      alpha,
      alpha.map((_, j) => numberTerm(j)),
    );
  const backward = (alpha: readonly Term[]) => ({ alpha, beta: implicit(alpha.length, slopeFor(alpha)) });
  const oldestFirst: Omit<Known, "words">[] = [
    {
      description: "an Adams-Bashforth method",
      weights: weightsFor(past(0), mean),
      order: length,
      draft: (row) => ({ alpha: step(length + 1), beta: [...row, ZERO_TERM] }),
    },
    {
      description: "an Adams-Moulton method",
      weights: weightsFor(past(1), mean),
      order: length,
      draft: (row) => ({ alpha: step(length), beta: row }),
    },
    ...(length > 7 || length < 3 ? [] : [1, differences.at(-1)!]).map((lead) => ({
      description: "a backward difference formula",
      weights: differences.map((own) => own / lead),
      order: length - 1,
      draft: backward,
    })),
    ...(length > 6 ? [] : [-1, 1]).map((sign) => ({
      description: "a backward difference formula, without that of the newest value",
      weights: longer.slice(0, -1).map((own) => (sign * own) / longer.at(-1)!),
      order: length,
      draft: (row: readonly Term[]) => backward([...row.map((own) => (sign < 0 ? terms.neg(own) : own)), ONE_TERM]),
    })),
  ];
  return oldestFirst.flatMap((known) => [
    {
      ...known,
      words: MULTISTEP_WORDS,
      description: `${known.description}, newest first`,
      weights: known.weights.toReversed(),
      draft: (row) => known.draft(row.toReversed()),
    },
    { ...known, words: MULTISTEP_WORDS, description: `${known.description}, oldest first` },
  ]);
}

function stencils(length: number): Known[] {
  function known(
    order: number,
    points: readonly Rational[],
    kept: readonly number[],
    whole: (row: readonly Term[]) => readonly Term[],
    what: string,
  ): Known {
    const weights = weightsFor(points, derivative(order));
    const isCentred = points[0].add(points.at(-1)!).isZero;
    const accuracy = points.length - order + Number(isCentred && (points.length - order) % 2 === 1);
    return {
      description: `${what} for the derivative of order ${order}, on the points from ${points[0].toString()} to ${points.at(-1)!.toString()}`,
      weights: kept.map((k) => weights[k]),
      order: accuracy,
      words: STENCIL_WORDS,
      firstOffset: points[kept[0]].toNumber(),
      draft: (row) => ({
        kind: "stencil",
        operator: `u_${"x".repeat(order)}`,
        weights: Object.fromEntries(whole(row).map((weight, k) => [points[k].toString(), weight])),
      }),
    };
  }
  const from = (twiceFirst: number, size: number) => tabulate(size, (k) => Rational.of(twiceFirst + 2 * k, 2));
  const mirror = (row: readonly Term[], order: number) =>
    row.toReversed().map((own) => (order % 2 === 1 ? terms.neg(own) : own));
  const starts = [
    ...new Set([1 - length, ...(length > 9 ? [0, 2 - 2 * length] : range(0, length).map((k) => -2 * k))]),
  ];
  return range(1, HIGHEST_DERIVATIVE + 1).flatMap((order) => [
    ...(length > order
      ? starts.map((start) => known(order, from(start, length), range(0, length), (row) => row, "a stencil"))
      : []),
    // Of a centred stencil, often only one side is listed.
    ...(order === 1 && length < 12
      ? [
          known(
            1,
            from(-2 * length, 2 * length + 1),
            range(length + 1, 2 * length + 1),
            (row) => [...mirror(row, 1), ZERO_TERM, ...row],
            "one side of a stencil",
          ),
          known(
            1,
            from(1 - 2 * length, 2 * length),
            range(length, 2 * length),
            (row) => [...mirror(row, 1), ...row],
            "one side of a stencil",
          ),
        ]
      : []),
    ...(order === 2 && length < 12
      ? [
          known(
            2,
            from(2 - 2 * length, 2 * length - 1),
            range(length - 1, 2 * length - 1),
            (row) => [...mirror(row.slice(1), 2), ...row],
            "one side of a stencil",
          ),
        ]
      : []),
  ]);
}

const byLength = new Map<number, Known[]>();

export const knownWeights = (length: number) =>
  cached(byLength, length, () => [...multisteps(length), ...stencils(length)]);
