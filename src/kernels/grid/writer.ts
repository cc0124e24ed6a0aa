// Writes the functions of a grid module: of a site, of a point's neighbours, and of a row.
import { cached } from "../../common/lazy.js";
import { TRUTH_VALUED, type Expression } from "../../expression/graph.js";
import { fold, reachable, rewrite, substituted } from "../../expression/traverse.js";
import type { Discretisation } from "../../problems/discretisation/discretisation.js";
import type { GridProblem } from "../../problems/grid/problem.js";
import { Layout } from "../../runtime/grid/layout.js";
import { code, identifier, listCode, type Code } from "../../backends/typescript/code.js";
import { functionView, type FunctionView } from "../../backends/typescript/function-view.js";
import { AT } from "../../backends/typescript/names.js";
import { RowLoop, type LoopBody } from "./row-loop.js";
import { assign, declare, prune } from "../../backends/typescript/statements.js";
import { siteFunction, siteInput, straightCode } from "./site-function.js";

export const [PADDED, OUT, P, Q] = ["padded", "out", "p", "q"].map(identifier);
const [I, RESULTS] = ["i", "results"].map(identifier);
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
  readonly functions: FunctionView[] = [];
  readonly tables = new Map<Expression, { isLine: boolean; value: Code }>();
  /** The names of the module's arrays, which no local may take. */
  readonly arrays: string[] = [PADDED.text];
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
      const sweep = this.row(`${name}Sweep`, field, formula, PADDED, (value, loop) => [[loop.element(OUT, Q), value]]);
      const body = straightCode(
        this.discretisation.problem,
        [formula, ...slopes.map(({ slope }) => slope)],
        (output, value) => assign(code`${RESULTS}[${output}]`, value),
        slopes.map(({ symbol }) => symbol),
      );
      const types = { parameters: "Float64Array", at: "Site", values: "Float64Array", results: "Float64Array" };
      this.functions.push(functionView(`${name}Local`, types, "void", body));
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
    return this.row("sourceSweep", 0, terms, PADDED, (value, loop) => [[loop.element(OUT, Q), value]]);
  }

  /** A `RowFunction`, by its name, that evaluates `formula` on `input` and stores what `storesOf` makes of it. */
  row(
    name: string,
    field: number,
    formula: Expression,
    input: Code,
    storesOf: (value: Expression, loop: RowLoop) => LoopBody["stores"],
  ): Code {
    const { problem, taps } = this.discretisation;
    const { layout } = this;
    const tabled = this.tabledParts(formula);
    const tableNames = [...tabled.values()].map((index) => `table${index}`);
    const loop = new RowLoop(problem.graph, (node) => siteInput(problem, node, code`${AT}.parameters`), [
      ...this.arrays,
      ...tableNames,
      "out",
      "p",
      "q",
      "i",
    ]);
    const [value] = rewrite(problem.graph, [formula], (node) => {
      const [tap, index] = [taps.get(node), tabled.get(node)];
      if (tap)
        return loop.element(
          input,
          P,
          tap.offset[0],
          layout.distance(tap.field - field, 0, tap.offset[1] ?? 0, tap.offset[2] ?? 0),
        );
      if (index === undefined) return undefined;
      const table = identifier(`table${index}`);
      return this.tables.get(node)?.isLine === false
        ? loop.element(table, P, 0, -field * layout.fieldSize + 0)
        : loop.element(table, I);
    });
    const statements = loop.write({
      stores: storesOf(value, loop),
      cursors: [
        [P, code`${AT}.p`],
        [Q, code`${AT}.q`],
        [I, code`${AT}.i`],
      ],
      end: code`${AT}.p + ${AT}.count`,
    });
    const tables = [...tabled.values()].map((index) =>
      declare(identifier(`table${index}`), code`${AT}.tables[${index}]`),
    );
    this.functions.push(
      functionView(name, { at: "Row", out: "Float64Array" }, "void", prune([...tables, ...statements])),
    );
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
