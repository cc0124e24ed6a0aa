import { Option, type Command } from "commander";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { writeEmitted } from "../../build/write.js";
import { EDGES } from "../../families/stencil/kernel.js";
import { emit, type EmitOptions } from "../../api/emit.js";
import { loadAnyProblem } from "../../formats/load-problem.js";
import {
  examples,
  forceOption,
  jsonOption,
  METHOD_HELP,
  readingOption,
  shapeOption,
  withGridOptions,
} from "../arguments.js";
import { runnableMethod, sharedSetOption, takesSettings, withSettingsShared } from "../method-io.js";
import type { Terminal } from "../terminal.js";

function isInCommonJsPackage(path: string): boolean {
  const folder = dirname(resolve(path));
  const manifest = join(folder, "package.json");
  if (existsSync(manifest)) return !/"type"\s*:\s*"module"/.test(readFileSync(manifest, "utf8"));
  return folder !== path && isInCommonJsPackage(folder);
}

export function addEmit(program: Command, terminal: Terminal): void {
  withGridOptions(program.command("emit"))
    .description("write a solver or a kernel as TypeScript, or as JavaScript with declarations")
    .argument("<method>", METHOD_HELP)
    .option("--problem <file>", "fuse it with these equations; otherwise it takes a function")
    .option("-o, --output <file>", "a .ts, .mts, .js or .mjs file; by default, print standalone TypeScript")
    .addOption(sharedSetOption())
    .addOption(shapeOption())
    .addOption(new Option("--edges <kind>", "stencil: what lies beyond the array").choices(EDGES))
    .option("--standalone", "put the runtime inside the file, and not beside it")
    .option("--lean", "explicit methods: leave out events and the watch for stiffness, for a small bundle")
    .option("--ensemble", "also export solveEnsemble, which solves many members at once in WebAssembly")
    .addOption(forceOption())
    .addOption(readingOption())
    .addOption(jsonOption())
    .addHelpText(
      "after",
      examples(
        "emit tsit5 --problem lorenz.ode -o lorenz.ts",
        "emit rk4 -o rk4.mjs",
        "emit multigrid --problem poisson.json -o poisson.ts",
        "emit lu:4 -o lu4.ts",
      ),
    )
    .action(
      (
        name: string,
        flags: Omit<EmitOptions, "set"> & {
          set?: Record<string, string>;
          output?: string;
          reading?: number;
          json?: boolean;
        },
      ) => {
        const { output, json } = flags;
        const given = runnableMethod(name, flags, terminal);
        const problem = flags.problem === undefined ? undefined : loadAnyProblem(flags.problem);
        terminal.sayNotes(problem?.notes);
        const {
          methods: [method],
          set,
        } = withSettingsShared([given], flags.set, takesSettings(problem));
        const files = emit(method, {
          ...flags,
          set,
          problem,
          fileName: output,
          standalone: flags.standalone ?? !output,
        });
        if (!output)
          return json ? terminal.printJson({ source: files[0].text }) : terminal.print(files[0].text.trimEnd());
        const written = writeEmitted(dirname(output), files);
        const paths = files.map((file) => join(dirname(output), file.name));
        if (json) terminal.printJson({ files: paths });
        else for (const path of paths) terminal.say(`${written.includes(path) ? "wrote" : "unchanged"} ${path}`);
        if (!json && output.endsWith(".js") && isInCommonJsPackage(output)) {
          terminal.say(
            'note: this is an ES module, but its package has no "type": "module"; Node needs that, or the ending .mjs',
          );
        }
      },
    );
}
