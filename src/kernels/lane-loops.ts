// The two stepping loops of an ensemble, written for one member. Passes spread them over lanes. The controller is that
// of the runtime's `StepControl`, without branches.

import { Builder, through } from "../ir/builder.js";
import { DOUBLES, FALSE, literal, operation, type Routine, TRUE, type Value, variable } from "../ir/nodes.js";
import { expandFunctions } from "../ir/passes/expand-functions.js";
import { hoist } from "../ir/passes/hoist.js";
import { LANE_CELLS } from "../runtime/ensemble/bank.js";
import {
  LOG2_GREATEST_FACTOR,
  LOG2_LEAST_FACTOR,
  LOG2_NEGLIGIBLE_ERROR,
  LOG2_SAFETY,
} from "../runtime/ode/step-control.js";
import type { Model } from "./model.js";
import { type FusibleStep, Fusion } from "./shapes.js";

const CELLS = variable("cells", DOUBLES);

export interface LaneMethod {
  readonly model: Model;
  readonly step: FusibleStep;
  readonly order: number;
  /** Absent if it has no estimate, and steps are doubled. */
  readonly estimateOrder: number | undefined;
  readonly isImplicit: boolean;
}

/** A member's cells, as src/runtime/ensemble/bank.ts lays them out. */
class Member {
  readonly b = new Builder();
  readonly fusion: Fusion;
  readonly now: Value;
  private readonly size: number;

  constructor(model: Model) {
    const { b } = this;
    this.size = model.size;
    this.fusion = new Fusion(model, variable("constants", DOUBLES));
    this.fusion.homes.set(this.fusion.constants, { name: (k) => model.constantName(k), isVisible: () => false });
    this.fusion.homes.set(CELLS, { name: (k) => `cell${k}`, isVisible: () => true });
    b.fill(this.fusion.constants, model.constants.length, (k) => this.vector(4, k));
    this.now = this.point();
  }

  cell(name: keyof typeof LANE_CELLS): Value {
    return CELLS.at(LANE_CELLS[name]);
  }

  /** A component of the state, the slope, rtol, atol or the constants. */
  vector(which: number, k: Value): Value {
    return CELLS.at(k.plus(LANE_CELLS.state + which * this.size));
  }

  point(t?: Value): Value {
    const point = this.fusion.point("%", "slope_%", "t");
    if (t) this.b.set(point.field("t"), t);
    return point;
  }

  each(write: (k: Value) => void): void {
    this.b.each(0, this.size, write);
  }

  finished(name: string, parameters: readonly Value[]): Routine {
    return through(this.fusion.fuse({ name, parameters, returns: "void", body: this.b.body }), expandFunctions);
  }
}

/** march(cells, count): that many steps. A step that is not sound spoils the state, so that the member is run again. */
export function marchLoop({ model, step }: LaneMethod): Routine {
  const member = new Member(model);
  const { b, fusion, now } = member;
  const [count, h, steps] = [variable("count", "i32"), member.cell("size"), member.cell("steps")];
  b.each(0, count, () => {
    b.set(now.field("t"), member.cell("t").plus(steps.times(h)));
    member.each((k) => b.set(now.field("y").at(k), member.vector(0, k)));
    const next = member.point(now.field("t").plus(h));
    fusion.evaluate(b, now, "");
    const isSound = step.write(b, { t: now.field("t"), h, from: now, to: next }, fusion) ?? TRUE;
    member.each((k) => b.set(member.vector(0, k), isSound.choose(next.field("y").at(k), NaN)));
    b.add(steps, 1);
  });
  return through(member.finished("march", [CELLS, count]), hoist);
}

/** To within 0.05, which is all that a step size needs. A NaN counts as huge. */
function roughLog2(b: Builder, given: Value): Value {
  const x = b.let("x", literal(1e300).cappedAt(given).raisedTo(1e-300));
  const power = b.let("power", operation("exponent", x));
  return power.plus(x.times(operation("powerOfTwo", power.negated())).minus(0.957));
}

function roughExp2(b: Builder, x: Value): Value {
  const power = b.let("power", operation("floor", x));
  const fraction = b.let("fraction", x.minus(power));
  return operation("powerOfTwo", power).times(fraction.times(fraction.scaled(0.34344).plus(0.65656)).plus(1));
}

/** A step to `next`, with its error and the slope there. Returns whether it is sound. */
function writeAttempt(member: Member, { step, estimateOrder }: LaneMethod, next: Value, error: Value): Value {
  const { b, fusion, now } = member;
  function stepTo(from: Value, to: Value, estimate?: Value): Value {
    const t = from.field("t");
    const isSound =
      step.write(b, { t, h: b.let("h", to.field("t").minus(t)), from, to, error: estimate }, fusion) ?? TRUE;
    if (!step.endsWithSlope) fusion.evaluate(b, to, "");
    return isSound;
  }
  if (estimateOrder !== undefined) return stepTo(now, next, error);
  const [whole, middle] = [
    member.point(next.field("t")),
    member.point(now.field("t").plus(next.field("t").minus(now.field("t")).times(0.5))),
  ];
  const isSound = stepTo(now, whole).and(stepTo(now, middle)).and(stepTo(middle, next));
  member.each((k) => b.set(error.at(k), next.field("y").at(k).minus(whole.field("y").at(k))));
  return isSound;
}

