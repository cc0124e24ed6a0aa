// Kicks and drifts for a separable problem. The equations stand once, in a loop over the method's weights.
import type { Coefficient } from "../../../algebra/coefficient.js";
import { surds, type Surd } from "../../../algebra/surd.js";
import { total } from "../../../common/arrays.js";
import { count } from "../../../common/words.js";
import type { Expression } from "../../../expression/graph.js";
import { arithmeticOn } from "../../../theory/b-series/compose.js";
import type { KicksAndDrifts } from "../kicks-and-drifts.js";
import { precisionOf } from "../../../theory/precision.js";
import type { Partition } from "../../../problems/partition.js";
import { arrayFunction, costOf, OPERATION_BUDGET } from "../../../kernels/array-function.js";
import { code, identifier, join, listCode, type Code } from "../../../backends/typescript/code.js";
import { FusedBody } from "../../../kernels/fused-body.js";
import { NamedConstants, type KernelPlan, type Shape } from "../../../kernels/kernel-plan.js";
import { Model } from "../../../kernels/model.js";
import { H } from "../../../backends/typescript/names.js";
import { DOUBLING, isOne } from "../../../kernels/one-step.js";
import {
  assign,
  declare,
  heading,
  linesOf,
  prune,
  readsOf,
  type Statement,
} from "../../../backends/typescript/statements.js";

/** Past this, the state no longer gains from living in locals. */
const MOST_FUSED_VARIABLES = 64;

/** Equal entries share a constant. */
export function constantList(constants: NamedConstants, stem: string, entries: readonly Coefficient[]): Code {
  const distinct = [...new Set(entries.map(({ text }) => text))];
  return listCode(
    entries.map((entry) =>
      isOne(entry) ? 1 : (constants.add(`${stem}${distinct.indexOf(entry.text) + 1}`, entry) ?? 0),
    ),
  );
}

/** The shares of h at which the steps end. */
export function partialSums(shares: readonly Coefficient[]): Coefficient[] {
  const { valueOf, write } = arithmeticOn([[...new Set(shares)]]);
  let sum: Surd = surds.zero;
  return shares.map((share) => write((sum = surds.add(sum, valueOf(share)))));
}

const [KICKS, DRIFTS, TIMES, KICK, DRIFT, CARRY, CARRIED, SLOPES] = [
  "kicks",
  "drifts",
  "driftEnds",
  "kick",
  "drift",
  "carry",
  "carried",
  "slopes",
].map(identifier);

/** Past this, only the state lives in locals. V8 would spend more on moving the rest between passes than on a load. */
const MOST_WHOLLY_LOCAL = 6;

