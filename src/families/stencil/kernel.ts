// A stencil alone, applied to an array of any shape. Rows are swept a few at a time, so that they share their loads.
import { Rational } from "../../algebra/rational.js";
import { isRational, surds } from "../../algebra/surd.js";
import { listCode } from "../../backends/typescript/code.js";
import { credit, type ModuleText } from "../../backends/typescript/module-files.js";
import { render } from "../../backends/typescript/templates.js";
import { maximum, range, total } from "../../common/arrays.js";
import { InputError } from "../../common/errors.js";
import { cached } from "../../common/lazy.js";
import { count, listed, quoted } from "../../common/words.js";
import { type Expression, Graph } from "../../expression/graph.js";
import { routine, through } from "../../ir/builder.js";
import { lower } from "../../ir/lower.js";
import { DOUBLES, type Routine, type Value, variable, whole } from "../../ir/nodes.js";
import { prune } from "../../ir/passes/prune.js";
import { spellingOf } from "../../ir/walk.js";
import { RowLoop } from "../../kernels/grid/row-loop.js";
import { ghostWeights } from "../../problems/discretisation/line-weights.js";
import { combination } from "../../problems/discretisation/taps.js";
import type { CheckResult } from "../../theory/method.js";
import { accuracyOf } from "./accuracy.js";
import { AXES, type Stencil } from "./method.js";

/** What lies beyond the array: a polynomial that keeps the order, the other side, or zeros. */
export const EDGES = ["one-sided", "periodic", "zero"] as const;
export type Edges = (typeof EDGES)[number];

const [U, RESULT, SOURCE] = ["u", "out", "source"].map((name) => variable(name, DOUBLES));
const [NX, STRIDE_Y, STRIDE_Z, FIRST, TARGET] = ["nx", "strideY", "strideZ", "first", "target"].map((name) =>
  variable(name, "i32"),
);
/** More would spill the registers. */
const BLOCK_ROWS = 3;
const MOST_BLOCKED_POINTS = 9;
const MOST_REACH = 16;

/** Whole offsets. The fractional part that they share moves the result off the nodes. */
function wholeTaps({ field, taps, parts, dimension }: Stencil, scaling: number, spacing: Expression, graph: Graph) {
  const numberOf = (x: Stencil["taps"][number]["weight"]) => field.constantOf(x)!;
  const shifts = taps[0].offset.map((x) => {
    const value = numberOf(x);
    return isRational(value) ? value.sub(Rational.of(value.floor())).toNumber() : NaN;
  });
  const list = [...(parts ?? [[scaling, taps] as const])].flatMap(([power, own]) =>
    own.map(({ offset, weight }) => ({
      offset: range(0, 3).map((axis) =>
        axis < dimension ? Math.round(surds.toNumber(numberOf(offset[axis])) - shifts[axis]) : 0,
      ),
      isOnGrid: offset.every(
        (x, axis) => Math.abs(Math.sin(Math.PI * (surds.toNumber(numberOf(x)) - shifts[axis]))) < 1e-9,
      ),
      weight: graph.mul(
        graph.constant(surds.approximate(numberOf(weight), 80)),
        graph.pow(spacing, graph.constant(-power)),
      ),
    })),
  );
  if (list.some(({ isOnGrid, offset }) => !isOnGrid || offset.some((step) => Math.abs(step) > MOST_REACH)))
    throw new InputError(
      `only a stencil whose offsets lie whole steps apart, and within ${MOST_REACH} of the centre, can be applied to an array`,
    );
  return { taps: list, positions: shifts.map((shift) => (shift === 0 ? 0 : shift)) };
}

