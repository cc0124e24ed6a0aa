import { InputError, unlessUnusable } from "../../common/errors.js";
import { oneLine, shortened } from "../../common/words.js";
import { isMatrixMarket } from "../../formats/matrix-market.js";
import { looksLikeTable, readMatrixFile } from "../../formats/matrix-table.js";
import { isFile, readSource } from "../../formats/text-file.js";
import { analyze, check, sweep } from "../../library/checks.js";
import { familyOf } from "../../library/families.js";
import { analyzeOnGrid } from "../../library/grid/analyze.js";
import { refuseGridOptions, type GridOptions } from "../../library/grid/options.js";
import { analyzeIteration } from "../../library/iteration/analyze.js";
import { analyzeMatrix, analyzeOnMatrix } from "../../library/matrix/analyze.js";
import { loadMatrix } from "../../library/matrix/load.js";
import { loadMethod, setParameters } from "../../library/methods.js";
import { modifiedEquation } from "../../library/modified-equation.js";
import { loadAnyProblem } from "../../library/problems.js";
import type { MatrixProblem } from "../../problems/matrix.js";
import {
  exactList,
  examples,
  jsonOption,
  METHOD_HELP,
  readingOption,
  realNumber,
  setOption,
  wholeNumber,
  withGridOptions,
} from "../arguments.js";
import { describeAnalyses, describeSweep } from "../describe-analysis.js";
import { describeIterations } from "../describe-iteration.js";
import { describeMatrix } from "../describe-matrix.js";
import { Terminal } from "../terminal.js";
import { Option, type Command } from "commander";

interface AnalyzeFlags extends Omit<GridOptions, "set"> {
  readonly problem?: string;
  readonly step?: number;
  readonly matrix?: boolean;
  readonly power?: number;
  readonly format?: "text" | "latex";
  readonly sweep?: readonly string[];
  readonly set?: Readonly<Record<string, string>>;
  readonly reading?: number;
  readonly json?: boolean;
}

/** A plain table is a tableau if it reads as a consistent one, or as one with a slip. */
function matrixNamed(name: string, isCertain = false): MatrixProblem | undefined {
  if (isCertain) return loadMatrix(name);
  const source = isFile(name) ? readSource(name) : undefined;
  if (source && isMatrixMarket(source.text)) return readMatrixFile(source);
  const matrix = source && looksLikeTable(source.text) && unlessUnusable(() => readMatrixFile(source));
  const verdict = matrix && unlessUnusable(() => check(name));
  return matrix && !(verdict && (verdict.order > 1 || verdict.holds || verdict.suspects.length === 1))
    ? matrix
    : undefined;
}

