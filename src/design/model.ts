// A request as a problem of least squares under constraints. The symbolic layer's own algorithms write it, run on expressions.
import { dot, doubles } from "../algebra/field.js";
import { factorial } from "../algebra/integers.js";
import { Rational } from "../algebra/rational.js";
import { surds } from "../algebra/surd.js";
import { expressionsIn, Graph, isZero, type Expression } from "../expression/graph.js";
import { allEntries, allValues, entryOf } from "../theory/one-step/tableau.js";
import { stabilityFunction } from "../families/runge-kutta/analysis/stability.js";
import { readSettings } from "../families/runge-kutta/derive-explicit.js";
import { ElementaryWeights } from "../theory/trees/elementary-weights.js";
import { plainName } from "../families/runge-kutta/explicit-system.js";
import { stiffStages } from "../families/runge-kutta/extension/weight-space.js";
import { assumedZero, defects, type Assumptions } from "../families/runge-kutta/simplifying.js";
import { forest, type Tree } from "../theory/trees/forest.js";
import { convexityOf, formFor, Unknowns, type Form } from "./forms.js";
import type { DesignRequest } from "./request.js";
import { coefficientsOf } from "./request.js";
import { aStabilityBounds, imaginaryBounds, realBounds } from "./stability-bounds.js";
import { valuesIn } from "./tape.js";

export const DEFAULT_MAX_COEFFICIENT = 20;
/** Bounds are kept with this much to spare, which is the room for rounding to fractions. */
const SPARE = 1e-4;
/** A usable estimate of unit length: above the method's own error, seen in a quadrature, and not swamped one order up. */
const ESTIMATOR = { leastRatio: 3, leastQuadratureShare: 0.002, mostGrowth: 2 };
/** Being bounded on stiff components leaves less choice. */
const BOUNDED_ESTIMATOR = { ...ESTIMATOR, leastRatio: 0.5, mostGrowth: 8 };

/** Under assumptions the error hardly feels this node, and a search would take it to 0 for the last thousandth. */
const LEAST_SECOND_NODE = Rational.of(1, 100);
/** Bits of a surd that a fixed entry keeps. */
const SETTING_BITS = 2400;

export class DesignModel {
  readonly graph = new Graph();
  readonly unknowns = new Unknowns(this.graph);
  readonly request: DesignRequest;
  readonly tableau: Form["tableau"];
  /** What is maximised, if anything is. */
  readonly extent: Expression | undefined;
  /** Their squares are minimised. */
  readonly objective: readonly Expression[];
  readonly equalities: Expression[] = [];
  /** Not positive. Those of `sharp` may be met with nothing to spare, and hold exactly in the result. */
  readonly bounds: Expression[] = [];
  readonly sharp: Expression[] = [];
  /** Fixes the scale of the embedded weights, which is chosen afterwards. */
  readonly scaling: Expression[] = [];
  /** Assumptions that a solution may meet unasked. Newton's method needs to be told of those. */
  readonly hints: readonly Expression[];
  private readonly weights: ElementaryWeights<Expression>;

