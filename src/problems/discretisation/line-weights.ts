// Exact weights along one line, for unit spacing.
import { rationals } from "../../algebra/field.js";
import { solveLinear } from "../../algebra/linear.js";
import { Rational } from "../../algebra/rational.js";
import { range, tabulate } from "../../common/arrays.js";
import { cached } from "../../common/lazy.js";

/** A derivative at a position. */
type Sample = readonly [position: number, times: number];
export type LineWeights = readonly (readonly [position: number, weight: Rational])[];

const known = new Map<string, Rational[]>();

/** The weights of the samples that give `wanted` for every polynomial that the samples determine. */
function hermiteWeights(samples: readonly Sample[], wanted: Sample): Rational[] {
  const onPower = ([position, times]: Sample, power: number) =>
    power < times
      ? Rational.ZERO
      : range(power - times + 1, power + 1).reduce(
          (product, n) => product.mul(Rational.of(n)),
          Rational.fromNumber(position).pow(power - times),
        );
  return cached(known, [...samples, wanted].join(";"), () => {
    const matrix = samples.map((_, power) => samples.map((sample) => onPower(sample, power)));
    return solveLinear(
      rationals,
      matrix,
      samples.map((_, power) => onPower(wanted, power)),
    )!.solution;
  });
}

function onPositions(positions: readonly number[], times: number): LineWeights {
  const weights = hermiteWeights(
    positions.map((position) => [position, 0]),
    [0, times],
  );
  return positions.map((position, k) => [position, weights[k]] as const).filter(([, weight]) => !weight.isZero);
}

/** The narrowest of an even `order`. Staggered weights lie halfway between the whole positions. */
export function centralWeights(times: number, order: number, isStaggered: boolean): LineWeights {
  const count = isStaggered
    ? 2 * Math.floor(times / 2) + order
    : times === 0
      ? 1
      : 2 * Math.ceil(times / 2) + order - 1;
  return onPositions(
    tabulate(count, (k) => k - (count - 1) / 2),
    times,
  );
}

/** For a first derivative, leaning toward the side with this sign. */
export function upwindWeights(order: number, side: number): LineWeights {
  return onPositions(
    tabulate(order + 1, (k) => side * (Math.floor(order / 2) + 1 - k) + 0),
    1,
  );
}

/** The weights g of a flux with g(+½) − g(−½) equal to the derivative. They are for the point +½. */
export function interfaceWeights(derivative: LineWeights): LineWeights {
  const positions = derivative.map(([position]) => position);
  return range(Math.min(...positions) + 1, Math.max(...positions) + 1).map((position) => [
    position - 0.5,
    derivative.reduce((sum, [other, weight]) => (other >= position ? sum.add(weight) : sum), Rational.ZERO),
  ]);
}

/**
 * The value `layer` nodes beyond a side, from a polynomial of `degree`: the weights of the nodes from the side inward,
 * and then that of the outward slope.
 */
export function ghostWeights(degree: number, layer: number, usesSlope: boolean): Rational[] {
  const nodes = tabulate(usesSlope ? degree : degree + 1, (depth): Sample => [0 - depth, 0]);
  return usesSlope
    ? hermiteWeights([...nodes, [0, 1]], [layer, 0])
    : [...hermiteWeights(nodes, [layer, 0]), Rational.ZERO];
}
