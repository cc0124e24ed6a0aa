// Kicks and drifts for a separable problem. The equations stand once, in a loop over the method's weights.
import type { Coefficient } from "../../../algebra/coefficient.js";
import { type Surd, surds } from "../../../algebra/surd.js";
import { code, listCode } from "../../../backends/typescript/code.js";
import { namesReadBy } from "../../../backends/typescript/print-routine.js";
import { total } from "../../../common/arrays.js";
import { count } from "../../../common/words.js";
import type { Expression } from "../../../expression/graph.js";
import { Builder } from "../../../ir/builder.js";
import { DOUBLES, type Routine, type Value, variable } from "../../../ir/nodes.js";
import { OPERATION_BUDGET } from "../../../ir/passes/split.js";
import { arrayFunction } from "../../../kernels/array-function.js";
import { NamedConstants } from "../../../kernels/constants.js";
import { EVALUATIONS, FROM, THIS, TO } from "../../../kernels/contract.js";
import type { KernelPlan } from "../../../kernels/kernel-plan.js";
import type { Model } from "../../../kernels/model.js";
import { DOUBLING } from "../../../kernels/one-step.js";
import { Fusion, type Shape } from "../../../kernels/shapes.js";
import type { Partition } from "../../../problems/partition.js";
import { arithmeticOn } from "../../../theory/b-series/compose.js";
import { precisionOf } from "../../../theory/precision.js";
import type { KicksAndDrifts } from "../kicks-and-drifts.js";

/** Past this, the state no longer gains from living in locals. */
const MOST_FUSED_VARIABLES = 64;

/** The shares of h at which the steps end. */
export function partialSums(shares: readonly Coefficient[]): Coefficient[] {
  const { valueOf, write } = arithmeticOn([[...new Set(shares)]]);
  let sum: Surd = surds.zero;
  return shares.map((share) => write((sum = surds.add(sum, valueOf(share)))));
}

const [KICKS, DRIFTS, TIMES] = ["kicks", "drifts", "driftEnds"].map((name) => variable(name, DOUBLES));

/** Past this, only the state lives in locals. V8 would spend more on moving the rest between passes than on a load. */
const MOST_WHOLLY_LOCAL = 6;

/** `count` steps with compensated sums. `carry` holds what the sums have lost so far. */
function fusedRun(
  model: Model,
  { positions, momenta }: Partition,
  [velocities, forces]: readonly (readonly Expression[])[],
): Routine {
  const [count, carry] = [variable("count", "i32"), variable("carry", DOUBLES)];
  const b = new Builder();
  const fusion = new Fusion(model, b.let("constants", THIS.field("constants")));
  const y = fusion.keep(variable("y", DOUBLES), { "": "%" });
  const [carried, slopes] = ["carried", "slopes"].map((name) => variable(name, DOUBLES, { size: model.size }));
  if (model.size <= MOST_WHOLLY_LOCAL) {
    fusion.keep(carried, { "": "carry_%" });
    fusion.keep(slopes, { "": "slope_%" });
  }
  const h = b.let("h", TO.field("t").minus(FROM.field("t")).over(count));
  const copy = (target: Value, source: Value) => b.fill(target, model.size, (k) => source.at(k));
  copy(y, FROM.field("y"));
  copy(carried, carry);
  for (const i of momenta) b.set(slopes.at(i), FROM.field("dy").at(i));

  function move(i: number, change: Value): void {
    const { name } = model.problem.variables[i];
    const rise = b.let(`rise_${name}`, change.plus(carried.at(i)));
    const sum = b.let(`sum_${name}`, y.at(i).plus(rise));
    b.set(carried.at(i), rise.minus(sum.minus(y.at(i))));
    b.set(y.at(i), sum);
  }
  function kick(share: Value): void {
    b.heading("Kick");
    const length = b.let("kick", h.times(share));
    for (const i of momenta) move(i, length.times(slopes.at(i)));
  }
  const evaluate = (outputs: readonly Expression[], t: Value, use: (value: Value, k: number) => void) =>
    model.write(b, outputs, { constants: fusion.constants, t, y }, use);

  b.heading("The last kick of a step waits for the first of the next");
  const pending = b.let("pending", 0);
  b.each(
    0,
    count,
    (n) => {
      b.each(
        0,
        DRIFTS.length,
        (s) => {
          kick(KICKS.at(s).plus(pending));
          b.set(pending, 0);
          b.heading("Drift");
          const drift = b.let("drift", h.times(DRIFTS.at(s)));
          const time = b.let("time", FROM.field("t").plus(n.plus(TIMES.at(s)).times(h)));
          evaluate(velocities, time, (value, k) => move(positions[k], drift.times(value)));
          b.heading("Forces");
          evaluate(forces, time, (value, k) => b.set(slopes.at(momenta[k]), value));
        },
        { name: "s" },
      );
      b.set(pending, KICKS.at(DRIFTS.length));
    },
    { name: "n" },
  );
  kick(pending);
  b.heading("The result");
  evaluate(velocities, TO.field("t"), (value, k) => b.set(TO.field("dy").at(positions[k]), value));
  for (const i of momenta) b.set(TO.field("dy").at(i), slopes.at(i));
  copy(TO.field("y"), y);
  copy(carry, carried);
  b.add(EVALUATIONS, DRIFTS.length.times(count));
  return fusion.fuse({ name: "advance", parameters: [FROM, TO, count, carry], returns: "void", body: b.body });
}

export function splittingKernel(
  { kicks, drifts }: KicksAndDrifts,
  model: Model,
  partition: Partition,
  wanted: Shape | undefined,
): KernelPlan {
  const { positions, momenta } = partition;
  const parts = [positions, momenta].map((own) => own.map((i) => model.derivatives[i]));
  const cost = total(parts.map((outputs) => model.costOf(outputs)));
  const isFused = wanted ? wanted === "fused" : model.size <= MOST_FUSED_VARIABLES && cost <= 2 * OPERATION_BUDGET;
  const constants = new NamedConstants();
  const lists = [
    code`const ${KICKS} = ${constants.list("kick", kicks)};`,
    code`const ${DRIFTS} = ${constants.list("drift", drifts)};`,
    code`const ${TIMES} = ${constants.list("driftEnd", partialSums(drifts))};`,
  ];
  const run = isFused && fusedRun(model, partition, parts);
  const functions = ["velocities", "forces"].flatMap((name, k) =>
    arrayFunction(model, name, parts[k], "dy", [positions, momenta][k]),
  );
  const read = lists.filter(({ reads: [name] }) => !run || namesReadBy(run).includes(name));
  return {
    template: run ? "splitting-fused" : "splitting",
    construction: run ? "new FusedSplitting(context)" : "new SplittingKernel(context, splitting)",
    view: run ? { run } : { functions, positions: listCode(positions).text, momenta: listCode(momenta).text },
    constants: [constants.readBy(read), ...read].join("\n"),
    canFuse: true,
    ownsEquations: !run,
    stabilityLimit: 0,
    digits: precisionOf([...kicks, ...drifts]).digits,
    remarks: [
      `Shape: ${run ? "fused" : "looped"}. The problem is separable, so a step is explicit, with ${count(drifts.length, "evaluation")} of ${count(cost, "operation")}.`,
      `Fixed steps use compensated sums. ${DOUBLING}, and are not symplectic.`,
    ],
  };
}
