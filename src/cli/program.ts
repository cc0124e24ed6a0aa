import { Command, CommanderError, Help, type Option } from "commander";
import { sortedBy } from "../common/arrays.js";
import { InputError, Refusal } from "../common/errors.js";
import { readPackageFile } from "../common/package-files.js";
import { COMMON_OPTIONS, examples } from "./arguments.js";
import { addAnalyze } from "./commands/analyze.js";
import { addAudit } from "./commands/audit.js";
import { addBuild } from "./commands/build.js";
import { addCheck } from "./commands/check.js";
import { addConditions } from "./commands/conditions.js";
import { addDerive } from "./commands/derive.js";
import { addDesign } from "./commands/design.js";
import { addEmit } from "./commands/emit.js";
import { addList } from "./commands/list.js";
import { addReport } from "./commands/report.js";
import { addSolve } from "./commands/solve.js";
import { addSpectrum } from "./commands/spectrum.js";
import { addVerify } from "./commands/verify.js";
import { Terminal } from "./terminal.js";

const COMMANDS = {
  "Find a method:": [addList, addConditions, addDerive, addDesign],
  "Examine it:": [addCheck, addAudit, addAnalyze, addVerify, addReport],
  "Use it:": [addEmit, addBuild, addSolve, addSpectrum],
};

const FIRST_STEPS = examples(
  "check paper.tex",
  "design explicit --stages 6 --order 4 -o mine.json",
  "emit tsit5 --problem lorenz.ode -o lorenz.ts",
  "COMMAND --help",
);

/** The options that every use may need come before those for one kind of input. */
function groupItems<T extends Command | Option>(this: Help, all: T[], visible: T[], groupOf: (item: T) => string) {
  const isSpecial = (item: T) => Number(groupOf(item) !== COMMON_OPTIONS);
  return Help.prototype.groupItems.call<Help, [T[], T[], typeof groupOf], Map<string, T[]>>(
    this,
    sortedBy(all, isSpecial),
    visible,
    groupOf,
  );
}

/** Returns the exit code: 0 for done, 1 if the answer is no, 2 for unusable input. */
export function run(args: readonly string[], terminal = new Terminal()): number | Promise<number> {
  const { version, description } = JSON.parse(readPackageFile("package.json")) as Record<string, string>;
  const program = new Command("methodsmith")
    .description(description)
    .version(version)
    .showSuggestionAfterError()
    .configureHelp({ groupItems })
    .addHelpText("after", FIRST_STEPS)
    .configureOutput({
      writeOut: (text) => terminal.print(text.trimEnd()),
      writeErr: (text) => terminal.say(text.trimEnd()),
    })
    .exitOverride();
  for (const [heading, adders] of Object.entries(COMMANDS))
    for (const add of adders) add(program.commandsGroup(heading), terminal);

  const done = () => (terminal.answeredNo ? 1 : 0);
  function failed(error: unknown): number {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    terminal.complain(error);
    const wantsJson = args.some(
      (arg, i) => arg === "--json" || arg === "--format=json" || (arg === "json" && args[i - 1] === "--format"),
    );
    if (error instanceof Refusal && wantsJson) terminal.printJson({ error: error.message, ...error.details });
    return error instanceof Refusal ? 1 : error instanceof InputError ? 2 : 70;
  }
  try {
    program.parse(args, { from: "user" });
    return terminal.pending?.then(done, failed) ?? done();
  } catch (error) {
    return failed(error);
  }
}
