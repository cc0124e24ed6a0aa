import type { Command } from "commander";
import { analyze } from "../../library/checks.js";
import { loadMethod } from "../../library/methods.js";
import { examples, jsonOption, METHOD_HELP, readingOption } from "../arguments.js";
import { describeAnalyses } from "../describe-analysis.js";
import type { Terminal } from "../terminal.js";

export function addAnalyze(program: Command, terminal: Terminal): void {
  program
    .command("analyze")
    .description("describe methods: accuracy, stability and structure")
    .argument("<methods...>", `each ${METHOD_HELP}`)
    .addOption(readingOption())
    .addOption(jsonOption())
    .addHelpText("after", examples("analyze ssprk-10-4", "analyze dopri5 tsit5 bs5"))
    .action((names: string[], flags: { reading?: number; json?: boolean }) => {
      const analyses = names
        .map((name) => ({ name, method: loadMethod(name, flags) }))
        .map(({ name, method }) => ({
          name: method.name ?? name,
          ...analyze(method, { onProgress: terminal.progress }),
        }));
      if (flags.json) terminal.printJson(analyses.length === 1 ? analyses[0] : { methods: analyses });
      else terminal.print(describeAnalyses(analyses, terminal.paint));
    });
}