  constructor(request: DesignRequest, assumptions: Assumptions) {
    const { graph, unknowns } = this;
    const { structure, stages, order, maximize, minSsp, stageOrder } = request;
    const field = expressionsIn(graph);
    const bound = {
      ssp: structure === "explicit" ? stages - order + 1 : 2 * stages,
      "real-stability": (2 * stages ** 2) / order,
      "imaginary-stability": stages,
    };
    this.request = request;
    this.extent =
      maximize && unknowns.add((random) => (bound[maximize] * (0.5 + random())) / (maximize === "ssp" ? 2 : 5));
    const radius =
      maximize === "ssp" ? this.extent : minSsp === undefined ? undefined : graph.constant(minSsp * (1 + SPARE));
    const { tableau, convexity } = formFor(graph, unknowns, request, radius);
    this.tableau = tableau;
    this.weights = new ElementaryWeights(field, tableau.A, { rowSums: tableau.c });

    const weight = this.weights.weightedBy(tableau.b);
    const defect = (tree: Tree) =>
      graph.sub(graph.mul(graph.constant(Rational.of(tree.density)), weight(tree)), graph.one);
    const errors = forest
      .ofOrder(order + 1)
      .map((tree) =>
        graph.mul(graph.constant(Rational.of(factorial(order + 1), tree.density * tree.symmetry)), defect(tree)),
      );
    this.objective = this.extent
      ? [graph.div(graph.sub(this.extent, graph.constant(2 * bound[maximize!])), graph.constant(bound[maximize!]))]
      : errors;
    this.equalities.push(
      ...forest.upTo(order).map(defect),
      ...assumedZero(field, tableau, assumptions, request),
      ...this.settings(),
    );
    const source = defects(field, tableau);
    const levels = [1, 2, 3].map(() => source.next().value);
    if ((stageOrder ?? (structure === "esdirk" && order > 2 ? 2 : 1)) > 1) this.equalities.push(...levels[1].C);
    this.hints = [
      ...allValues(tableau),
      ...levels.flatMap(({ C, D }) => [...C, ...D]),
      ...tableau.c.map((node) => graph.sub(node, graph.one)),
      ...assumedZero(field, tableau, { C: 3 }, request),
    ];

    if (radius)
      this.sharp.push(
        ...(convexity ?? convexityOf(field, tableau, radius)).filter((x) => !isZero(x)).map((x) => graph.neg(x)),
      );
    if (this.extent) this.bounds.push(graph.sub(graph.constant(0.01), this.extent));
    this.boundCoefficients(radius !== undefined);
    this.boundStability();
    if (request.embeddedOrder) this.addEstimator(request.embeddedOrder, errors);
  }

  /** The principal error norm, or what is maximised. */
  figureOf(x: Float64Array): number {
    const values = valuesIn(doubles, this.unknowns.symbols, [...x], this.extent ? [this.extent] : this.objective);
    return this.extent ? values[0] : Math.hypot(...values) / Number(factorial(this.request.order + 1));
  }

  private settings(): Expression[] {
    const { graph, tableau, request } = this;
    const entries = allEntries(tableau).filter((entry) => !isZero(entryOf(tableau, entry)));
    const { gamma, ...named } = request.set ?? {};
    const set = gamma === undefined ? named : { ...named, a22: gamma };
    return [...readSettings(entries.map(plainName), set)].map(([position, value]) =>
      graph.sub(entryOf(tableau, entries[position]), graph.constant(surds.approximate(value, SETTING_BITS))),
    );
  }

  private boundCoefficients(isSsp: boolean): void {
    const { graph, tableau, request } = this;
    const { structure, maxCoefficient = isSsp ? undefined : DEFAULT_MAX_COEFFICIENT, anyNodes, set = {} } = request;
    for (const entry of maxCoefficient ? new Set(allValues(tableau)) : []) {
      const share = graph.div(entry, graph.constant(maxCoefficient!));
      // A node at 1 must pass a bound of 1.
      const isNode = tableau.c.includes(entry) && maxCoefficient! >= 1;
      if (entry.op !== "constant")
        this.bounds.push(graph.sub(graph.mul(share, share), graph.constant(isNode ? 1 + 1e-9 : 1 - SPARE)));
    }
    if (structure !== "explicit") this.bounds.push(graph.sub(graph.constant(0.02), tableau.A.at(-1)!.at(-1)!));
    if (structure !== "explicit" || anyNodes || isSsp) return;
    tableau.c.forEach((node, i) => {
      if (node.op !== "constant" && !Object.hasOwn(set, `c${i + 1}`))
        this.sharp.push(
          graph.sub(i === 1 ? graph.constant(LEAST_SECOND_NODE) : graph.zero, node),
          graph.sub(node, graph.one),
        );
    });
  }

