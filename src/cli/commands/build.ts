import { Option, type Command } from "commander";
import { build, type BuildOptions, type BuildResult } from "../../build/build.js";
import { watch } from "../../build/watch.js";
import { count } from "../../common/words.js";
import { examples, jsonOption } from "../arguments.js";
import type { Terminal } from "../terminal.js";

export function addBuild(program: Command, terminal: Terminal): void {
  program
    .command("build")
    .description("emit all the kernels that the configuration file lists")
    .option("--config <file>", "the configuration file (default: methodsmith.config.json, or .ts)")
    .option("--check", "write nothing, and fail if the output is out of date")
    .addOption(new Option("--watch", "build again whenever an input changes").conflicts(["check", "json"]))
    .addOption(jsonOption())
    .addHelpText("after", examples("build", "build --check"))
    .action((flags: BuildOptions & { watch?: boolean; json?: boolean }) => {
      function report({ files, fresh, notes }: BuildResult): void {
        terminal.sayNotes(notes);
        for (const { path, state } of files)
          if (state !== "fresh") terminal.say(`${state === "written" ? "wrote" : state} ${path}`);
        terminal.say(
          fresh ? `${count(files.length, "file")} up to date` : "the output is out of date: run `methodsmith build`",
        );
      }
      if (flags.watch) {
        watch({ config: flags.config, onBuild: report, onError: (error) => terminal.complain(error) });
        return terminal.say("watching for changes; Ctrl-C stops");
      }
      const result = build(flags);
      terminal.answeredNo = !result.fresh;
      report(result);
      if (flags.json) terminal.printJson(result);
    });
}
