import { Option, type Command } from "commander";
import { writeNewFile } from "../../build/write.js";
import { tabulate } from "../../common/arrays.js";
import { InputError } from "../../common/errors.js";
import { flagOf } from "../../design/request.js";
import { formatJson } from "../../formats/json.js";
import { refuseGridOptions, type GridOptions } from "../../domains/grid/options.js";
import { solveGrid, type GridSolveOptions } from "../../domains/grid/solve.js";
import { solveMatrix } from "../../domains/matrix/solve.js";
import { AUTO, type MethodLike } from "../../catalog/load.js";
import { loadAnyProblem, type Problem } from "../../formats/load-problem.js";
import { withSettings } from "../../problems/settings.js";
import { solve, type SolveOptions } from "../../domains/ode/solve.js";
import type { GridProblem } from "../../problems/grid/problem.js";
import type { MatrixProblem } from "../../problems/matrix.js";
import { sampledForPlot, type TrajectoryOptions } from "../../report/figures/trajectory.js";
import { plotResult } from "../../report/plot.js";
import {
  examples,
  forceOption,
  jsonOption,
  METHOD_HELP,
  numberList,
  oneOrEach,
  readingOption,
  realNumber,
  wholeNumber,
  withGridOptions,
} from "../arguments.js";
import { describeField, fieldAsCsv } from "../describe-field.js";
import { describeMatrixSolution, solutionRows } from "../describe-matrix.js";
import { describeSolution, solutionAsCsv } from "../describe-solution.js";
import { runnableMethod, sharedSetOption, withSettingsShared } from "../method-io.js";
import { plotOption, save } from "../pictures.js";
import type { Terminal } from "../terminal.js";

interface SolveFlags extends SolveOptions, Pick<GridSolveOptions, keyof GridOptions | "iterations" | "maxIterations"> {
  readonly field?: boolean;
  readonly rhs?: string;
  readonly exact?: boolean;
  readonly method: string;
  readonly reading?: number;
  readonly format?: string;
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly output?: string;
  readonly plot?: string;
}

const CSV_INTERVALS = 100;

/** Such as 1e7. */
const largeCount = (text: string) => wholeNumber(`${realNumber(text)}`);

export function addSolve(program: Command, terminal: Terminal): void {
  withGridOptions(program.command("solve"))
    .description("emit a solver for a problem, and run it")
    .argument("<problem>", "a .ode, JSON, Matrix Market or CSV file, or - for standard input")
    .option("--method <method>", METHOD_HELP, AUTO)
    .option(
      "--rtol <x>",
      "the relative tolerance: one, or one for each variable (default: 1e-6, or 1e-10 on a steady residual)",
      oneOrEach,
    )
    .addOption(sharedSetOption())
    .addOption(forceOption())
    .addOption(readingOption())
    .addOption(new Option("--format <format>", "how to print the result").choices(["text", "csv", "json"]))
    .option("--csv", `print the field or the samples as CSV; without --at, ${CSV_INTERVALS + 1} even ones`)
    .option("--field", "put a grid's values into the JSON")
    .addOption(jsonOption())
    .addOption(plotOption("the solution"))
    .option("-o, --output <file>", "write to a new file; .csv and .json choose the format")
    .optionsGroup("For a problem in time:")
    .option("--atol <x>", "the absolute tolerance, as --rtol (default: rtol/1000)", oneOrEach)
    .option("--step <h>", "take fixed steps of this size", realNumber)
    .option("--at <times>", "output times, such as 0,0.5,1 or 0:0.1:1", numberList)
    .option("--span <start,end>", "in place of the problem's span", (text) => numberList(text.replace("..", ",")))
    .option("--first-step <h>", "the first step of an adaptive run", realNumber)
    .option("--max-step <h>", "the longest step of an adaptive run", realNumber)
    .option("--max-steps <n>", "fail after this many steps", largeCount)
    .option("--show <names>", "with --plot: the variables to draw", (text) => text.split(","))
    .option("--against <name>", "with --plot: the variable in place of t, for a phase portrait")
    .optionsGroup("For a steady problem or a matrix:")
    .option("--iterations <k>", "take exactly this many", wholeNumber)
    .option("--max-iterations <k>", "fail after this many", largeCount)
    .option("--rhs <file>", "a matrix's right side, or several as columns")
    .option("--exact", "solve a matrix's equations in fractions")
    .addHelpText(
      "after",
      examples(
        "solve lorenz.ode --rtol 1e-9",
        "solve spring.ode --set k=9 --at 0:0.1:1 --csv",
        "solve heat.json --method crank-nicolson --step 0.01 -o u.csv",
        "solve a.mtx --rhs b.mtx --method cg:preconditioner=ic",
      ),
    )
    .action(
      (
        path: string,
        {
          format: named,
          json,
          csv,
          output,
          plot,
          reading,
          show,
          against,
          set: texts,
          ...flags
        }: Omit<SolveFlags, "set"> & TrajectoryOptions & { set?: Record<string, string> },
      ) => {
        const format = json ? "json" : csv ? "csv" : (named ?? /\.(csv|json)$/.exec(output ?? "")?.[1] ?? "text");
        const problem = loadAnyProblem(path);
        terminal.sayNotes(problem.notes);
        const {
          methods: [method],
          set,
        } = withSettingsShared([runnableMethod(flags.method, { reading }, terminal)], texts, true);
        const options = { ...flags, method, ...(set && { set }) };
        if ((show ?? against) && !(plot && problem.kind === "initial-value"))
          throw new InputError("--show and --against need --plot and an initial value problem");
        const paint = output === undefined ? terminal.paint : undefined;
        if (problem.kind !== "matrix" && (flags.rhs ?? flags.exact))
          throw new InputError("--rhs and --exact apply only to a matrix");
        const { text, failure, plotted } =
          problem.kind === "matrix"
            ? solveSystem(problem, options, format, terminal, paint)
            : problem.kind === "grid"
              ? solveOnGrid(problem, options, format, terminal, paint)
              : solveInTime(problem, options, format, paint);
        terminal.answeredNo = failure !== undefined;
        if (output === undefined) terminal.print(text);
        else writeNewFile(output, `${text}\n`);
        if (failure && (output !== undefined || format !== "text")) terminal.say(failure);
        if (plot) save(plot, plotResult(plotted(), { show, against }), terminal);
      },
    );
}

