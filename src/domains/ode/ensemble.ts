// What a module needs for `solveEnsemble`: each method's loops in WebAssembly, where lanes can run them.

import { blockCode, booleanLiteral, code, type Code, listCode, stringLiteral } from "../../backends/typescript/code.js";
import { toJavaScript } from "../../backends/typescript/erase-types.js";
import { inlinedRuntime } from "../../backends/typescript/module-files.js";
import { printModule } from "../../backends/wasm/print-module.js";
import { maximum } from "../../common/arrays.js";
import { dependsOn } from "../../expression/traverse.js";
import { through } from "../../ir/builder.js";
import type { Routine } from "../../ir/nodes.js";
import { simplify } from "../../ir/passes/simplify.js";
import { LANES_IN_A_VECTOR, spread } from "../../ir/passes/spread.js";
import { operationsIn } from "../../ir/walk.js";
import type { SchemeParts } from "../../kernels/kernel-plan.js";
import { advanceLoop, marchLoop } from "../../kernels/lane-loops.js";
import type { Model } from "../../kernels/model.js";
import { LANE_CELLS } from "../../runtime/ensemble/bank.js";

/** Past this many operations in a step, a member's values no longer stay in the cache, and compiling takes long. */
const MOST_LANE_OPERATIONS = 20_000;
const MOST_LANE_EQUATIONS = 200;

/** Short loops are bound by the delay of their operations, which more vectors hide. Long ones have enough work in each. */
function copiesFor({ body }: Routine): number {
  const operations = operationsIn(body);
  return operations <= 450 ? 3 : operations <= 700 ? 2 : 1;
}

/** An `EmittedLanes`, or why there can be none. */
function lanesOf({ plan, verdict, method }: SchemeParts, model: Model): Code | string {
  if (model.events.length > 0) return "the problem has events";
  if (model.switches.length > 0) return "the problem has terms that switch in time";
  if (model.mass) return "the problem has a mass matrix";
  if (!plan.fusible) return `${method.name ?? "the method"} is neither an explicit Runge-Kutta nor a Rosenbrock method`;
  const tooLarge = "the problem is too large";
  const step =
    model.size <= MOST_LANE_EQUATIONS &&
    model.costOf(model.derivatives) * verdict.stages <= MOST_LANE_OPERATIONS &&
    plan.fusible();
  if (!step) return tooLarge;
  const { estimateOrder } = plan;
  const laneMethod = { model, step, order: verdict.order, estimateOrder, isImplicit: plan.linearSystems !== undefined };
  const loops = [advanceLoop(laneMethod), marchLoop(laneMethod)];
  if (operationsIn(loops[0].body) > MOST_LANE_OPERATIONS) return tooLarge;

  const widths = loops.map((loop) => LANES_IN_A_VECTOR * copiesFor(loop));
  const room = 8 * maximum(widths) * (LANE_CELLS.state + 4 * model.size + model.constants.length);
  const { bytes, freeFrom } = printModule(
    loops.map((loop) => through(loop, simplify, spread(copiesFor(loop)))),
    room,
  );
  const text = Buffer.from(bytes).toString("base64");
  const [adaptive, fixed] = step.evaluations;
  const jacobians = laneMethod.isImplicit ? [estimateOrder === undefined ? 3 : 1, 1] : [0, 0];
  return blockCode(
    code`{`,
    [
      code`address: ${freeFrom}`,
      code`widths: ${listCode(widths)}`,
      code`evaluations: ${listCode([estimateOrder === undefined ? 3 * fixed - 1 : adaptive, fixed])}`,
      code`jacobians: ${listCode(jacobians)}`,
      code`binary: ${stringLiteral(text)}`,
    ],
    code`}`,
  );
}

export interface EnsembleView {
  /** An `EmittedEnsemble`. */
  readonly object: string;
  /** Why members run one by one, if they do. */
  readonly obstacle: string | undefined;
  readonly remark: string;
}

/** Call this after all else is built, so that the model's constants are complete. */
export function ensembleView(schemes: readonly SchemeParts[], model: Model): EnsembleView {
  const lanes = schemes.map((scheme) => lanesOf(scheme, model));
  const members = [
    code`system`,
    code`hasOwnSpans: ${booleanLiteral(model.span.some((end) => dependsOn(end, ({ op }) => op === "symbol")))}`,
    ...lanes.flatMap((own, k) =>
      typeof own === "string" ? [] : code`${k === 0 ? code`lanes` : code`stiffLanes`}: ${own}`,
    ),
  ];
  const [obstacle, stiffObstacle] = lanes.map((own) => (typeof own === "string" ? own : undefined));
  const remark = obstacle
    ? `The members of an ensemble run one by one, as ${obstacle}.`
    : `The members of an ensemble run in WebAssembly's vector lanes${stiffObstacle ? `, but stiff ones run one by one, as ${stiffObstacle}` : ""}.`;
  return { object: blockCode(code`{`, members, code`}`).text, obstacle, remark };
}

/** The program of a thread: the module with its runtime, without comments and indentation. */
export function threadSource(body: string): Code {
  const program = `${body.replace(/^export (?!type \{)/gm, "")}\nserveMembers(ensemble);`.replace(
    /^export type \{.*$/gm,
    "",
  );
  const lines = toJavaScript(`${inlinedRuntime(program)}\n${program}`).split("\n");
  const kept = lines
    .map((line) => line.trim())
    .filter((line) => line !== "" && !/^(\/\/|\/\*\*|\* |\*\/|\*$)/.test(line));
  return stringLiteral(["'use strict';", ...kept].join("\n"));
}
