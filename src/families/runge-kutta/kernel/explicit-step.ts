// The one description of an explicit step, and the routines that are made of it.

import { Builder, routine, through } from "../../../ir/builder.js";
import { DOUBLES, FALSE, incremented, type Routine, sumOf, TRUE, type Value, variable } from "../../../ir/nodes.js";
import { hoist } from "../../../ir/passes/hoist.js";
import { ERROR, EVALUATIONS, FROM, intervalOf, POINT, THIS, TO } from "../../../kernels/contract.js";
import type { Model } from "../../../kernels/model.js";
import { type Frame, type FusibleStep, Fusion, onArrays } from "../../../kernels/shapes.js";
import { innerStages, scaledTerms, type Scheme, type Term } from "./scheme.js";

/** What differs between the shapes: where the stages live, and how a slope is computed. */
interface Workspace {
  /** Absent if it is known only as the step runs. */
  readonly size: number | undefined;
  /** The point of a stage, with its arrays. */
  stage(i: number): { point: Value; y: Value; dy: Value };
  evaluate(point: Value, stage: number): void;
}

function writeStep(b: Builder, scheme: Scheme, frame: Frame, workspace: Workspace): void {
  const { from, to, error } = frame;
  const last = scheme.stages.length - 1;
  const inner = innerStages(scheme, error !== undefined);
  const products = scaledTerms(b, frame.h, [
    ...inner.flatMap((i) => scheme.stages[i].terms),
    ...scheme.result,
    ...(scheme.error ?? []),
  ]);
  const [y, yNew] = [b.let("y", from.field("y")), b.let("yNew", to.field("y"))];
  const slopes = [b.let("k1", from.field("dy"))];
  if (scheme.endsOnLastStage) slopes[last] = b.let(`k${last + 1}`, to.field("dy"));
  const stages = inner.map((i) => {
    const own = workspace.stage(i);
    slopes[i] = b.let(`k${i + 1}`, own.dy);
    return { i, point: own.point, value: b.let("stage", own.y) };
  });
  const fill = (array: Value, terms: readonly Term[], sum: (products: Value[], k: Value) => Value) =>
    b.fill(array, workspace.size ?? array.length, (k) =>
      sum(
        products(terms, (j) => slopes[j].at(k)),
        k,
      ),
    );

  for (const { i, point, value } of stages) {
    b.heading(`Stage ${i + 1}`, `stage${i + 1}`);
    b.set(point.field("t"), scheme.stages[i].time(frame, to.field("t")));
    fill(value, scheme.stages[i].terms, (terms, k) => sumOf([y.at(k), ...terms]));
    workspace.evaluate(point, i);
  }
  b.heading(scheme.endsOnLastStage ? `Stage ${last + 1}, which is the result` : "The result", "finish");
  fill(yNew, scheme.result, (terms, k) => incremented(y.at(k), terms));
  if (scheme.endsOnLastStage) {
    workspace.evaluate(to, last);
    b.set(to.field("hasDerivative"), TRUE);
  }
  if (!error || !scheme.error) return;
  b.heading("Its error", "estimate");
  fill(error, scheme.error, sumOf);
}

const parametersOf = (scheme: Scheme) => [FROM, TO, ...(scheme.error ? [ERROR] : [])];

export const stagePoint = (i: number) => THIS.field(`point${i + 1}`, POINT);

/** Says that the interpolant's terms belong to an earlier step. */
const forgetInterpolant = (b: Builder) => b.set(THIS.field("hasInterpolant", "bool"), FALSE);

/** Without a `size`, the sums are loops. If `isShared`, the stages' arrays belong to the module. */
export function arrayMethods(
  scheme: Scheme,
  size: number | undefined,
  isShared: boolean,
  interpolates: boolean,
): Routine[] {
  const step = routine("step", parametersOf(scheme), (b) => {
    writeStep(
      b,
      scheme,
      { ...intervalOf(b), from: FROM, to: TO, error: ERROR },
      {
        size,
        stage: (i) => ({
          point: stagePoint(i),
          y: isShared ? variable("stageValue", DOUBLES) : stagePoint(i).field("y"),
          dy: isShared ? variable(`stageSlope${i + 1}`, DOUBLES) : stagePoint(i).field("dy"),
        }),
        evaluate: (point) => b.call(THIS.field("derivative"), [point]),
      },
    );
    b.heading("The interpolant");
    if (interpolates) forgetInterpolant(b);
  });
  return onArrays(step);
}

/** With `keepsSlopes`, they are also stored in the kernel's points, for an interpolant. */
export function fusibleStep(scheme: Scheme, keepsSlopes = false): FusibleStep {
  return {
    endsWithSlope: scheme.endsOnLastStage,
    evaluations: [innerStages(scheme).length + 1, innerStages(scheme, false).length + 1],
    write: (b, frame, fusion) =>
      writeStep(b, scheme, frame, {
        size: fusion.model.size,
        stage(i) {
          const names = { y: `%_${i + 1}`, dy: `k${i + 1}_%`, t: `t_${i + 1}` };
          const point = fusion.keep(b.let(`point${i + 1}`, stagePoint(i)), names, keepsSlopes ? ["dy"] : []);
          return { point, y: point.field("y"), dy: point.field("dy") };
        },
        evaluate: (point, i) => fusion.evaluate(b, point, `_${i + 1}`),
      }),
  };
}

export function fusedStep(scheme: Scheme, model: Model, interpolates: boolean): Routine {
  const b = new Builder();
  const fusion = new Fusion(model, b.let("constants", THIS.field("constants")));
  const count = scheme.stages.length;
  fusion.keep(FROM, { y: "%", dy: "k1_%" }, ["y", "dy"]);
  if (scheme.endsOnLastStage) fusion.keep(TO, { y: `%_${count}`, dy: `k${count}_%` }, ["y", "dy"]);
  const interval = intervalOf(b);
  if (interpolates) forgetInterpolant(b);
  b.add(EVALUATIONS, innerStages(scheme).length + Number(scheme.endsOnLastStage));
  fusibleStep(scheme, interpolates).write(b, { ...interval, from: FROM, to: TO, error: ERROR }, fusion);
  return fusion.fuse({ name: "step", parameters: parametersOf(scheme), returns: "void", body: b.body });
}

/** `count` equal steps, with the state in locals all the while. */
export function fusedMarch(scheme: Scheme, model: Model): Routine {
  const b = new Builder();
  const fusion = new Fusion(model, b.let("constants", THIS.field("constants")));
  const [count, step] = [variable("count", "i32"), fusibleStep(scheme)];
  const start = b.let("start", FROM.field("t"));
  const h = b.let("h", TO.field("t").minus(start).over(count));
  const [now, next] = [fusion.point("%", "k1_%", "t"), fusion.point("%_new", "k_%", "end")];
  const copy = (target: Value, source: Value) => b.fill(target.field("y"), model.size, (k) => source.field("y").at(k));
  copy(now, FROM);
  b.each(
    0,
    count,
    (n) => {
      b.set(now.field("t"), start.plus(n.times(h)));
      b.set(next.field("t"), now.field("t").plus(h));
      b.heading("Stage 1");
      fusion.evaluate(b, now, "_1");
      step.write(b, { t: now.field("t"), h, from: now, to: next }, fusion);
      copy(now, next);
    },
    { name: "n" },
  );
  copy(TO, now);
  b.add(EVALUATIONS, count.scaled(step.evaluations[1]));
  return through(fusion.fuse({ name: "march", parameters: [FROM, TO, count], returns: "void", body: b.body }), hoist);
}