/** Sets the next step size from the sum of the squares of the scaled errors. */
function writeControl(member: Member, method: LaneMethod, h: Value, squares: Value, isAccepted: Value): void {
  const { b } = member;
  const [size, previousError, previousSize, greatest] = (
    ["size", "previousLogError", "previousSize", "greatestLogFactor"] as const
  ).map((name) => member.cell(name));
  const exponent = 1 / (method.estimateOrder ?? method.order + 1);
  const logError = b.let("logError", roughLog2(b, squares).minus(Math.log2(method.model.size)).scaled(0.5));
  let wanted = isAccepted.choose(previousError.scaled(0.2 * exponent), 0).minus(logError.scaled(0.85 * exponent));
  if (method.isImplicit) {
    // Stiff solutions turn sharply, so a rising error is taken to go on rising. Before the first step the ratio is infinite.
    const trend = roughLog2(b, h.over(previousSize)).plus(previousError.minus(logError).scaled(exponent));
    wanted = isAccepted.choose(b.let("trend", trend).cappedAt(0), 0).minus(logError.scaled(exponent));
  }
  const capped = b.let("capped", b.let("wanted", wanted.plus(LOG2_SAFETY)).cappedAt(greatest));
  const logFactor = b.let("logFactor", capped.raisedTo(LOG2_LEAST_FACTOR));
  const proposed = b.let("proposed", h.times(roughExp2(b, logFactor)));
  // A step that was cut short to land on a time says nothing against the longer one that was planned.
  b.set(size, logFactor.below(0).choose(proposed, size.raisedTo(proposed)));
  b.set(greatest, isAccepted.choose(LOG2_GREATEST_FACTOR, 0));
  b.when(isAccepted, () => {
    b.set(previousError, logError.raisedTo(LOG2_NEGLIGIBLE_ERROR / (method.isImplicit ? 2 : 1)));
    if (method.isImplicit) b.set(previousSize, h);
  });
}

/** advance(cells): steps until a lane is at its target, has used up its attempts, or has a step that doubles cannot resolve. */
export function advanceLoop(method: LaneMethod): Routine {
  const member = new Member(method.model);
  const { b, fusion, now } = member;
  const [t, target, attemptsLeft, doubtsLeft] = (["t", "target", "attemptsLeft", "doubtsLeft"] as const).map((name) =>
    member.cell(name),
  );
  const allowed = () => member.cell("size").cappedAt(member.cell("maxStep"));
  const direction = b.let("direction", target.below(t).choose(-1, 1));
  const needsCare = b.let("needsCare", FALSE);
  b.while(operation("any", needsCare).not(), () => {
    const [size, remaining] = [b.let("size", allowed()), b.let("remaining", target.minus(t).abs())];
    // Two even steps are better than a full one and a sliver.
    const length = size.cappedAt(b.let("half", remaining.times(0.5)));
    const next = member.point(remaining.atMost(size).choose(target, t.plus(direction.times(length))));
    b.set(now.field("t"), t);
    member.each((k) => ["y", "dy"].forEach((field, which) => b.set(now.field(field).at(k), member.vector(which, k))));
    const error = fusion.keep(variable("error", DOUBLES), { "": "error_%" });
    const isSound = writeAttempt(member, method, next, error);

    const [sum, probe] = [b.let("sum", 0), b.let("probe", 0)];
    member.each((k) => {
      const [old, fresh] = [now, next].map((point) => b.let("size", point.field("y").at(k).abs()));
      const ratio = b.let(
        "ratio",
        error.at(k).over(member.vector(3, k).plus(member.vector(2, k).times(old.raisedTo(fresh)))),
      );
      b.add(sum, ratio.squared());
      b.add(probe, fresh.plus(next.field("dy").at(k)));
    });
    // Zero times the state and its slope lets an overflow show, which the ratio alone would hide.
    const squares = b.let("squares", isSound.choose(sum.plus(probe.scaled(0)), NaN));
    const isAccepted = b.let("isAccepted", squares.atMost(method.model.size));
    writeControl(member, method, b.let("length", next.field("t").minus(t).abs()), squares, isAccepted);
    b.when(isAccepted, () => {
      b.set(t, next.field("t"));
      member.each((k) =>
        ["y", "dy"].forEach((field, which) => b.set(member.vector(which, k), next.field(field).at(k))),
      );
    });
    b.add(member.cell("steps"), isAccepted.choose(1, 0));
    b.subtract(attemptsLeft, 1);
    const isTiny = allowed().below(
      t
        .abs()
        .scaled(4 * Number.EPSILON)
        .plus(1e-300),
    );
    b.set(needsCare, t.equals(target).or(attemptsLeft.below(1)).or(isTiny));
    if (isSound === TRUE) return;
    b.subtract(doubtsLeft, isSound.choose(0, 1));
    b.set(needsCare, needsCare.or(doubtsLeft.below(1)));
  });
  return member.finished("advance", [CELLS]);
}
