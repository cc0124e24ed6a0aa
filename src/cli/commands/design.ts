import { Option, type Command } from "commander";
import { designPolynomial, type PolynomialRequest } from "../../api/design-polynomial.js";
import { design, type DesignOptions, type DesignResult, mergeDesigns } from "../../api/design.js";
import { writeNewFile } from "../../build/write.js";
import { formatMethod, type FormatOptions, loadMethod } from "../../catalog/load.js";
import { InputError, Refusal } from "../../common/errors.js";
import { type DesignRequest, GOALS, STRUCTURES } from "../../design/request.js";
import { roleOf } from "../../families/index.js";
import { formatJson } from "../../formats/json.js";
import { isFile, readSource } from "../../formats/text-file.js";
import {
  examples,
  jsonOption,
  METHOD_FORMATS,
  realNumber,
  setOption,
  wholeNumber,
  withGridOptions,
} from "../arguments.js";
import { propertyTable } from "../describe-analysis.js";
import { formatForFile } from "../method-io.js";
import type { Terminal } from "../terminal.js";

interface OutputFlags extends FormatOptions {
  readonly json?: boolean;
  readonly output?: string;
}

type SearchFlags = Omit<DesignRequest, "structure" | "polynomial"> &
  DesignOptions &
  OutputFlags & { readonly polynomial?: string; readonly seeds?: number[] };

const withSize = (command: Command) =>
  command
    .requiredOption("--stages <s>", "the number of stages", wholeNumber)
    .requiredOption("--order <p>", "the order", wholeNumber);

const withOutput = (command: Command, formats = METHOD_FORMATS) =>
  command
    .option("--digits <n>", "print decimals of this many digits", wholeNumber)
    .option("--format <format>", formats)
    .addOption(jsonOption())
    .option("-o, --output <file>", "write to a new file, whose ending chooses the format");

const formatOf = ({ json, format, output }: OutputFlags) =>
  json ? "json" : (format ?? formatForFile(output) ?? "text");

function deliver(text: string, { output }: OutputFlags, terminal: Terminal): void {
  if (output === undefined) terminal.print(text);
  else writeNewFile(output, `${text}\n`);
}

function report({ method, analysis, rival }: DesignResult, flags: OutputFlags, terminal: Terminal): void {
  deliver(formatMethod(method, { format: formatOf(flags), digits: flags.digits }), flags, terminal);
  terminal.sayNotes(method.notes);
  const columns = [{ ...analysis, name: "found" }, ...(rival ? [{ ...rival.analysis, name: rival.name }] : [])];
  terminal.say(`\n${propertyTable(columns).join("\n")}`);
}

/** A file from `design polynomial`, or the coefficients with commas between. */
function polynomialOf(text: string): string[] {
  if (text.includes(",") && !isFile(text)) return text.split(",");
  const method = roleOf(loadMethod(text), "stabilityFunction");
  if (!method || method.denominator.length > 1)
    throw new InputError("it is not a stability polynomial", { file: text });
  return method.numerator.map((coefficient) => coefficient.text);
}

const EXAMPLES = {
  explicit: [
    "design explicit --stages 7 --order 5 --embedded-order 4 --fsal -o pair.json",
    "design explicit --stages 5 --order 4 --maximize ssp",
  ],
  sdirk: ["design sdirk --stages 3 --order 3 --l-stable"],
  esdirk: ["design esdirk --stages 4 --order 3 --embedded-order 2 --l-stable"],
  polynomial: [
    "design polynomial --stages 10 --order 2 --spectrum real",
    "design polynomial --stages 6 --order 3 --spectrum heat.json -o p.json",
  ],
  merge: ["design merge job1.json job2.json -o best.json"],
};

