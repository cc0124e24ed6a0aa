// The row functions of a stencil with constant weights, and its weights on each grid: an `EmittedStencil`.
import { cached } from "../../../common/lazy.js";
import { Graph, type Expression } from "../../../expression/graph.js";
import { combination } from "../../../problems/discretisation/taps.js";
import type { BoxStencil } from "../box-stencil.js";
import { cycleIn, stepsIn, type Step } from "../step.js";
import { code, identifier, listCode, type Code } from "../../../backends/typescript/code.js";
import { functionView, type FunctionView } from "../../../backends/typescript/function-view.js";
import { blockCode } from "../../../kernels/grid/problem-view.js";
import { straightCode } from "../../../kernels/grid/site-function.js";
import { RowLoop } from "../../../kernels/grid/row-loop.js";
import { assign } from "../../../backends/typescript/statements.js";
import { render } from "../../../backends/typescript/templates.js";

const ARRAY = "Float64Array";
const ROW_TYPES = {
  x: ARRAY,
  b: ARRAY,
  out: ARRAY,
  first: "number",
  last: "number",
  sy: "number",
  sz: "number",
  weights: ARRAY,
  shift: "number",
};
const [X, B, OUT, FIRST, LAST, SY, SZ, WEIGHTS, SHIFT] = Object.keys(ROW_TYPES).map(identifier);
const [P, SUM] = ["p", "sum"].map(identifier);

interface Tap {
  readonly offset: readonly number[];
  /** The number of its weight. */
  readonly group: number;
}

function rowDistance([, dy = 0, dz = 0]: readonly number[]): Code | number {
  if (dy === 0 && dz === 0) return 0;
  const alongY = dy > 0 ? SY : code`- ${SY}`;
  return dz === 0
    ? alongY
    : dy === 0
      ? dz > 0
        ? SZ
        : code`- ${SZ}`
      : code`${alongY} ${dz > 0 ? code`+` : code`-`} ${SZ}`;
}

const ROWS = ["multiply", "residual", "residualSquares", "forward", "backward", "everyOther"] as const;

function rowFunction(
  kind: (typeof ROWS)[number],
  taps: readonly Tap[],
  groups: number,
  isPlain: boolean,
): FunctionView {
  const graph = new Graph();
  const weight = (k: number) => graph.symbol(`${k}`);
  const given = (symbol: Expression) =>
    symbol.op === "symbol"
      ? { name: `weight${symbol.name}`, from: code`${WEIGHTS}[${Number(symbol.name)}]` }
      : undefined;
  const loop = new RowLoop(graph, given, [...Object.keys(ROW_TYPES), P.text, SUM.text]);
  const applied = (own: readonly Tap[]) =>
    combination(
      graph,
      own.map(({ offset, group }) => [weight(group), loop.element(X, P, offset[0], rowDistance(offset))]),
    );
  const [x, b, out] = [loop.element(X, P), loop.element(B, P), loop.element(OUT, P, 0, SHIFT)];
  const span = { cursors: [[P, FIRST]] as const, end: LAST };
  const name = `${kind}Row`;
  if (kind === "multiply" || kind === "residual" || kind === "residualSquares") {
    const value = kind === "multiply" ? applied(taps) : graph.sub(b, applied(taps));
    const body = loop.write({
      ...span,
      stores: kind === "residualSquares" ? [] : [[out, value]],
      sums: [[SUM, graph.mul(value, kind === "multiply" ? x : value)]],
    });
    return functionView(name, ROW_TYPES, "number", [
      { code: code`let ${SUM} = 0;` },
      ...body,
      { code: code`return ${SUM};` },
    ]);
  }
  const step = { forward: 1, backward: -1, everyOther: 2 }[kind];
  // The neighbour that was just relaxed comes last, so that only one product and one sum wait for it.
  const isFresh = ({ offset }: Tap) => offset.every((own, axis) => own === (axis === 0 ? -step : 0));
  const others = graph.sub(graph.mul(weight(0), b), applied(taps.filter((tap) => tap.group > 0 && !isFresh(tap))));
  const value = graph.sub(
    isPlain ? others : graph.add(others, graph.mul(weight(groups), x)),
    applied(taps.filter(isFresh)),
  );
  return functionView(name, ROW_TYPES, "void", loop.write({ ...span, step, stores: [[x, value]] }));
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
  const values = straightCode(
    box.problem,
    slopes.flatMap((own) => [...members.values()].map(own)),
    (output, value) => assign(code`${identifier("results")}[${output}]`, value),
  );
  const functions = [
    functionView("stencilWeights", { parameters: ARRAY, results: ARRAY }, "void", values),
    ...kinds.map((kind) =>
      rowFunction(
        kind,
        taps,
        members.size,
        sweeps.every(({ omega }) => omega === 1),
      ),
    ),
  ];
  const object = [
    code`taps: ${listCode(taps.map(({ offset: [dx, dy = 0, dz = 0], group }) => listCode([dx, dy, dz, group])))}`,
    code`grids: ${listCode(grids.map(listCode))}`,
    code`weights: stencilWeights`,
    ...kinds.map((kind) => code`${identifier(kind)}: ${identifier(`${kind}Row`)}`),
  ];
  return `${render("functions", { functions })}\nconst stencil: EmittedStencil = ${blockCode(code`{`, object, code`}`).text};`;
}
