// Gauss, Radau and Lobatto methods, collocation on given nodes, and θ methods.
import { balls, type Ball } from "../../algebra/ball.js";
import { exactCoefficient, parseCoefficient, roundedCoefficient, type Coefficient } from "../../algebra/coefficient.js";
import { bitsForDigits, equal, power } from "../../algebra/field.js";
import { closedFormRoots } from "../../algebra/polynomial-system.js";
import { derivative, evaluate, monic, polynomials, type Polynomial } from "../../algebra/polynomial.js";
import { Rational } from "../../algebra/rational.js";
import { midpoint, narrow, realRoots } from "../../algebra/real-roots.js";
import { formatSurd, surds, type Surd } from "../../algebra/surd.js";
import { Tower } from "../../algebra/tower.js";
import { range, sortedBy } from "../../common/arrays.js";
import { at, checkWhole, InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { allValues, mapTableau, type Tableau } from "../../theory/one-step/tableau.js";
import { assumptionsOf, construct, orderOf, tableauAt, type Construction, type Rule } from "./construction.js";
import type { RungeKutta } from "./method.js";

interface QuadratureFamily {
  /** Whether 0, and whether 1, is a node. */
  readonly ends: readonly [left: 0 | 1, right: 0 | 1];
  readonly rule: Rule;
  readonly source: string;
}

export const QUADRATURE_FAMILIES: Readonly<Record<string, QuadratureFamily>> = {
  gauss: { ends: [0, 0], rule: "collocation", source: "Kuntzmann, 1961; Butcher, 1964" },
  "radau-i": { ends: [1, 0], rule: "collocation", source: "Butcher, 1964" },
  "radau-ia": { ends: [1, 0], rule: "adjoint", source: "Ehle, 1969" },
  "radau-ii": { ends: [0, 1], rule: "adjoint", source: "Butcher, 1964" },
  "radau-iia": { ends: [0, 1], rule: "collocation", source: "Ehle, 1969" },
  "lobatto-iii": { ends: [1, 1], rule: "last column", source: "Butcher, 1964" },
  "lobatto-iiia": { ends: [1, 1], rule: "collocation", source: "Ehle, 1969" },
  "lobatto-iiib": { ends: [1, 1], rule: "adjoint", source: "Ehle, 1969" },
  "lobatto-iiic": { ends: [1, 1], rule: "first column", source: "Chipman, 1971" },
};

/** Entries without a closed form are given to this many digits, unless more are asked for. */
const DEFAULT_DIGITS = 50;

const ring = polynomials(surds);
const linearFactor = (root: Surd) => [surds.neg(root), surds.one];

/** The (s − l − r)-th derivative of x^(s−r)·(x − 1)^(s−l), after Rodrigues. */
function nodePolynomial(stages: number, [left, right]: QuadratureFamily["ends"]): Polynomial<Surd> {
  const seed = ring.mul(
    power(ring, linearFactor(surds.zero), stages - right),
    power(ring, linearFactor(surds.one), stages - left),
  );
  return monic(
    surds,
    range(0, stages - left - right).reduce((p) => derivative(surds, p), seed),
  );
}

export function deriveQuadratureMethod(family: string, stages: number): RungeKutta {
  const { ends, rule, source } = QUADRATURE_FAMILIES[family];
  checkWhole("the number of stages", stages, limits.constructedStages, Math.max(1, ends[0] + ends[1]));
  const construction = construct(nodePolynomial(stages, ends), rule);
  const header = {
    kind: "runge-kutta",
    name: `${family}:${stages}`,
    source,
    claims: { order: orderOf(construction) },
  } as const;
  const nodes = closedFormNodes(construction.modulus);
  return nodes
    ? { ...header, ...exactTableau(construction, nodes) }
    : { ...header, construction, ...roundedTableau(construction, DEFAULT_DIGITS) };
}

function exactTableau(construction: Construction, nodes: readonly Surd[]): Tableau<Coefficient> {
  return mapTableau(
    tableauAt(surds, (x) => x, construction, nodes),
    (value) => exactCoefficient(value),
  );
}

/** Nodes that are symmetric about 1/2 solve an equation of half the degree in (x − 1/2)². */
function closedFormNodes(modulus: Polynomial<Surd>): Surd[] | undefined {
  const tower = new Tower();
  const centred = evaluate(
    ring,
    modulus.map((coefficient) => [coefficient]),
    linearFactor(surds.neg(Rational.HALF)),
  );
  const degree = modulus.length - 1;
  const isSymmetric = centred.every((coefficient, k) => (degree - k) % 2 === 0 || surds.isZero(coefficient));
  const equation = isSymmetric ? centred.filter((_, k) => (degree - k) % 2 === 0) : modulus;
  // Past its rational roots, the ends, an equation of higher degree is irreducible here.
  const { roots, complete } = equation.length <= 4 ? closedFormRoots(equation, tower) : { roots: [], complete: false };
  if (!complete) return undefined;
  const offsets = () => [
    ...roots.map((square) => tower.sqrt(square)!).flatMap((root) => [surds.neg(root), root]),
    ...(degree % 2 === 1 ? [surds.zero] : []),
  ];
  return sortedBy(isSymmetric ? offsets().map((offset) => surds.add(offset, Rational.HALF)) : roots, (node) =>
    surds.toNumber(node),
  );
}

/** Each entry is computed with an error bound, and the precision is raised until all its digits are certain. */
export function roundedTableau(construction: Construction, digits: number): Tableau<Coefficient> {
  const roots = realRoots(construction.modulus);
  for (let bits = bitsForDigits(digits) + 64 + 16 * roots.length; ; bits *= 2) {
    const field = balls(bits);
    const nodes = roots
      .map((root) => narrow(root, bits))
      .map((root) => field.around(midpoint(root), root.high.sub(root.low)));
    const enclosures = tableauAt(field, (x) => field.around(x), construction, nodes);
    const centre = (ball: Ball) => (field.isZero(ball) ? Rational.ZERO : field.approximate(ball, bits));
    const isCertain = (ball: Ball) =>
      field.radius(ball).log10() < (field.isZero(ball) ? -10 : centre(ball).log10()) - digits - 8;
    if (allValues(enclosures).every(isCertain))
      return mapTableau(enclosures, (ball) => roundedCoefficient(centre(ball), digits));
  }
}

function readExactly(texts: readonly string[], subject: string): Surd[] {
  const tower = new Tower();
  return texts.map((text) => {
    const { value, enclosed } = at({}, subject, () => parseCoefficient(text, tower));
    if (enclosed) throw new InputError(`${subject} must be a fraction, a decimal or a formula in square roots`);
    return value;
  });
}

export function deriveCollocation(texts: readonly string[]): RungeKutta {
  checkWhole("the number of nodes", texts.length, limits.constructedStages);
  const nodes = readExactly(texts, "a node");
  const repeated = nodes.find((node, i) => nodes.slice(0, i).some((earlier) => equal(surds, node, earlier)));
  if (repeated) throw new InputError(`the nodes must differ, but ${formatSurd(repeated)} stands twice`);
  const construction = construct(
    nodes.reduce((p: Polynomial<Surd>, node) => ring.mul(p, linearFactor(node)), ring.one),
    "collocation",
  );
  const name = `collocation:${nodes.map(formatSurd).join().replaceAll(" ", "")}`;
  return {
    kind: "runge-kutta",
    name,
    source: "collocation",
    claims: { order: assumptionsOf(construction).B },
    ...exactTableau(construction, nodes),
  };
}

/** y₁ = y + h·((1 − θ)·f(y) + θ·f(y₁)). */
export function deriveTheta(text: string): RungeKutta {
  const [theta] = readExactly([text], "θ");
  const b = [surds.sub(surds.one, theta), theta];
  const tableau = mapTableau({ A: [[surds.zero, surds.zero], b], b, c: [surds.zero, surds.one] }, (value) =>
    exactCoefficient(value),
  );
  const claims = { order: equal(surds, theta, Rational.HALF) ? 2 : 1 };
  return {
    kind: "runge-kutta",
    name: `theta:${formatSurd(theta).replaceAll(" ", "")}`,
    source: "the θ method",
    claims,
    ...tableau,
  };
}