  private boundStability(): void {
    const { graph, tableau, request, extent } = this;
    const { structure, stages, order, maximize, polynomial, minRealStability, minImaginaryStability, lStable } =
      request;
    const field = expressionsIn(graph);
    const degree = stages - (structure === "esdirk" || request.fsal ? 1 : 0);
    const full = stabilityFunction(field, tableau);
    if (structure === "explicit") {
      const R = full.numerator.slice(0, degree + 1);
      const lengths = (least: number | undefined, goal: string) => [
        ...(least ? [graph.constant(least)] : []),
        ...(maximize === goal ? [extent!] : []),
      ];
      for (const length of lengths(minRealStability, "real-stability"))
        this.bounds.push(...realBounds(graph, R, order, length));
      for (const length of lengths(minImaginaryStability, "imaginary-stability"))
        this.bounds.push(...imaginaryBounds(graph, R, order, length));
      const wanted = polynomial && coefficientsOf(polynomial, order);
      R.forEach((coefficient, k) => {
        const value = wanted && (wanted[k] ?? Rational.ZERO);
        if (value && k > order)
          this.equalities.push(
            graph.div(
              graph.sub(coefficient, graph.constant(value)),
              graph.constant(value.isZero ? Rational.of(1, factorial(k)) : value),
            ),
          );
      });
      return;
    }
    // Stiff accuracy already makes the highest coefficient vanish.
    const gamma = tableau.A.at(-1)!.at(-1)!;
    const top = stages - (tableau.b === tableau.A.at(-1) ? 1 : 0);
    const kept = Math.min(top, degree - (lStable ? 1 : 0));
    const vanishing = full.numerator.slice(kept + 1, top + 1);
    this.equalities.push(
      ...vanishing.map((coefficient) => graph.div(coefficient, graph.pow(gamma, graph.constant(degree)))),
    );
    const R = { numerator: full.numerator.slice(0, kept + 1), denominator: full.denominator.slice(0, degree + 1) };
    // At the highest order of one implicit stage, |R| is 1 on the whole axis.
    if ((maximize !== "ssp" || lStable) && 2 * degree > order)
      this.bounds.push(...aStabilityBounds(graph, R, order, gamma));
  }

  private addEstimator(order: number, errors: readonly Expression[]): void {
    const { graph, unknowns, tableau, request } = this;
    const wanted = request.structure === "esdirk" ? BOUNDED_ESTIMATOR : ESTIMATOR;
    const difference = tableau.b.map(() => unknowns.add((random) => random() - 0.5));
    const weight = this.weights.weightedBy(difference);
    const norm = (values: readonly Expression[]) =>
      graph.call("sqrt", graph.sum(values.map((value) => graph.mul(value, value))));
    const errorsOf = (k: number) =>
      forest
        .ofOrder(k)
        .map((tree) =>
          graph.mul(graph.constant(Rational.of(factorial(request.order + 1), tree.symmetry)), weight(tree)),
        );
    const [leading, next] = [errorsOf(order + 1), errorsOf(order + 2)];
    const times = (factor: number, value: Expression) => graph.mul(graph.constant(factor), value);
    this.equalities.push(
      ...forest.upTo(order).map((tree) => graph.mul(graph.constant(Rational.of(tree.density)), weight(tree))),
    );
    if (request.structure === "esdirk")
      this.equalities.push(dot(expressionsIn(graph), difference, stiffStages(expressionsIn(graph), tableau.A)));
    this.scaling.push(graph.sub(graph.sum(difference.map((x) => graph.mul(x, x))), graph.one));
    this.bounds.push(
      graph.sub(times(wanted.leastRatio, norm(errors)), norm(leading)),
      times(100, graph.sub(times(wanted.leastQuadratureShare, norm(leading)), norm(leading.slice(0, 1)))),
      graph.sub(norm(next), times(wanted.mostGrowth, norm(leading))),
    );
  }
}
