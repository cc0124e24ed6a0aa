// Decides the order of one row of weights from its conditions, order by order.
import { maximum, range } from "../../common/arrays.js";
import { InputError } from "../../common/errors.js";
import { lazy } from "../../common/lazy.js";
import { limits } from "../../common/limits.js";
import type { Progress } from "../../common/progress.js";
import { bushyTree, type Forest, type Tree } from "../trees/forest.js";
import type { ConditionsJudge, Judgement, Level } from "./conditions-judge.js";
import { holdJointly } from "./joint-test.js";
import type { Weights } from "./tableau.js";

export interface OrderVerdict {
  readonly order: number;
  /** Whether the conditions up to `order` hold with no rounding. */
  readonly exact: boolean;
  /** log₁₀ of their largest residual. */
  readonly worstResidual: number;
  /** log₁₀ of how far they go past what the printed digits explain. */
  readonly excess: number;
  /** Set if the next order fails by so little that the digits hardly tell. */
  readonly uncertain: boolean;
  /** Conditions of the next order that fail. */
  readonly failures: readonly Judgement[];
}

export interface OrderMeasurement {
  /** Allows only for rounding to the printed digits. */
  readonly strict: OrderVerdict;
  /** Also allows for digits that are printed but wrong, and for fractions that only approximate. */
  readonly lenient: OrderVerdict;
}

/** The jump in backward error, in powers of ten, that tells conditions which fail from those held to few digits. */
const CLEAR_GAP = 3;
const FAINT_GAP = 1.5;
/** log₁₀ of a residual that is smaller than any that a tuned method leaves in its leading error. */
const SMALLEST_ERROR_CONSTANT = -9;
const ROUNDING_OF_DOUBLES = -13;

const UNEXAMINED: Level = {
  tightExcess: Infinity,
  looseExcess: Infinity,
  backwardError: Infinity,
  worstResidual: 0,
  exact: false,
  judged: [],
};

export interface MeasureOptions {
  /** Looks no further than this order. */
  readonly cap?: number;
  readonly onProgress?: Progress;
}

/** Up to this order, trees are too few to be worth avoiding. */
const ALWAYS_BY_TREES = 8;

export function measureOrder(
  judge: ConditionsJudge,
  row: Weights,
  { cap, onProgress }: MeasureOptions = {},
): OrderMeasurement {
  const byQuadrature = lazy(() => judge.theory.followsFromQuadrature?.(judge.method, row));
  const treesOf = (order: number) =>
    order > ALWAYS_BY_TREES && byQuadrature() ? [bushyTree(order)] : treesWithinLimit(judge.theory.forest, order);
  function levelOf(order: number): Level {
    const level = judge.level(row, treesOf(order), onProgress);
    const failsJointly = !level.exact && level.tightExcess <= 0 && !holdJointly(judge, row, order);
    return failsJointly ? { ...level, tightExcess: 1 } : level;
  }
  return measureLevels(judge.theory.orderBound(judge.method), levelOf, cap);
}

function treesWithinLimit(forest: Forest, order: number): readonly Tree[] {
  if (forest.count(order) <= limits.checkedConditions) return forest.ofOrder(order);
  throw new InputError(
    `the order is at least ${order - 1}, and going further takes more than ${limits.checkedConditions} conditions`,
  );
}

/** `levelOf` is asked for order after order until one clearly fails, which by `bound` one must. */
function measureLevels(bound: number, levelOf: (order: number) => Level, cap = Infinity): OrderMeasurement {
  const levels: Level[] = [];
  const plausible = ({ tightExcess, looseExcess }: Level) => tightExcess <= 0 || looseExcess <= 0;
  do levels.push(levels.length < cap ? levelOf(levels.length + 1) : UNEXAMINED);
  while (plausible(levels.at(-1)!) && levels.length <= bound);

  const worst = (order: number, figure: (level: Level) => number) => maximum(levels.slice(0, order).map(figure));
  const gapAfter = (order: number) => levels[order].backwardError - worst(order, (level) => level.backwardError);
  const lastWhere = (holds: (level: Level) => boolean) =>
    levels.findIndex((level, index) => !holds(level) || index === levels.length - 1);
  const verdict = (order: number): OrderVerdict => {
    const next = levels[order].judged;
    const failing = (key: "looseExcess" | "tightExcess") =>
      next.filter((item) => item[key] > 0 && item.tightExcess > 0);
    return {
      order,
      exact: levels.slice(0, order).every((level) => level.exact),
      worstResidual: worst(order, (level) => level.worstResidual),
      excess: worst(order, (level) => level.tightExcess),
      uncertain: gapAfter(order) < FAINT_GAP && worst(order, (level) => level.worstResidual) > SMALLEST_ERROR_CONSTANT,
      failures: [failing("looseExcess"), failing("tightExcess")].find((found) => found.length > 0) ?? next,
    };
  };

  const exactOrder = lastWhere((level) => level.exact);
  const tightOrder = lastWhere((level) => level.tightExcess <= 0);
  // Short decimals that meet several conditions exactly were not rounded, so their tolerance proves nothing more.
  const strictOrder = exactOrder >= 3 && gapAfter(tightOrder) < CLEAR_GAP ? exactOrder : tightOrder;
  let lenientOrder = levels.length - 1;
  // Once many conditions hold to all the digits printed, the next ones are not merely computed carelessly.
  const isCareless = (order: number) =>
    (strictOrder < 4 || worst(order, (level) => level.worstResidual) < SMALLEST_ERROR_CONSTANT) &&
    !range(4, order).some((lower) => endsAt(lower, order));
  /** Conditions that hold to 34 digits and then to 8 mark the end of the order, however small the error constant is. */
  function endsAt(lower: number, order: number): boolean {
    const [gap, residual] = [gapAfter(lower), levels[lower].worstResidual];
    const isWider = residual > ROUNDING_OF_DOUBLES && Number.isFinite(gap) && gap > 2 * gapAfter(order);
    return gap >= 2 * CLEAR_GAP && (residual > SMALLEST_ERROR_CONSTANT || isWider);
  }
  while (lenientOrder > strictOrder && !(gapAfter(lenientOrder) >= CLEAR_GAP && isCareless(lenientOrder)))
    lenientOrder--;
  return { strict: verdict(strictOrder), lenient: verdict(lenientOrder) };
}
