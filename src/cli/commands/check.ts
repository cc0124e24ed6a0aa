import type { Command } from "commander";
import { repair } from "../../api/check.js";
import { writeNewFile } from "../../build/write.js";
import { formatMethod, loadMethod, setParameters } from "../../catalog/load.js";
import { InputError } from "../../common/errors.js";
import { isFile } from "../../formats/text-file.js";
import type { Claims } from "../../theory/method.js";
import {
  examples,
  jsonOption,
  METHOD_HELP,
  readingOption,
  setOption,
  strictOption,
  wholeNumber,
} from "../arguments.js";
import { describeCheck, refuseUnread } from "../describe-check.js";
import { formatForFile } from "../method-io.js";
import type { Terminal } from "../terminal.js";

interface CheckFlags extends Claims {
  readonly reading?: number;
  readonly set?: Readonly<Record<string, string>>;
  readonly fix?: string | true;
  readonly output?: string;
  readonly json?: boolean;
  readonly strict?: boolean;
}

export function addCheck(program: Command, terminal: Terminal): void {
  program
    .command("check")
    .description("find a method's order, test what is claimed of it, and locate wrong entries")
    .argument("[method]", METHOD_HELP)
    .usage("[options] <method>")
    .option("--order <p>", "fail unless it has at least this order", wholeNumber)
    .option("--embedded-order <q>", "fail unless its embedded method has at least this order", wholeNumber)
    .option("--fix [file]", "write the mended method to a new file (default: NAME.fixed.json)")
    .option("-o, --output <file>", "the same as --fix <file>")
    .addOption(setOption("a parameter of a family; may be repeated", (text) => text))
    .addOption(readingOption())
    .addOption(strictOption())
    .addOption(jsonOption())
    .addHelpText("after", examples("check rk4", "check paper.tex --order 5", "check coefficients.f90 --fix"))
    .action((given: string | undefined, options: CheckFlags) => {
      // In `check --fix FILE`, the option has taken the method's name.
      const name = given ?? options.fix;
      const flags: CheckFlags = given === undefined ? { ...options, fix: true } : options;
      if (typeof name !== "string") throw new InputError("name a method to check");
      const method = flags.set ? setParameters(loadMethod(name, flags), flags.set) : loadMethod(name, flags);
      const { result, repaired } = repair(method, { ...flags, onProgress: terminal.progress });
      terminal.answeredNo = !result.holds;
      const wanted = flags.output ?? flags.fix;
      const path = wanted === true ? `${isFile(name) ? name.replace(/\.\w+$/, "") : "method"}.fixed.json` : wanted;
      if (path === name)
        throw new InputError("the mended method goes to a new file; choose another name", { file: path });
      const fixed = repaired && path;
      if (fixed) writeNewFile(fixed, `${formatMethod(repaired, { format: formatForFile(fixed) ?? "json" })}\n`);

      if (flags.json) terminal.printJson({ ...result, fixed });
      else
        terminal.print(
          describeCheck(
            (result.methods ? undefined : method.name) ?? (name === "-" ? "standard input" : name),
            result,
            terminal.paint,
          ),
        );
      if (path)
        terminal.say(
          fixed
            ? `wrote ${fixed}`
            : `nothing was written, as ${result.holds ? "there is nothing to mend" : "no repair was found"}`,
        );
      if (flags.strict) refuseUnread(result);
    });
}
