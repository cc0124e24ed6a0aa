import type { Command } from "commander";
import { AUTO_METHODS } from "../../domains/ode/integrator-parts.js";
import { AUTO } from "../../catalog/load.js";
import { loadAnyProblem } from "../../formats/load-problem.js";
import { report } from "../../report/page.js";
import type { ReportOptions } from "../../report/subject.js";
import {
  examples,
  jsonOption,
  METHOD_HELP,
  readingOption,
  realNumber,
  wholeNumber,
  withGridOptions,
} from "../arguments.js";
import { comparedMethods, sharedSetOption } from "../method-io.js";
import { boxOption, fileEndingIn, save } from "../pictures.js";
import type { Terminal } from "../terminal.js";

interface ReportFlags extends Omit<ReportOptions, "set"> {
  readonly set?: Readonly<Record<string, string>>;
  readonly output: string;
  readonly order?: number;
  readonly reading?: number;
  readonly json?: boolean;
}

export function addReport(program: Command, terminal: Terminal): void {
  withGridOptions(program.command("report"))
    .description("write one page of tables, plots and code on some methods, which works offline")
    .argument("<methods...>", `each ${METHOD_HELP}`)
    .requiredOption("-o, --output <file>", "an .html file", fileEndingIn("html", "htm"))
    .option("--problem <file>", "an ODE, a grid problem or a matrix to try them on")
    .option(
      "--step <h>",
      "with --problem: the step that scales its spectrum (default: the longest stable one)",
      realNumber,
    )
    .addOption(sharedSetOption())
    .addOption(boxOption())
    .option("--order <p>", "the order that the methods are to have at least", wholeNumber)
    .addOption(readingOption())
    .addOption(jsonOption())
    .addHelpText(
      "after",
      examples(
        "report dopri5 tsit5 mine.json -o pairs.html",
        "report rk4 bdf:2 --problem heat.json -o heat.html",
        "report sor multigrid -o solvers.html",
      ),
    )
    .action((names: string[], flags: ReportFlags) => {
      const problem = flags.problem === undefined ? undefined : loadAnyProblem(flags.problem);
      terminal.sayNotes(problem?.notes);
      const isSteady = problem?.kind === "grid" && problem.isSteady;
      const written = names.flatMap((name) =>
        name === AUTO && !isSteady ? [AUTO_METHODS.nonstiff, AUTO_METHODS.stiff] : name,
      );
      const { methods: compared, set } = comparedMethods(written, flags, problem);
      const { order } = flags;
      const methods = compared.map((method) =>
        order === undefined ? method : { ...method, claims: { ...method.claims, order } },
      );
      save(flags.output, report(methods, { ...flags, set, problem, onProgress: terminal.progress }), terminal);
      if (flags.json) terminal.printJson({ files: [flags.output] });
    });
}
