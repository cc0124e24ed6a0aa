import { Option, type Command } from "commander";
import { writeNewFile } from "../../build/write.js";
import { InputError } from "../../common/errors.js";
import { recoverExact, refine } from "../../library/checks.js";
import type { Method } from "../../library/families.js";
import { formatMethod, type FormatOptions } from "../../library/methods.js";
import { deriveExplicit, type ExplicitRequest } from "../../methods/runge-kutta/derive-explicit.js";
import { examples, jsonOption, METHOD_HELP, readingOption, setOption, wholeNumber } from "../arguments.js";
import { formatForFile, loadAndTell } from "../method-io.js";
import type { Terminal } from "../terminal.js";

interface DeriveFlags extends Partial<ExplicitRequest>, FormatOptions {
  readonly exact?: boolean;
  readonly refine?: boolean;
  readonly reading?: number;
  readonly json?: boolean;
  readonly output?: string;
}

const EXPLICIT_FLAGS = ["stages", "order", "embeddedOrder", "fsal", "set", "solution"] as const;
const REFINED_DIGITS = 40;

export function addDerive(program: Command, terminal: Terminal): void {
  program
    .command("derive")
    .description("print a method, improve its numbers, or solve the order conditions for one")
    .argument("<method>", `${METHOD_HELP}; or "explicit"`)
    .option("--stages <s>", "explicit: the number of stages", wholeNumber)
    .option("--order <p>", "explicit: the order", wholeNumber)
    .option("--embedded-order <q>", "explicit: also find embedded weights of this order", wholeNumber)
    .option("--fsal", "explicit: the last stage is the first of the next step")
    .addOption(setOption("explicit: fix an entry, such as c2=1/3 or a32=1; may be repeated", (text) => text))
    .option("--solution <n>", "explicit: which solution, where there are several", wholeNumber)
    .option("--exact", "recover fractions and square roots from decimals, and prove them")
    .addOption(
      new Option("--refine", `gain digits by Newton's method: --digits of them, or ${REFINED_DIGITS}`).conflicts(
        "exact",
      ),
    )
    .option("--digits <n>", "print decimals of this many digits", wholeNumber)
    .option("--format <format>", "text, json, latex, python, julia, matlab, c or fortran")
    .addOption(readingOption())
    .addOption(jsonOption())
    .option("-o, --output <file>", "write to a new file, whose ending chooses the format")
    .addHelpText(
      "after",
      examples(
        "derive dopri5 --format latex",
        "derive explicit --stages 4 --order 4 --set c2=1/3 --set c3=2/3",
        "derive table.csv --exact",
      ),
    )
    .action((name: string, flags: DeriveFlags) => {
      const digits = flags.digits ?? (flags.refine ? REFINED_DIGITS : undefined);
      const given = name === "explicit" ? explicit(flags, terminal) : named(name, flags, terminal);
      const options = { onProgress: terminal.progress };
      const method = flags.exact
        ? recoverExact(given, options)
        : flags.refine
          ? refine(given, digits!, options)
          : given;
      if (method !== given) terminal.sayNotes(method.notes);
      const text = formatMethod(method, {
        format: flags.json ? "json" : (flags.format ?? formatForFile(flags.output)),
        digits,
      });
      if (flags.output === undefined) terminal.print(text);
      else writeNewFile(flags.output, `${text}\n`);
    });
}

function named(name: string, flags: DeriveFlags, terminal: Terminal): Method {
  const stray = EXPLICIT_FLAGS.find((flag) => flags[flag] !== undefined);
  if (stray) throw new InputError(`--${stray.replace("Order", "-order")} applies only to \`derive explicit\``);
  return loadAndTell(name, flags, terminal);
}

function explicit(flags: DeriveFlags, terminal: Terminal): Method {
  const { order, stages = order } = flags;
  if (order === undefined || stages === undefined) throw new InputError("`derive explicit` needs --stages and --order");
  const method = deriveExplicit({ ...flags, stages, order });
  terminal.sayNotes(method.notes);
  return method;
}