export function stencilModule(stencil: Stencil, verdict: CheckResult, wanted = "one-sided"): ModuleText {
  const edges = EDGES.find((known) => known === wanted);
  if (!edges) throw new InputError(`${quoted(wanted)} is not a kind of edge; choose ${listed(EDGES, "or")}`);
  const { dimension, field, rhs, name, source } = stencil;
  if (field.names.length > 0)
    throw new InputError(`it cannot be emitted while it depends on ${field.names.join(", ")}`);
  if (rhs) throw new InputError("a compact stencil is an equation to solve, and cannot be applied to an array");
  const graph = new Graph();
  const [{ scaling, terms }] = accuracyOf(stencil).functionals;
  const { taps, positions } = wholeTaps(stencil, terms.length === 0 ? -1 : scaling, graph.symbol("spacing"), graph);
  const reach = range(0, 3).map((axis) =>
    [-1, 1].map((sign) =>
      maximum(
        taps.map(({ offset }) => sign * offset[axis]),
        0,
      ),
    ),
  );
  const degree = Math.max(1, Math.min(verdict.order, taps.length) + scaling - 1);
  const ghosts = range(1, maximum(reach.flat()) + 1).map((layer) => ghostWeights(degree, layer, false).slice(0, -1));
  const weights = [...new Set(taps.map(({ weight }) => weight))];
  const weightOf = (weight: Expression) => graph.symbol(`weight${weights.indexOf(weight)}`);
  const given = (node: Expression) => (node.op === "symbol" ? variable(node.name) : undefined);

  /** Sweeps some rows at once. `across` gives the distance of another row of the input. */
  function sweep(name: string, input: Value, rowCount: number, across: (dy: number, dz: number) => Value): Routine {
    const isInPlace = input === U;
    const rows = routine(name, isInPlace ? [FIRST] : [FIRST, TARGET], (b) => {
      const distances = new Map<string, Value>();
      const rowOf = (dy: number, dz: number) =>
        dy === 0 && dz === 0
          ? whole(0)
          : cached(distances, `${dy}_${dz}`, () => b.let(`row${dy}_${dz}`.replaceAll("-", "m"), across(dy, dz)));
      const toTarget = isInPlace ? whole(0) : b.let("toTarget", TARGET.minus(FIRST));
      const applied = (y: number, read: (row: Value, dx: number) => Expression) =>
        combination(
          graph,
          taps.map(({ offset: [dx, dy, dz], weight }) => [weightOf(weight), read(rowOf(y + dy, dz), dx)]),
        );

      const loop = new RowLoop(graph);
      const stores = range(0, rowCount).map(
        (y) =>
          [
            loop.element(RESULT, toTarget.plus(rowOf(y, 0))),
            applied(y, (row, dx) => loop.element(input, row.plus(dx))),
          ] as const,
      );
      loop.write(b, given, { stores, from: FIRST.plus(reach[0][0]), to: FIRST.plus(NX).minus(reach[0][1]) });

      // Positions from the high end are negative, from −1.
      const place = (row: Value, x: number) =>
        FIRST.plus(row)
          .plus(x < 0 ? NX : 0)
          .plus(x);
      const cells = new Map<Expression, Value>();
      const load = (row: Value, x: number) => {
        const symbol = graph.symbol(`cell ${spellingOf(place(row, x))}`);
        cells.set(symbol, input.at(place(row, x)));
        return symbol;
      };
      for (const x of [...range(0, reach[0][0]), ...range(-reach[0][1], 0)]) {
        for (const y of range(0, rowCount)) {
          const value = applied(y, (row, dx) => {
            const layer = x < 0 ? x + dx + 1 : -(x + dx);
            if (layer <= 0 || edges === "periodic") return load(row, x + dx);
            const beyond = edges === "zero" ? [] : ghosts[layer - 1];
            return combination(
              graph,
              beyond.map((own, depth) => [own, load(row, x < 0 ? -1 - depth : depth)]),
            );
          });
          const target = RESULT.at(place(toTarget.plus(rowOf(y, 0)), x));
          lower(b, [value], { input: (node) => cells.get(node) ?? given(node) }, (own) => b.set(target, own));
        }
      }
    });
    return through(rows, prune);
  }

  const inArray = (dy: number, dz: number) =>
    (dy === 0 ? whole(0) : STRIDE_Y.scaled(dy)).plus(dz === 0 ? 0 : STRIDE_Z.scaled(dz));
  const inScratch = (dy: number, dz: number) => NX.scaled(dy + dz * (total(reach[1]) + 1));
  const block = dimension > 1 && taps.length <= MOST_BLOCKED_POINTS ? BLOCK_ROWS : 1;
  const view = {
    dimension: `${dimension}`,
    isLine: dimension === 1,
    weights: routine("weights", [], (b) =>
      lower(b, weights, { input: given }, (value, k) => b.let(`weight${k}`, value)),
    ),
    reach: listCode(reach.slice(1).map(listCode)).text,
    neighbourRows: listCode([...new Map(taps.map(({ offset: [, ...row] }) => [row.join(), listCode(row)])).values()])
      .text,
    least: `${Math.max(edges === "one-sided" ? degree + 1 : 1, total(reach[0]) + 1, ...reach.flat())}`,
    [edges.replace("-s", "S")]: true,
    ghosts: listCode(ghosts.map((row) => listCode(row.map((weight) => weight.toNumber())))).text,
    block: `${block}`,
    blockRows: sweep("sweepBlock", U, block, inArray),
    edgeRow: dimension > 1 && sweep("sweepRow", SOURCE, 1, inScratch),
  };
  const offNodes = positions.flatMap((position, axis) =>
    position === 0 ? [] : `${Number(position.toPrecision(6))} of a step back along ${AXES[axis]}`,
  );
  return {
    header: [
      [
        `Stencil: ${name ?? verdict.operator}; ${count(taps.length, "point")}, order ${verdict.order}, ${verdict.exact ? "proved exactly" : `holding to ${verdict.digits} digits`}.`,
        ...credit(source),
        `Edges: ${edges}${edges === "one-sided" ? `, from polynomials of degree ${degree}` : ""}.`,
        ...(offNodes.length > 0 ? [`Each result lies ${offNodes.join(", and ")} from its node.`] : []),
      ],
    ],
    body: render("stencil", { oneSided: false, periodic: false, ...view }),
    declarations: () => render("stencil-declarations", {}),
  };
}
