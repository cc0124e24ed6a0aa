import { type Command, Option } from "commander";
import { analyze, type AnyAnalysis } from "../../api/analyze.js";
import { check, sweep } from "../../api/check.js";
import { loadIntegrator, loadMethod, setParameters } from "../../catalog/load.js";
import { InputError, Refusal, refuseOptions, unlessUnusable } from "../../common/errors.js";
import { oneLine } from "../../common/words.js";
import { type GridOptions, refuseGridOptions } from "../../domains/grid/options.js";
import { type IterationAnalysis } from "../../domains/iteration/analyze.js";
import { type ModifiedEquation } from "../../domains/ode/modified-equation.js";
import { type Method } from "../../families/index.js";
import type { Analysis } from "../../families/judge.js";
import { loadMatrix } from "../../formats/load-matrix.js";
import { readProblem } from "../../formats/load-problem.js";
import { isMatrixMarket } from "../../formats/matrix-market.js";
import { looksLikeTable, readMatrixFile } from "../../formats/matrix-table.js";
import { isFile, readSource } from "../../formats/text-file.js";
import type { MatrixProblem } from "../../problems/matrix.js";
import { FIGURES, plot, type PlotOptions, plotResult } from "../../report/plot.js";
import {
  exactList,
  examples,
  jsonOption,
  METHOD_HELP,
  readingOption,
  realNumber,
  wholeNumber,
  withGridOptions,
} from "../arguments.js";
import { describeAnalyses, describeSweep } from "../describe-analysis.js";
import { describeIterations } from "../describe-iteration.js";
import { describeMatrix } from "../describe-matrix.js";
import { comparedMethods, sharedSetOption } from "../method-io.js";
import { boxOption, plotOption, save } from "../pictures.js";
import type { Terminal } from "../terminal.js";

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
  readonly plot?: string;
  readonly box?: readonly number[];
  readonly figure?: PlotOptions["figure"];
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
    .addOption(sharedSetOption())
    .option(
      "--sweep <name=values>",
      "tabulate a family over a parameter, such as c2=0.1:0.1:0.9; may be repeated",
      (text, earlier: string[] = []) => [...earlier, text],
    )
    .addOption(plotOption("a figure"))
    .addOption(
      new Option("--figure <name>", "with --plot: which (default: the first that applies)").choices(
        Object.keys(FIGURES),
      ),
    )
    .addOption(boxOption())
    .addOption(readingOption())
    .addOption(jsonOption())
    .addHelpText(
      "after",
      examples(
        "analyze ssprk-10-4",
        "analyze dopri5 tsit5 bs5",
        "analyze rk4 --problem heat.json",
        "analyze lax-wendroff",
        "analyze bdf:2 bdf:4 --plot regions.svg",
        "analyze a.mtx",
        "analyze sor multigrid --problem poisson.json",
      ),
    )
    .action((names: string[], flags: AnalyzeFlags) => {
      if (flags.figure && !flags.plot) throw new InputError("--figure needs --plot");
      const { json, text, draw } = neverNo(() => (flags.sweep ? swept : analyzed)(names, flags, terminal));
      if (flags.json) terminal.printJson(json);
      else terminal.print(text());
      if (flags.plot) save(flags.plot, neverNo(draw), terminal);
    });
}

/** This command only describes, so what it cannot describe is unusable input. */
function neverNo<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof Refusal ? new InputError(error.message) : error;
  }
}

interface Outcome {
  readonly json: object;
  readonly text: () => string;
  readonly draw: () => string;
}

function swept(names: readonly string[], flags: AnalyzeFlags, terminal: Terminal): Outcome {
  if (names.length > 1 || flags.problem !== undefined) throw new InputError("--sweep takes one family, and no problem");
  const given = loadMethod(names[0], flags);
  const family = flags.set ? setParameters(given, flags.set) : given;
  const ranges = Object.fromEntries(
    flags.sweep!.map((text) => [text.split("=")[0].trim(), exactList(text.slice(text.indexOf("=") + 1)).map(String)]),
  );
  const rows = sweep(family, ranges, { onProgress: terminal.progress });
  const members = () =>
    rows.flatMap(({ set, analysis }) =>
      analysis
        ? ({
            ...setParameters(family, set),
            name: Object.entries(set)
              .map((pair) => pair.join(" = "))
              .join(", "),
          } as Method)
        : [],
    );
  return {
    json: { sweep: rows },
    text: () => describeSweep(rows),
    draw: () => (flags.figure ? plot(members(), { figure: flags.figure, box: flags.box }) : plotResult(rows)),
  };
}

function analyzed(names: readonly string[], flags: AnalyzeFlags, terminal: Terminal): Outcome {
  const { paint, progress: onProgress } = terminal;
  const problem = flags.problem === undefined ? undefined : readProblem(flags.problem);
  terminal.sayNotes(problem?.notes);
  const isOde = problem?.kind === "initial-value";
  if (!isOde) refuseOptions(flags, ["format"], "needs an initial value problem, given with --problem");

  const matrix = !problem && names.length === 1 && matrixNamed(names[0], flags.matrix);
  if (matrix) {
    terminal.sayNotes(matrix.notes);
    const analysis = analyze(matrix, { ...flags, problem, set: undefined });
    return { json: analysis, text: () => describeMatrix(names[0], analysis, paint), draw: () => plotResult(analysis) };
  }

  const { methods, set } = comparedMethods(names, flags, problem);
  const options = { ...flags, problem, set, onProgress };
  // The figures of an initial value problem serve methods that have no modified equation too.
  const isForFigure = isOde && flags.plot && !(flags.power ?? flags.format);
  if (isForFigure) refuseGridOptions(options);
  const all = methods.map((method) => ({
    name: method.name!,
    ...(isForFigure ? analyze(loadIntegrator(method), { onProgress }) : analyze(method, options)),
  }));
  return {
    json: all.length === 1 ? all[0] : { methods: all },
    text: () => described(all, flags.format, paint),
    draw: () => plot(methods, options),
  };
}

type Named<T> = T & { readonly name: string };

/** The analyses of one call are all of one sort. */
function described(all: Named<AnyAnalysis>[], format: AnalyzeFlags["format"], paint: Terminal["paint"]): string {
  if ("convergenceFactor" in all[0]) return describeIterations(all as Named<IterationAnalysis>[], paint);
  if (!("latex" in all[0])) return describeAnalyses(all as Named<Analysis>[], paint);
  return (all as Named<ModifiedEquation>[])
    .map(
      (own) =>
        `${format === "latex" ? "%" : "#"} the modified equation of ${oneLine(own.name)}\n${own[format ?? "text"]}`,
    )
    .join("\n\n");
}
