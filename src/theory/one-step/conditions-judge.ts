// Weighs residuals against what the tableau's digits can explain. The tolerance of a condition is its own
// sensitivity times the uncertainty of the entries, so it fits a 4-digit table and a 60-digit one alike.
import type { Coefficient } from "../../algebra/coefficient.js";
import { surds } from "../../algebra/surd.js";
import { maximum, sortedBy } from "../../common/arrays.js";
import type { Progress } from "../../common/progress.js";
import { type Precision, precisionOf } from "../precision.js";
import type { Tree } from "../trees/forest.js";
import { type Magnitude, magnitudeOf, Residuals } from "./residuals.js";
import { response, Sensitivity } from "./sensitivity.js";
import { allValues, flatten, mapTableau, type Tableau, toDoubles, type Weights } from "./tableau.js";
import type { Theory } from "./theory.js";

/** One condition. All figures but the residual's sign are logarithms to base 10. */
export interface Judgement {
  readonly tree: Tree;
  readonly residual: Magnitude;
  /** The residual over what rounding to the printed digits explains. */
  readonly tightExcess: number;
  /** The residual over what a careless computation explains. */
  readonly looseExcess: number;
  /** The relative change of the entries that would explain the residual. */
  readonly backwardError: number;
}

/** The conditions of one order, by the worst of them. Their examination stops at a clear failure. */
export interface Level extends Omit<Judgement, "tree" | "residual"> {
  readonly exact: boolean;
  readonly worstResidual: number;

  /** In the order of their trees. */
  readonly judged: readonly Judgement[];
}

/** Conditions are taken in batches. A gradient costs far more than a residual, so only the first and worst get one. */
const BATCH = 1024;
const JUDGED_IN_BATCH = 6;
const JUDGED_FIRST = 20;

/** The places resolved where nothing is rounded. What is smaller still is settled exactly. */
const PLACES_FOR_EXACT = 30;

export class ConditionsJudge {
  readonly theory: Theory;
  readonly method: Tableau<Coefficient>;
  readonly precision: Precision;
  readonly residuals: Residuals;
  readonly sensitivity: Sensitivity;
  /** The uncertainty of each entry, in units of the typical last place. */
  readonly tight: Float64Array;
  private readonly loose: Float64Array;
  private readonly sizes: Float64Array;
  /** Whether exact arithmetic can still prove anything. */
  private mayBeExact: boolean;

  constructor(theory: Theory, method: Tableau<Coefficient>) {
    const coefficients = allValues(method);
    const precision = precisionOf(coefficients);
    const approximations = toDoubles(method);
    this.theory = theory;
    this.method = method;
    this.precision = precision;
    this.residuals = new Residuals(theory, method, Math.max(precision.places, PLACES_FOR_EXACT));
    this.sensitivity = new Sensitivity(theory, approximations);
    this.tight = flatten(mapTableau(method, (entry) => precision.tight(entry)));
    this.loose = flatten(mapTableau(method, (entry) => precision.loose(entry)));
    this.sizes = flatten(mapTableau(approximations, (entry) => Math.abs(entry)));
    this.mayBeExact = !coefficients.some(({ enclosed }) => enclosed);
  }

  /** A residual of sign 0 is proved to be zero. */
  residual(row: Weights, tree: Tree): Magnitude {
    const { residuals } = this;
    const approximate = residuals.approximate(row, tree);
    if (approximate.log > residuals.noise) return approximate;
    if (!this.mayBeExact) return { sign: approximate.sign || 1, log: residuals.noise };
    const exact = residuals.exact(row, tree);
    return surds.isZero(exact) ? { sign: 0, log: -Infinity } : magnitudeOf(exact);
  }

  /** The logarithms of a condition's two tolerances, and of its response to relative changes. */
  tolerances(row: Weights, tree: Tree, gradient = this.sensitivity.gradient(row, tree)) {
    const { digits, places } = this.precision;
    // Where the gradient vanishes, products of two roundings remain.
    const secondOrder = tree.order * this.sensitivity.scale(row, tree) * 10 ** -Math.min(digits ?? 0, 12);
    const relativeUnit = digits === undefined ? 0 : 10 ** (places - digits + 1);
    return {
      tight: Math.log10(response(gradient, this.tight) + secondOrder * relativeUnit) - places,
      loose: Math.log10(response(gradient, this.loose) + this.sensitivity.scale(row, tree) * Number.EPSILON),
      relative: Math.log10(response(gradient, this.sizes) + 1 / Number(tree.density)),
    };
  }

  level(row: Weights, trees: readonly Tree[], onProgress?: Progress): Level {
    const judged: Judgement[] = [];
    let worstResidual = -Infinity;
    for (let start = 0; start < trees.length; start += BATCH) {
      if (start > 0) onProgress?.(`conditions of order ${trees[0].order}`, start, trees.length);
      const unproved = trees
        .slice(start, start + BATCH)
        .map((tree) => ({ tree, residual: this.residual(row, tree) }))
        .filter(({ residual }) => residual.sign !== 0);
      worstResidual = maximum(
        unproved.map(({ residual }) => residual.log),
        worstResidual,
      );
      const first = unproved.splice(0, start === 0 ? JUDGED_FIRST : 0);
      const worst = sortedBy(
        unproved,
        ({ tree, residual }) => Math.log10(this.sensitivity.scale(row, tree)) - residual.log,
      );
      const chosen = [...first, ...worst.slice(0, JUDGED_IN_BATCH).sort((a, b) => a.tree.id - b.tree.id)];
      judged.push(...chosen.map(({ tree, residual }) => this.judge(row, tree, residual)));
      if (judged.some(({ tightExcess, looseExcess }) => tightExcess > 0 && looseExcess > 0)) break;
    }
    const worst = (key: "tightExcess" | "looseExcess" | "backwardError") => maximum(judged.map((item) => item[key]));
    const level = { tightExcess: worst("tightExcess"), looseExcess: worst("looseExcess") };
    // Rounded entries that only nearly meet a condition make an exact proof of the others pointless.
    if (judged.length > 0 && level.tightExcess <= 0) this.mayBeExact = false;
    return { ...level, backwardError: worst("backwardError"), exact: judged.length === 0, worstResidual, judged };
  }

  private judge(row: Weights, tree: Tree, residual: Magnitude): Judgement {
    const { tight, loose, relative } = this.tolerances(row, tree);
    const unresolved = this.precision.digits !== undefined && residual.log <= this.residuals.noise;
    return {
      tree,
      residual,
      tightExcess: unresolved ? -Infinity : residual.log - tight,
      looseExcess: residual.log - loose,
      backwardError: residual.log - relative,
    };
  }
}