export function addAnalyze(program: Command, terminal: Terminal): void {
  withGridOptions(program.command("analyze"))
    .description("describe methods, alone or on a problem, or describe a matrix")
    .argument("<methods...>", `each ${METHOD_HELP}`)
    .option(
      "--problem <file>",
      "a grid problem or a matrix, for the longest stable step or the rate of an iteration; or an ODE, for the modified equation",
    )
    .option("--power <k>", "modified equation: the highest power of h (default: the order)", wholeNumber)
    .addOption(new Option("--format <format>", "modified equation: how to print it").choices(["text", "latex"]))
    .option("--matrix", "the file is a matrix, even if it could be a tableau")
    .option("--step <h>", "with --problem: the step whose amplification is shown", realNumber)
    .addOption(setOption("a parameter of the method or of the problem; may be repeated", (text) => text))
    .option(
      "--sweep <name=values>",
      "tabulate a family over a parameter, such as c2=0.1:0.1:0.9; may be repeated",
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .addOption(readingOption())
    .addOption(jsonOption())
    .addHelpText(
      "after",
      examples(
        "analyze ssprk-10-4",
        "analyze dopri5 tsit5 bs5",
        "analyze rk4 --problem heat.json",
        "analyze lax-wendroff",
        "analyze sor multigrid --problem poisson.json",
      ),
    )
    .action((names: string[], flags: AnalyzeFlags) => {
      if (flags.sweep) {
        if (names.length > 1 || flags.problem !== undefined)
          throw new InputError("--sweep takes one family, and no problem");
        const family = loadMethod(names[0], flags);
        const ranges = Object.fromEntries(
          flags.sweep.map((text) => [
            text.split("=")[0].trim(),
            exactList(text.slice(text.indexOf("=") + 1)).map(String),
          ]),
        );
        const rows = sweep(flags.set ? setParameters(family, flags.set) : family, ranges, {
          onProgress: terminal.progress,
        });
        return flags.json ? terminal.printJson({ sweep: rows }) : terminal.print(describeSweep(rows));
      }
      const show = <T extends object>(analyses: T[], describe: (analyses: T[], paint: Terminal["paint"]) => string) =>
        flags.json
          ? terminal.printJson(analyses.length === 1 ? analyses[0] : { methods: analyses })
          : terminal.print(describe(analyses, terminal.paint));
      const problem = flags.problem === undefined ? undefined : loadAnyProblem(flags.problem);
      terminal.sayNotes(problem?.notes);
      const matrix = problem ? undefined : names.length === 1 && matrixNamed(names[0], flags.matrix);
      if (matrix) {
        terminal.sayNotes(matrix.notes);
        return show([analyzeMatrix(matrix)], ([analysis], paint) => describeMatrix(names[0], analysis, paint));
      }
      if (problem?.kind === "matrix") {
        refuseGridOptions({ ...flags, set: undefined });
        if (loadMethod(names[0], flags).kind === "iteration")
          return show(
            names.map((name) => ({ name, ...analyzeIteration(name, problem) })),
            describeIterations,
          );
        return show(
          names.map((name) => ({ name, ...analyzeOnMatrix(loadMethod(name, flags), problem) })),
          describeAnalyses,
        );
      }
      if (problem?.kind === "initial-value") {
        refuseGridOptions({ ...flags, set: undefined });
        if (flags.set ?? flags.step)
          throw new InputError("a modified equation keeps the step and the parameters as symbols");
        const equations = names.map((name) => ({ name, ...modifiedEquation(loadMethod(name, flags), problem, flags) }));
        const mark = flags.format === "latex" ? "%" : "#";
        return show(equations, (all) =>
          all
            .map((own) => `${mark} the modified equation of ${oneLine(own.name)}\n${own[flags.format ?? "text"]}`)
            .join("\n\n"),
        );
      }
      if (flags.power ?? flags.format)
        throw new InputError("--power and --format need an initial value problem, given with --problem");
      if (!problem) refuseGridOptions({ ...flags, set: undefined });
      if (!problem && flags.step !== undefined) throw new InputError("--step needs --problem");
      if (problem?.isSteady) {
        if (flags.step !== undefined) throw new InputError("--step needs a problem with a derivative in time");
        const set = Object.fromEntries(Object.entries(flags.set ?? {}).map(([key, text]) => [key, realNumber(text)]));
        return show(
          names.map((name) => ({ name, ...analyzeIteration(name, problem, { ...flags, set }) })),
          describeIterations,
        );
      }
      const analyses = names.map((name) => {
        const given = loadMethod(name, flags);
        const settings = Object.entries(flags.set ?? {});
        const own = settings.filter(([key]) => !problem || familyOf(given).parameters?.namesOf(given).includes(key));
        const method = own.length > 0 ? setParameters(given, Object.fromEntries(own)) : given;
        const set = Object.fromEntries(
          settings.filter((item) => !own.includes(item)).map(([key, text]) => [key, realNumber(text)]),
        );
        const analysis = problem
          ? analyzeOnGrid(method, problem, { ...flags, set })
          : analyze(method, { onProgress: terminal.progress });
        return { name: method.name ?? shortened(name), ...analysis };
      });
      show(analyses, describeAnalyses);
    });
}
