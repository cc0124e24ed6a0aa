import type { Command } from "commander";
import { writeNewFile } from "../../build/write.js";
import { InputError } from "../../common/errors.js";
import type { Method } from "../../library/families.js";
import { formatMethod, loadMethod, type FormatOptions } from "../../library/methods.js";
import { deriveExplicit, type ExplicitRequest } from "../../methods/runge-kutta/derive-explicit.js";
import { examples, jsonOption, METHOD_HELP, setOption, wholeNumber } from "../arguments.js";
import type { Terminal } from "../terminal.js";

interface DeriveFlags extends Partial<ExplicitRequest>, FormatOptions {
  readonly json?: boolean;
  readonly output?: string;
}

const EXPLICIT_FLAGS = ["stages", "order", "embeddedOrder", "fsal", "set", "solution"] as const;

export function addDerive(program: Command, terminal: Terminal): void {
  program
    .command("derive")
    .description("print a method, or solve the order conditions for one")
    .argument("<method>", `${METHOD_HELP}; or "explicit"`)
    .option("--stages <s>", "explicit: the number of stages", wholeNumber)
    .option("--order <p>", "explicit: the order", wholeNumber)
    .option("--embedded-order <q>", "explicit: also find embedded weights of this order", wholeNumber)
    .option("--fsal", "explicit: the last stage is the first of the next step")
    .addOption(setOption("explicit: fix an entry, such as c2=1/3 or a32=1; may be repeated", (text) => text))
    .option("--solution <n>", "explicit: which solution, where there are several", wholeNumber)
    .option("--digits <n>", "print decimals of this many digits", wholeNumber)
    .option("--format <format>", "text, json or latex")
    .addOption(jsonOption())
    .option("-o, --output <file>", "write to a new file; .json and .tex choose the format")
    .addHelpText(
      "after",
      examples("derive dopri5 --format latex", "derive explicit --stages 4 --order 4 --set c2=1/3 --set c3=2/3"),
    )
    .action((name: string, flags: DeriveFlags) => {
      const method = derived(name, flags);
      terminal.sayNotes(method.notes);
      const text = formatMethod(method, { format: chosenFormat(flags), digits: flags.digits });
      if (flags.output === undefined) terminal.print(text);
      else writeNewFile(flags.output, `${text}\n`);
    });
}

const FORMAT_BY_ENDING = new Map(Object.entries({ json: "json", tex: "latex" }));

export function chosenFormat({ json, format, output }: DeriveFlags): string | undefined {
  return json ? "json" : (format ?? FORMAT_BY_ENDING.get(output?.split(".").at(-1) ?? ""));
}

function derived(name: string, flags: DeriveFlags): Method {
  if (name !== "explicit") {
    const stray = EXPLICIT_FLAGS.find((flag) => flags[flag] !== undefined);
    if (stray) throw new InputError(`--${stray.replace("Order", "-order")} applies only to \`derive explicit\``);
    return loadMethod(name);
  }
  const { order, stages = order } = flags;
  if (order === undefined || stages === undefined) throw new InputError("`derive explicit` needs --stages and --order");
  return deriveExplicit({ ...flags, stages, order });
}
