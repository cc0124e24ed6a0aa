// A stencil alone, applied to an array of any shape. Rows are swept a few at a time, so that they share their loads.
import { Rational } from "../../algebra/rational.js";
import { isRational, surds } from "../../algebra/surd.js";
import { Block } from "../../backends/typescript/block.js";
import { code, type Code, identifier, join, listCode } from "../../backends/typescript/code.js";
import { credit, type ModuleText } from "../../backends/typescript/module-files.js";
import { Names } from "../../backends/typescript/names.js";
import { assign, declare, linesOf, prune, type Statement } from "../../backends/typescript/statements.js";
import { render } from "../../backends/typescript/templates.js";
import { maximum, range, total } from "../../common/arrays.js";
import { InputError } from "../../common/errors.js";
import { count, listed, quoted } from "../../common/words.js";
import { type Expression, Graph } from "../../expression/graph.js";
import { schedule } from "../../ir/schedule.js";
import { RowLoop } from "../../kernels/grid/row-loop.js";
import { ghostWeights } from "../../problems/discretisation/line-weights.js";
import { combination } from "../../problems/discretisation/taps.js";
import type { CheckResult } from "../../theory/method.js";
import { accuracyOf } from "./accuracy.js";
import { AXES, type Stencil } from "./method.js";

/** What lies beyond the array: a polynomial that keeps the order, the other side, or zeros. */
export const EDGES = ["one-sided", "periodic", "zero"] as const;
export type Edges = (typeof EDGES)[number];

const [U, RESULT, P, Q, NX, STRIDE_Y, STRIDE_Z, SOURCE, FIRST, TARGET] =
  "u out p q nx strideY strideZ source first target".split(" ").map(identifier);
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
  const weightOf = (weight: Expression) => graph.symbol(`w${weights.indexOf(weight)}`);
  const given = (node: Expression) => (node.op === "symbol" ? { from: identifier(node.name) } : undefined);
  const outer = [
    "u",
    "out",
    "p",
    "q",
    "nx",
    "ny",
    "nz",
    "source",
    "first",
    "target",
    "spacing",
    ...weights.map((_, k) => `w${k}`),
  ];

  /** `across` gives the distance of another row of the input. */
  function rowsBody(input: Code, rowCount: number, across: (dy: number, dz: number) => Code): Statement[] {
    const rowNames = new Map<string, Statement>();
    const rowOf = (dy: number, dz: number, distance: Code) => {
      const own = identifier(`row${dy}_${dz}`.replaceAll("-", "m"));
      if (dy !== 0 || dz !== 0) rowNames.set(own.text, declare(own, distance));
      return dy === 0 && dz === 0 ? 0 : own;
    };
    const rows = range(0, rowCount);
    const [inRow, outRow] = [
      (y: number, z: number) => rowOf(y, z, across(y, z)),
      (y: number) => rowOf(y, 0, inArray(y, 0)),
    ];
    const loop = new RowLoop(graph, given, outer);
    const stores = rows.map(
      (y) =>
        [
          loop.element(RESULT, input === U ? P : Q, 0, outRow(y)),
          combination(
            graph,
            taps.map(({ offset: [dx, dy, dz], weight }) => [
              weightOf(weight),
              loop.element(input, P, dx, inRow(y + dy, dz)),
            ]),
          ),
        ] as const,
    );
    const inner = loop.write({
      stores,
      cursors: [
        [P, code`${FIRST} + ${reach[0][0]}`],
        [Q, code`${TARGET} + ${reach[0][0]}`],
      ],
      end: code`${FIRST} + ${NX} - ${reach[0][1]}`,
    });

    // Positions from the high end are negative, from −1.
    const place = (start: Code, row: number | Code, x: number, isHigh: boolean) =>
      code`${start}${row === 0 ? code`` : code` + ${row}`}${isHigh ? code` + ${NX} - ${-x}` : x === 0 ? code`` : code` + ${x}`}`;
    const ends = [...range(0, reach[0][0]), ...range(-reach[0][1], 0)].flatMap((x) =>
      rows.map((y) => {
        const loads = new Map<Expression, Code>();
        const load = (row: number | Code, at: number) => {
          const from = code`${input}[${place(FIRST, row, at, at < 0)}]`;
          loads.set(graph.symbol(from.text), from);
          return graph.symbol(from.text);
        };
        const value = combination(
          graph,
          taps.map(({ offset: [dx, dy, dz], weight }) => {
            const [row, at] = [inRow(y + dy, dz), x + dx];
            const layer = x < 0 ? at + 1 : -at;
            if (layer <= 0 || edges === "periodic") return [weightOf(weight), load(row, at)];
            const beyond =
              edges === "zero"
                ? []
                : ghosts[layer - 1].map((own, depth) => [own, load(row, x < 0 ? -1 - depth : depth)] as const);
            return [weightOf(weight), combination(graph, beyond)];
          }),
        );
        const block = new Block({
          names: new Names(outer),
          input: (node) => (loads.has(node) ? { from: loads.get(node)! } : given(node)),
          label: () => undefined,
        });
        return assign(code`${RESULT}[${place(input === U ? FIRST : TARGET, outRow(y), x, x < 0)}]`, block.value(value));
      }),
    );
    return prune([...rowNames.values(), ...inner, ...ends]);
  }

  const distance = (dy: number, dz: number, strides: readonly Code[]) =>
    join(
      [dy, dz].flatMap((steps, k) => (steps === 0 ? [] : steps === 1 ? strides[k] : code`${steps} * ${strides[k]}`)),
      code` + `,
    );
  const inArray = (dy: number, dz: number) => distance(dy, dz, [STRIDE_Y, STRIDE_Z]);
  const inScratch = (dy: number, dz: number) => code`${dy + dz * (total(reach[1]) + 1)} * ${NX}`;
  const block = dimension > 1 && taps.length <= MOST_BLOCKED_POINTS ? BLOCK_ROWS : 1;
  const prologue = new Block({ names: new Names(outer), input: given, label: () => undefined }).write(
    schedule(weights),
    (k, value) => declare(identifier(`w${k}`), value),
  );
  const blockRows = rowsBody(U, block, inArray);
  const view = {
    dimension: `${dimension}`,
    isLine: dimension === 1,
    weights: linesOf(prologue.statements),
    reach: listCode(reach.slice(1).map(listCode)).text,
    neighbourRows: listCode([...new Map(taps.map(({ offset: [, ...row] }) => [row.join(), listCode(row)])).values()])
      .text,
    least: `${Math.max(edges === "one-sided" ? degree + 1 : 1, total(reach[0]) + 1, ...reach.flat())}`,
    [edges.replace("-s", "S")]: true,
    ghosts: listCode(ghosts.map((row) => listCode(row.map((weight) => weight.toNumber())))).text,
    block: `${block}`,
    blockRows: linesOf(blockRows),
    edgeRow: dimension > 1 && linesOf(rowsBody(SOURCE, 1, inScratch)),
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
