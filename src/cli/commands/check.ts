import type { Command } from "commander";
import { check, loadMethod } from "../../library/methods.js";
import type { Claims } from "../../methods/method.js";
import { examples, jsonOption, METHOD_HELP, wholeNumber } from "../arguments.js";
import { describeCheck } from "../describe-check.js";
import type { Terminal } from "../terminal.js";

export function addCheck(program: Command, terminal: Terminal): void {
  program
    .command("check")
    .description("find a method's order, and test what is claimed of it")
    .argument("<method>", METHOD_HELP)
    .option("--order <p>", "fail unless it has this order", wholeNumber)
    .option("--embedded-order <q>", "fail unless its embedded method has this order", wholeNumber)
    .addOption(jsonOption())
    .addHelpText("after", examples("check rk4", "check paper.json --order 5"))
    .action((name: string, flags: Claims & { json?: boolean }) => {
      const method = loadMethod(name);
      const result = check(method, { ...flags, onProgress: terminal.progress });
      terminal.answeredNo = !result.holds;
      if (flags.json) terminal.printJson(result);
      else terminal.print(describeCheck(method.name ?? name, result, terminal.paint));
    });
}
