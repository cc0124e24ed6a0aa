// The row functions of a stencil with constant weights, and its weights on each grid: an `EmittedStencil`.
import { blockCode, code, identifier, listCode } from "../../../backends/typescript/code.js";
import { printFunctions } from "../../../backends/typescript/print-routine.js";
import { range } from "../../../common/arrays.js";
import { cached } from "../../../common/lazy.js";
import { Graph } from "../../../expression/graph.js";
import { type Builder, routine, through } from "../../../ir/builder.js";
import { DOUBLES, type Value, variable, whole } from "../../../ir/nodes.js";
import { prune } from "../../../ir/passes/prune.js";
import { type LoopBody, RowLoop } from "../../../kernels/grid/row-loop.js";
import { PARAMETERS, RESULTS, siteArrayFunction } from "../../../kernels/grid/site-function.js";
import { combination } from "../../../problems/discretisation/taps.js";
import type { BoxStencil } from "../box-stencil.js";
import { cycleIn, type Step, stepsIn } from "../step.js";

const [X, B, OUT, WEIGHTS] = ["x", "b", "out", "weights"].map((name) => variable(name, DOUBLES));
const [FIRST, LAST, SY, SZ, SHIFT] = ["first", "last", "sy", "sz", "shift"].map((name) => variable(name, "i32"));
const ROW_PARAMETERS = [X, B, OUT, FIRST, LAST, SY, SZ, WEIGHTS, SHIFT];

interface Tap {
  readonly offset: readonly number[];
  /** The number of its weight. */
  readonly group: number;
}

const ROWS = ["multiply", "residual", "residualSquares", "forward", "backward", "everyOther"] as const;

const along = (steps: number, stride: Value) => (steps === 0 ? 0 : steps > 0 ? stride : stride.negated());
const distanceOf = ([dx, dy = 0, dz = 0]: readonly number[]) => whole(dx).plus(along(dy, SY)).plus(along(dz, SZ));

function writeRow(
  body: Builder,
  kind: (typeof ROWS)[number],
  taps: readonly Tap[],
  groups: number,
  isPlain: boolean,
): Value | undefined {
  const graph = new Graph();
  const weights = new Map(
    range(0, groups + 1).map((k) => [graph.symbol(`${k}`), body.let(`weight${k}`, WEIGHTS.at(k))]),
  );
  const weight = (k: number) => graph.symbol(`${k}`);
  const loop = new RowLoop(graph);
  const write = (own: Omit<LoopBody, "from" | "to">) =>
    loop.write(body, (node) => weights.get(node), { ...own, from: FIRST, to: LAST });
  const applied = (own: readonly Tap[]) =>
    combination(
      graph,
      own.map(({ offset, group }) => [weight(group), loop.element(X, distanceOf(offset))]),
    );
  const [x, b, out] = [loop.element(X), loop.element(B), loop.element(OUT, SHIFT)];
  if (kind === "multiply" || kind === "residual" || kind === "residualSquares") {
    const value = kind === "multiply" ? applied(taps) : graph.sub(b, applied(taps));
    const sum = body.let("sum", 0);
    write({
      stores: kind === "residualSquares" ? [] : [[out, value]],
      sums: [[sum, graph.mul(value, kind === "multiply" ? x : value)]],
    });
    return sum;
  }
  const step = { forward: 1, backward: -1, everyOther: 2 }[kind];
  // The neighbour that was just relaxed comes last, so that only one product and one sum wait for it.
  const isFresh = ({ offset }: Tap) => offset.every((own, axis) => own === (axis === 0 ? -step : 0));
  const others = graph.sub(graph.mul(weight(0), b), applied(taps.filter((tap) => tap.group > 0 && !isFresh(tap))));
  const value = graph.sub(
    isPlain ? others : graph.add(others, graph.mul(weight(groups), x)),
    applied(taps.filter(isFresh)),
  );
  write({ step, stores: [[x, value]] });
  return undefined;
}

/** Declares `stencil`, with the rows that these steps need. */
export function stencilDefinitions(box: BoxStencil, step: Step | undefined, needsAdjoint = false): string {
  const grids = cycleIn(step)?.grids ?? [box.intervals];
  const slopes = grids.map((intervals) => box.slopesOn(intervals));
  // Taps share a weight only if their mirror images do too, so that the transpose is the same code with other weights.
  const keyOf = (offset: readonly number[]) => slopes.map((own) => own(offset).id).join();
  const members = new Map<string, readonly number[]>();
  const taps = box.offsets.map((offset, k) => {
    const key = k === 0 ? "centre" : `${keyOf(offset)}|${keyOf(offset.map((own) => -own))}`;
    cached(members, key, () => offset);
    return { offset, group: [...members.keys()].indexOf(key) };
  });
  const sweeps = stepsIn(step).flatMap((own) => (own.kind === "sweep" && own.block.length === 0 ? own : []));
  const used = sweeps.flatMap(({ isColoured, isBackward }) =>
    isColoured ? "everyOther" : needsAdjoint ? ["forward", "backward"] : isBackward ? "backward" : "forward",
  );
  const kinds = ROWS.filter((kind, k) => k < 3 || used.includes(kind));
  const isPlain = sweeps.every(({ omega }) => omega === 1);
  const functions = [
    siteArrayFunction(
      box.problem,
      "stencilWeights",
      [PARAMETERS, RESULTS],
      slopes.flatMap((own) => [...members.values()].map(own)),
    ),
    ...kinds.map((kind) =>
      through(
        routine(`${kind}Row`, ROW_PARAMETERS, (b) => writeRow(b, kind, taps, members.size, isPlain)),
        prune,
      ),
    ),
  ];
  const object = [
    code`taps: ${listCode(taps.map(({ offset: [dx, dy = 0, dz = 0], group }) => listCode([dx, dy, dz, group])))}`,
    code`grids: ${listCode(grids.map(listCode))}`,
    code`weights: stencilWeights`,
    ...kinds.map((kind) => code`${identifier(kind)}: ${identifier(`${kind}Row`)}`),
  ];
  return `${printFunctions(functions)}\nconst stencil: EmittedStencil = ${blockCode(code`{`, object, code`}`).text};`;
}