function fusedRun(
  model: Model,
  { positions, momenta }: Partition,
  [velocities, forces]: readonly (readonly Expression[])[],
  outer: readonly string[],
) {
  const writer = new FusedBody(model, [
    ...outer,
    "s",
    "pending",
    "time",
    ...[KICKS, DRIFTS, TIMES, KICK, DRIFT, CARRY, CARRIED, SLOPES].map(String),
  ]);
  const { state, body, names } = writer;
  const isLocal = model.size <= MOST_WHOLLY_LOCAL;
  const [carries, slopes] = [CARRIED, SLOPES].map((array, k) =>
    isLocal
      ? writer.namesFor((name) => `${k === 0 ? "carry" : "slope"}_${name}`)
      : state.map((_, i) => code`${array}[${i}]`),
  );
  const time = identifier("time");
  const moved = (i: number, change: Code): Statement => {
    const [sum, rise] = ["sum", "rise"].map((stem) => names.fresh(`${stem}_${state[i].text}`));
    const lines = [
      declare(rise, code`${change} + ${carries[i]}`),
      declare(sum, code`${state[i]} + ${rise}`),
      assign(carries[i], code`${rise} - (${sum} - ${state[i]})`),
      assign(state[i], sum),
    ];
    return {
      code: join(
        lines.map((line) => line.code),
        code`\n`,
      ),
    };
  };
  const kick = (share: Code) =>
    body.push(
      heading("Kick"),
      declare(KICK, code`${H} * ${share}`),
      ...momenta.map((i) => moved(i, code`${KICK} * ${slopes[i]}`)),
    );
  kick(code`(${KICKS}[s] + pending)`);
  body.push(assign(code`pending`, code`0`), heading("Drift"), declare(DRIFT, code`${H} * ${DRIFTS}[s]`));
  writer.evaluateInto(
    velocities,
    (k, value) => moved(positions[k], code`${DRIFT} * ${value.text.includes(" ") ? code`(${value})` : value}`),
    time,
    state,
    "_v",
  );
  body.push(heading("Forces"), declare(time, code`from.t + (n + ${TIMES}[s]) * ${H}`));
  writer.evaluateInto(forces, (k, value) => assign(slopes[momenta[k]], value), time, state, "_f");
  const loop = prune(body.splice(0));
  kick(code`pending`);
  body.push(heading("The result"));
  writer.evaluateInto(velocities, (k, value) => assign(code`to.dy[${positions[k]}]`, value), time, state, "_end");
  body.push(...momenta.map((i) => assign(code`to.dy[${i}]`, slopes[i])));
  body.push(...state.flatMap((name, i) => [assign(code`to.y[${i}]`, name), assign(code`${CARRY}[${i}]`, carries[i])]));
  const after = prune(body);
  const variable = (name: Code, value: Code): Statement => ({ code: code`let ${name} = ${value};` });
  const loaded = isLocal
    ? [
        ...carries.map((name, i) => variable(name, code`${CARRY}[${i}]`)),
        ...momenta.map((i) => variable(slopes[i], code`from.dy[${i}]`)),
      ]
    : [{ code: code`${CARRIED}.set(${CARRY});` }, { code: code`${SLOPES}.set(from.dy);` }];
  const before = prune(
    [
      declare(H, code`(to.t - from.t) / count`),
      ...writer.invariants,
      ...state.map((name, i) => variable(name, code`from.y[${i}]`)),
      ...loaded,
    ],
    readsOf(loop, after),
  );
  return { before: linesOf(before), loop: linesOf(loop), after: linesOf(after), reads: readsOf(loop) };
}

export function splittingKernel(
  { kicks, drifts }: KicksAndDrifts,
  model: Model,
  partition: Partition,
  wanted: Shape | undefined,
): KernelPlan {
  const { positions, momenta } = partition;
  const parts = [positions, momenta].map((own) => own.map((i) => model.derivatives[i]));
  const cost = total(parts.map((outputs) => costOf(model.scheduleHot(outputs))));
  const isFused = wanted ? wanted === "fused" : model.size <= MOST_FUSED_VARIABLES && cost <= 2 * OPERATION_BUDGET;
  const constants = new NamedConstants();
  const lists = [
    declare(KICKS, constantList(constants, "kick", kicks)),
    declare(DRIFTS, constantList(constants, "drift", drifts)),
    declare(TIMES, constantList(constants, "driftEnd", partialSums(drifts))),
    ...[CARRIED, SLOPES].map((array) => declare(array, code`new Float64Array(${model.size})`)),
  ];
  const run = isFused && fusedRun(model, partition, parts, constants.names);
  const functions = ["velocities", "forces"].map((name, k) =>
    arrayFunction(model, name, model.scheduleHot(parts[k]), "dy", [positions, momenta][k]),
  );
  return {
    template: run ? "splitting-fused" : "splitting",
    construction: run ? "new FusedSplitting(context)" : "new SplittingKernel(context, splitting)",
    view: run ? { run } : { functions, positions: listCode(positions).text, momenta: listCode(momenta).text },
    constants: prune([...constants.declarations, ...lists], run ? run.reads : [KICKS, DRIFTS, TIMES].map(String)),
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