function addSearch(parent: Command, structure: DesignRequest["structure"], terminal: Terminal): void {
  const command = withSize(
    parent
      .command(structure)
      .description(
        `search for an ${structure === "explicit" ? structure : structure.toUpperCase()} method of least error`,
      ),
  )
    .addOption(
      new Option("--maximize <goal>", "in place of the least error").choices(
        structure === "explicit" ? GOALS : ["ssp"],
      ),
    )
    .option("--embedded-order <q>", "with a usable estimator of this order", wholeNumber)
    .option("--max-coefficient <x>", "the largest entry (default: 20)", realNumber)
    .option("--min-ssp <x>", "the least SSP coefficient", realNumber)
    .addOption(setOption("fix an entry, such as c2=1/5 or gamma=1/4; may be repeated", (text) => text));
  if (structure === "explicit") {
    command
      .option("--fsal", "the last stage is the first of the next step")
      .option("--low-storage", "in Williamson's form, with two arrays")
      .option("--min-real-stability <x>", "the least real stability interval", realNumber)
      .option("--min-imaginary-stability <x>", "the least imaginary one", realNumber)
      .option("--polynomial <file>", "realise this result of `design polynomial`")
      .option("--any-nodes", "let nodes lie outside [0, 1]")
      .option("--assume <list>", "simplifying assumptions, such as C3,D1 or none (default: by the order)");
  } else {
    command
      .option("--l-stable", "L-stable, and not only A-stable")
      .option("--stiffly-accurate", "the last stage is the result, as it always is for esdirk")
      .option("--stage-order <q>", "1, or for esdirk 2, which is its default from order 3", wholeNumber);
  }
  withOutput(command)
    .option("--seed <n>", "the seed of the first start (default: 1)", wholeNumber)
    .option("--starts <n>", "how many starts (default: until the best is confirmed)", wholeNumber)
    .addOption(
      new Option("--seeds <first..last>", "a range of seeds, as one job of many")
        .conflicts(["seed", "starts"])
        .argParser((text) => text.split(/\.\.|[-:]/).map(wholeNumber)),
    )
    .option("--jobs <n>", "threads (default: one for each core)", wholeNumber)
    .addHelpText("after", examples(...EXAMPLES[structure]))
    .action(({ polynomial, seeds, ...flags }: SearchFlags) => {
      if (flags.output !== undefined && isFile(flags.output))
        throw new InputError("it exists, and will not be overwritten; choose a new name", { file: flags.output });
      formatMethod("euler", { format: formatOf(flags), digits: flags.digits });
      const range = seeds && { seed: seeds[0], starts: seeds.at(-1)! - seeds[0] + 1 };
      const request = {
        ...flags,
        structure,
        polynomial: polynomial === undefined ? undefined : polynomialOf(polynomial),
      };
      terminal.runInterruptibly(async (signal) => {
        const result = await design(request, { ...flags, ...range, signal, onProgress: terminal.progress });
        if (signal.aborted) terminal.say("interrupted: this is the best so far");
        report(result, flags, terminal);
      });
    });
}

export function addDesign(program: Command, terminal: Terminal): void {
  const parent = program
    .command("design")
    .description("search for new methods and stability polynomials")
    .addHelpText("after", examples(...Object.values(EXAMPLES).flat()));
  for (const structure of STRUCTURES) addSearch(parent, structure, terminal);

  withOutput(
    withSize(
      withGridOptions(parent.command("polynomial")).description(
        "find the stability polynomial that allows the longest step",
      ),
    ),
    "text, json or latex",
  )
    .requiredOption(
      "--spectrum <spectrum>",
      "real, imaginary, disc, or a file with eigenvalues, a matrix or a grid problem",
    )
    .addOption(setOption("a parameter of a grid problem; may be repeated", realNumber))
    .addHelpText("after", examples(...EXAMPLES.polynomial))
    .action((flags: PolynomialRequest & OutputFlags) => {
      const { method, coefficients, extent } = designPolynomial({ ...flags, onProgress: terminal.progress });
      terminal.sayNotes(method.notes);
      const text = formatMethod(method, { format: formatOf(flags), digits: flags.digits });
      const isJson = formatOf(flags) === "json";
      deliver(isJson ? formatJson({ ...(JSON.parse(text) as object), coefficients, extent }) : text, flags, terminal);
      if (!isJson || flags.output !== undefined) terminal.say(`longest stable step: ${Number(extent.toPrecision(7))}`);
    });

  withOutput(
    parent
      .command("merge")
      .description("pick the best of several searches with the same goal")
      .argument("<files...>", "their results")
      .addHelpText("after", examples(...EXAMPLES.merge)),
  ).action((files: string[], flags: OutputFlags) => {
    // A job that found nothing leaves its message, or with -o an empty file or none.
    const found = files.filter((file) => !/^\s*(?:$|\{\s*"error")/.test(readSource(file).text));
    if (found.length === 0) throw new Refusal("none of these searches found a method");
    report(mergeDesigns(found), flags, terminal);
  });
}
