import { type Command, InvalidArgumentError, Option } from "commander";
import { type AnySolveOptions, type AnySolveResult, solve } from "../../api/solve.js";
import { writeNewFile } from "../../build/write.js";
import { AUTO } from "../../catalog/load.js";
import { tabulate } from "../../common/arrays.js";
import { InputError, refuseOptions } from "../../common/errors.js";
import { type SolveResult } from "../../domains/ode/solve.js";
import { formatJson } from "../../formats/json.js";
import { readProblem } from "../../formats/load-problem.js";
import { withSettings } from "../../problems/settings.js";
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
import { describeRuns, runsAsCsv } from "../describe-runs.js";
import { describeSolution, solutionAsCsv } from "../describe-solution.js";
import { runnableMethod, sharedSetOption, withSettingsShared } from "../method-io.js";
import { plotOption, save } from "../pictures.js";
import type { Terminal } from "../terminal.js";

interface SolveFlags extends Omit<AnySolveOptions, "method" | "set">, TrajectoryOptions {
  readonly method: string;
  readonly set?: Readonly<Record<string, string>>;
  readonly reading?: number;
  readonly field?: boolean;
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
    .option(
      "--sweep <name=values>",
      "solve for each value of a parameter or an initial value, such as k=1,2,5 or k=0:0.5:10; repeat it for every combination",
      sweptValues,
    )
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
        "solve spring.ode --sweep k=1:0.5:9 --plot k.svg",
        "solve heat.json --method crank-nicolson --step 0.01 -o u.csv",
        "solve a.mtx --rhs b.mtx --method cg:preconditioner=ic",
      ),
    )
    .action((path: string, flags: SolveFlags) => run(path, flags, terminal));
}

function sweptValues(text: string, earlier: Record<string, number[]> = {}): Record<string, number[]> {
  const [, name, values] = /^\s*([^=]*?[^=\s])(?:\(0\))?\s*=(.+)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Write it as name=1,2,5 or name=start:step:end.");
  if (Object.hasOwn(earlier, name)) throw new InvalidArgumentError(`${name} is swept twice.`);
  return { ...earlier, [name]: numberList(values) };
}

function run(path: string, flags: SolveFlags, terminal: Terminal): void {
  const { format: named, json, csv, output, plot, reading, show, against, field, set: texts, ...rest } = flags;
  const format = json ? "json" : csv ? "csv" : (named ?? /\.(csv|json)$/.exec(output ?? "")?.[1] ?? "text");
  const problem = readProblem(path);
  terminal.sayNotes(problem.notes);
  const {
    methods: [method],
    set,
  } = withSettingsShared([runnableMethod(flags.method, { reading }, terminal)], texts, true);
  const ode = problem.kind === "initial-value" ? problem : undefined;
  if ((show ?? against) && !(plot && ode))
    throw new InputError("--show and --against need --plot and an initial value problem");
  if (problem.kind !== "grid") refuseOptions(flags, ["field"], "applies only to a grid problem");

  const span = ode && !flags.sweep ? (flags.span ?? withSettings(ode, set ?? {}).span) : undefined;
  const options = { ...rest, method, set, onProgress: terminal.progress };
  const result = solve(problem, span && format === "csv" ? { at: evenTimes(span), ...options } : options);
  if ("warnings" in result) for (const warning of result.warnings) terminal.say(`warning: ${warning}`);
  terminal.answeredNo = result.status === "failed";

  const shown = "axes" in result && !field ? { ...result, u: undefined, samples: flags.at && result.samples } : result;
  const text =
    format === "json"
      ? formatJson(shown)
      : format === "csv"
        ? asCsv(result)
        : described(result, output === undefined ? terminal.paint : undefined);
  if (output === undefined) terminal.print(text);
  else writeNewFile(output, `${text}\n`);
  if (result.reason && (output !== undefined || format !== "text"))
    terminal.say(`failed${"events" in result ? ` at t = ${result.t}` : ""}: ${result.reason}`);

  if (!plot) return;
  // Output times do not change the steps, so the runs that add samples are the same one.
  const plotted =
    "events" in result && !flags.at
      ? sampledForPlot((at) => solve(problem, { ...options, at }) as SolveResult, span![0], result)
      : result;
  save(plot, plotResult(plotted, { show, against }), terminal);
}

function asCsv(result: AnySolveResult): string {
  if ("runs" in result) return runsAsCsv(result);
  if ("axes" in result) return fieldAsCsv(result);
  return "events" in result ? solutionAsCsv(result) : solutionRows(result).join("\n");
}

function described(result: AnySolveResult, paint?: Terminal["paint"]): string {
  if ("runs" in result) return describeRuns(result, paint);
  if ("axes" in result) return describeField(result, paint);
  return "events" in result ? describeSolution(result, paint) : describeMatrixSolution(result, paint);
}

function evenTimes([start, end]: readonly number[]): number[] {
  return tabulate(start === end ? 1 : CSV_INTERVALS + 1, (k) => start + ((end - start) * k) / CSV_INTERVALS);
}
