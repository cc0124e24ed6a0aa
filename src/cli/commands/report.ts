import type { Command } from "commander";
import { loadAnyProblem } from "../../library/problems.js";
import { report } from "../../report/page.js";
import type { ReportOptions } from "../../report/subject.js";
import {
  examples,
  jsonOption,
  METHOD_HELP,
  readingOption,
  realNumber,
  setOption,
  withGridOptions,
} from "../arguments.js";
import { namedMethod } from "../method-io.js";
import { fileEndingIn, save } from "../pictures.js";
import type { Terminal } from "../terminal.js";

interface ReportFlags extends ReportOptions {
  readonly output: string;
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
    .addOption(setOption("a parameter of a grid problem; may be repeated", realNumber))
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
      const methods = names.map((name) => namedMethod(name, flags));
      save(flags.output, report(methods, { ...flags, problem, onProgress: terminal.progress }), terminal);
      if (flags.json) terminal.printJson({ files: [flags.output] });
    });
}