type Options = Omit<SolveFlags, "method"> & { readonly method: MethodLike };

function solveInTime(problem: Problem, options: Options, format: string, paint?: Terminal["paint"]) {
  refuseGridOptions(options);
  const stray = (["iterations", "maxIterations", "field"] as const).find((key) => options[key] !== undefined);
  if (stray) throw new InputError(`${flagOf(stray)} applies only to a grid problem`);
  const span = options.span ?? withSettings(problem, options.set ?? {}).span;
  const result = solve(problem, { ...options, at: options.at ?? (format === "csv" && span ? evenTimes(span) : []) });
  return {
    text:
      format === "json"
        ? formatJson(result)
        : format === "csv"
          ? solutionAsCsv(result)
          : describeSolution(result, paint),
    failure: result.reason && `failed at t = ${result.t}: ${result.reason}`,
    // Output times do not change the steps, so these runs are the same one.
    plotted: () => (options.at ? result : sampledForPlot((at) => solve(problem, { ...options, at }), span![0], result)),
  };
}

function solveOnGrid(
  problem: GridProblem,
  options: Options,
  format: string,
  terminal: Terminal,
  paint?: Terminal["paint"],
) {
  const [rtol, atol] = [options.rtol, options.atol].map((tolerance) => {
    if (typeof tolerance === "object") throw new InputError("a grid problem takes one rtol and one atol");
    return tolerance;
  });
  const result = solveGrid(problem, { ...options, rtol, atol, at: options.at && Array.from(options.at) });
  for (const warning of result.warnings) terminal.say(`warning: ${warning}`);
  const shown = options.field ? result : { ...result, u: undefined, samples: options.at && result.samples };
  return {
    text: format === "json" ? formatJson(shown) : format === "csv" ? fieldAsCsv(result) : describeField(result, paint),
    failure: result.reason && `failed: ${result.reason}`,
    plotted: () => result,
  };
}

function solveSystem(
  problem: MatrixProblem,
  { rhs, rtol, ...options }: Options,
  format: string,
  terminal: Terminal,
  paint?: Terminal["paint"],
) {
  const stray = Object.keys(options).find((key) => !["method", "exact", "iterations", "maxIterations"].includes(key));
  if (stray) throw new InputError(`${flagOf(stray)} does not apply to a matrix`);
  if (rhs === undefined) throw new InputError("a matrix needs a right side, given with --rhs FILE");
  if (typeof rtol === "object") throw new InputError("a matrix takes one rtol");
  const result = solveMatrix(problem, rhs, { ...options, rtol });
  for (const warning of result.warnings) terminal.say(`warning: ${warning}`);
  return {
    text:
      format === "json"
        ? formatJson(result)
        : format === "csv"
          ? solutionRows(result).join("\n")
          : describeMatrixSolution(result, paint),
    failure: result.reason && `failed: ${result.reason}`,
    plotted: () => result,
  };
}

function evenTimes([start, end]: readonly number[]): number[] {
  return tabulate(start === end ? 1 : CSV_INTERVALS + 1, (k) => start + ((end - start) * k) / CSV_INTERVALS);
}
