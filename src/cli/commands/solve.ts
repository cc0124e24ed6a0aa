import { Option, type Command } from "commander";
import { writeNewFile } from "../../build/write.js";
import { tabulate } from "../../common/arrays.js";
import { formatJson } from "../../formats/json.js";
import { AUTO } from "../../library/methods.js";
import { loadProblem } from "../../library/problems.js";
import { solve, withSettings, type SolveOptions } from "../../library/solve.js";
import {
  examples,
  forceOption,
  jsonOption,
  METHOD_HELP,
  numberList,
  oneOrEach,
  readingOption,
  realNumber,
  setOption,
  wholeNumber,
} from "../arguments.js";
import { describeSolution, solutionAsCsv } from "../describe-solution.js";
import { runnableMethod } from "../method-io.js";
import type { Terminal } from "../terminal.js";

interface SolveFlags extends SolveOptions {
  readonly method: string;
  readonly reading?: number;
  readonly format?: string;
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly output?: string;
}

const CSV_INTERVALS = 100;

export function addSolve(program: Command, terminal: Terminal): void {
  program
    .command("solve")
    .description("emit a solver for a problem, and run it")
    .argument("<problem>", "a .ode or JSON file, or - for standard input")
    .option("--method <method>", METHOD_HELP, AUTO)
    .option("--rtol <x>", "the relative tolerance: one, or one for each variable (default: 1e-6)", oneOrEach)
    .option("--atol <x>", "the absolute tolerance, likewise (default: rtol/1000)", oneOrEach)
    .option("--step <h>", "take fixed steps of this size", realNumber)
    .option("--at <times>", "output times, such as 0,0.5,1 or 0:0.1:1", numberList)
    .option("--span <start,end>", "in place of the problem's span", (text) => numberList(text.replace("..", ",")))
    .addOption(setOption("a parameter or an initial value; may be repeated", realNumber))
    .option("--first-step <h>", "the first step of an adaptive run", realNumber)
    .option("--max-step <h>", "the longest step of an adaptive run", realNumber)
    .option("--max-steps <n>", "fail after this many steps", (text) => wholeNumber(`${realNumber(text)}`))
    .addOption(forceOption())
    .addOption(readingOption())
    .addOption(new Option("--format <format>", "how to print the result").choices(["text", "csv", "json"]))
    .option("--csv", `print the samples as CSV; without --at, ${CSV_INTERVALS + 1} even ones`)
    .addOption(jsonOption())
    .option("-o, --output <file>", "write to a new file; .csv and .json choose the format")
    .addHelpText("after", examples("solve lorenz.ode --rtol 1e-9", "solve spring.ode --set k=9 --at 0:0.1:1 --csv"))
    .action((path: string, { format: named, json, csv, output, reading, ...options }: SolveFlags) => {
      const format = json ? "json" : csv ? "csv" : (named ?? /\.(csv|json)$/.exec(output ?? "")?.[1]);
      const problem = loadProblem(path);
      terminal.sayNotes(problem.notes);
      const span = options.span ?? withSettings(problem, options.set ?? {}).span;
      const method = runnableMethod(options.method, { reading }, terminal);
      const result = solve(problem, {
        ...options,
        method,
        at: options.at ?? (format === "csv" && span ? evenTimes(span) : []),
      });
      terminal.answeredNo = result.status === "failed";

      const paint = output === undefined ? terminal.paint : undefined;
      const text =
        format === "json"
          ? formatJson(result)
          : format === "csv"
            ? solutionAsCsv(result)
            : describeSolution(result, paint);
      if (output === undefined) terminal.print(text);
      else writeNewFile(output, `${text}\n`);
      if (result.reason && (output !== undefined || format === "json" || format === "csv")) {
        terminal.say(`failed at t = ${result.t}: ${result.reason}`);
      }
    });
}

function evenTimes([start, end]: readonly number[]): number[] {
  return tabulate(start === end ? 1 : CSV_INTERVALS + 1, (k) => start + ((end - start) * k) / CSV_INTERVALS);
}
