// Writes the functions of a grid module: of a site, of a point's neighbours, and of a row.
import { code, type Code, identifier, listCode } from "../../backends/typescript/code.js";
import { cached } from "../../common/lazy.js";
import { type Expression, TRUTH_VALUED } from "../../expression/graph.js";
import { fold, reachable, rewrite, substituted } from "../../expression/traverse.js";
import { routine, through } from "../../ir/builder.js";
import { DOUBLES, type Routine, type Value, variable } from "../../ir/nodes.js";
import { prune } from "../../ir/passes/prune.js";
import type { Discretisation } from "../../problems/discretisation/discretisation.js";
import type { GridProblem } from "../../problems/grid/problem.js";
import { Layout } from "../../runtime/grid/layout.js";
import { type LoopBody, RowLoop } from "./row-loop.js";
import { AT_SITE, PARAMETERS, RESULTS, siteArrayFunction, siteFunction, siteInput, VALUES } from "./site-function.js";

export const [PADDED, OUT] = ["padded", "out"].map((name) => variable(name, DOUBLES));
const ROW = variable("at", {
  name: "Row",
  fields: { p: "i32", q: "i32", i: "i32", count: "i32", parameters: DOUBLES, tables: { element: DOUBLES } },
});

/** From a point's index in the padded arrays to that among the unknowns, and to that along the row. */
export const [TO_UNKNOWN, TO_LINE] = ["toUnknown", "toLine"].map((name) => variable(name, "i32"));

/** What an expression depends on. */
const [ALONG_ROW, ACROSS_ROWS, CHANGING] = [1, 2, 4];

export function layoutOf({ axes }: GridProblem, ghosts: readonly number[]): Layout {
  return new Layout(
    axes.map(({ name, start, end, intervals, isPeriodic }, axis) => ({
      name,
      start: start.toNumber(),
      end: end.toNumber(),
      intervals,
      ghosts: ghosts[axis],
      isPeriodic,
    })),
  );
}

export class GridWriter {
  readonly discretisation: Discretisation;
  readonly layout: Layout;
  readonly functions: Routine[] = [];
  readonly tables = new Map<Expression, { isLine: boolean; value: Code }>();

  private readonly siteFunctions = new Map<Expression, Code>();

  constructor(discretisation: Discretisation) {
    const { problem, ghosts } = discretisation;
    this.discretisation = discretisation;
    this.layout = layoutOf(problem, ghosts);
  }

  get paddedLength(): number {
    return this.layout.fieldSize * this.discretisation.problem.fields.length;
  }

  /** Such as `rate`, or `rate2` for the second of several fields. */
  nameFor(stem: string, field: number): string {
    return this.discretisation.formulas.length > 1 ? `${stem}Field${field + 1}` : stem;
  }

  /** A `SiteFunction`, by its name. */
  site(stem: string, expression: Expression): Code {
    return cached(this.siteFunctions, expression, () => {
      const name = `${stem}${this.siteFunctions.size + 1}`;
      this.functions.push(siteFunction(this.discretisation.problem, name, expression));
      return identifier(name);
    });
  }

  /** A `Formula` for each field. */
  operator(stem: string, formulas: readonly Expression[]): Code {
    const { taps } = this.discretisation;
    const objects = formulas.map((formula, field) => {
      const slopes = taps.slopes(formula);
      const name = this.nameFor(stem, field);
      const sweep = this.row(`${name}Sweep`, field, formula, PADDED, (value, loop) => [
        [loop.element(OUT, TO_UNKNOWN), value],
      ]);
      this.functions.push(
        siteArrayFunction(
          this.discretisation.problem,
          `${name}Local`,
          [PARAMETERS, AT_SITE, VALUES, RESULTS],
          [formula, ...slopes.map(({ slope }) => slope)],
          slopes.map(({ symbol }) => symbol),
        ),
      );
      const list = listCode(
        slopes.map((tap) => listCode([tap.field, ...[0, 1, 2].map((axis) => tap.offset[axis] ?? 0)])),
      );
      return code`{ taps: ${list}, sweep: ${sweep}, local: ${identifier(`${name}Local`)} }`;
    });
    return listCode(objects);
  }

  /** A `RowFunction`, by its name, for the terms of the first field's formula that hold no unknown. */
  source(): Code {
    const {
      problem: { graph },
      taps,
      formulas,
    } = this.discretisation;
    const terms = substituted(graph, formulas[0], (symbol) => (taps.has(symbol) ? graph.zero : undefined));
    return this.row("sourceSweep", 0, terms, PADDED, (value, loop) => [[loop.element(OUT, TO_UNKNOWN), value]]);
  }

  /** A `RowFunction`, by its name, that evaluates `formula` on `input` and stores what `storesOf` makes of it. */
  row(
    name: string,
    field: number,
    formula: Expression,
    input: Value,
    storesOf: (value: Expression, loop: RowLoop) => LoopBody["stores"],
  ): Code {
    const { problem, taps } = this.discretisation;
    const { layout } = this;
    const tabled = this.tabledParts(formula);
    const sweep = routine(name, [ROW, OUT], (b) => {
      const loop = new RowLoop(problem.graph);
      const first = ROW.field("p");
      b.body.push(
        { kind: "let", target: TO_UNKNOWN, value: ROW.field("q").minus(first) },
        { kind: "let", target: TO_LINE, value: ROW.field("i").minus(first) },
      );
      const tables = new Map(
        [...tabled].map(([node, index]) => [node, b.let(`table${index}`, ROW.field("tables").at(index))]),
      );
      const [value] = rewrite(problem.graph, [formula], (node) => {
        const [tap, table] = [taps.get(node), tables.get(node)];
        if (tap)
          return loop.element(
            input,
            layout.distance(tap.field - field, tap.offset[0], tap.offset[1] ?? 0, tap.offset[2] ?? 0),
          );
        return (
          table && loop.element(table, this.tables.get(node)?.isLine === false ? -field * layout.fieldSize : TO_LINE)
        );
      });
      const given = siteInput(b, problem, ROW, ROW.field("parameters"));
      loop.write(b, given, { stores: storesOf(value, loop), from: first, to: first.plus(ROW.field("count")) });
    });
    this.functions.push(through(sweep, prune));
    return identifier(name);
  }

  /** What depends on x alone, or is dear and never changes, each with the number of its table. Table 0 is x. */
  private tabledParts(formula: Expression): Map<Expression, number> {
    const { problem, taps } = this.discretisation;
    const [x] = problem.axes;
    const facts = fold<{ mask: number; isDear: boolean }>([formula], (node, args) => {
      const own =
        node === x.symbol
          ? ALONG_ROW
          : problem.calculus.isCoordinate(node)
            ? ACROSS_ROWS
            : taps.has(node) || node === problem.time
              ? CHANGING
              : 0;
      const mask = args.reduce((all, arg) => all | arg.mask, own);
      const isCheap = ["add", "sub", "mul", "neg"].includes(node.op) && !args.some(({ isDear }) => isDear);
      return { mask, isDear: mask === (ALONG_ROW | ACROSS_ROWS) && !isCheap };
    });
    const isTabled = (node: Expression) =>
      !TRUTH_VALUED.has(node.op) && (facts.get(node)!.mask === ALONG_ROW || facts.get(node)!.isDear);
    return new Map(
      reachable([formula], isTabled)
        .filter(isTabled)
        .map((node) => {
          if (node !== x.symbol)
            cached(this.tables, node, () => ({
              isLine: !facts.get(node)!.isDear,
              value: this.site("coefficient", node),
            }));
          return [node, [...this.tables.keys()].indexOf(node) + 1];
        }),
    );
  }
}
