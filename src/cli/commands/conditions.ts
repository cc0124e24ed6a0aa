import { Option, type Command } from "commander";
import { formatColumns } from "../../formats/columns.js";
import { CONDITION_FAMILIES, orderConditions, type ConditionsRequest } from "../../families/runge-kutta/conditions.js";
import { examples, jsonOption, wholeNumber } from "../arguments.js";
import type { Terminal } from "../terminal.js";

export function addConditions(program: Command, terminal: Terminal): void {
  program
    .command("conditions")
    .description("print the order conditions of Runge-Kutta methods and their relatives")
    .requiredOption("--order <p>", "up to this order", wholeNumber)
    .option("--stages <s>", "in the entries of an explicit tableau of this size", wholeNumber)
    .addOption(new Option("--family <family>", "the kind of method").choices(Object.keys(CONDITION_FAMILIES)))
    .option("--implicit", "with --stages: of a full tableau")
    .addOption(new Option("--format <format>", "how to print them").choices(["text", "latex", "json"]))
    .addOption(jsonOption())
    .addHelpText("after", examples("conditions --order 4", "conditions --order 3 --stages 3 --format latex"))
    .action((options: ConditionsRequest & { format?: string; json?: boolean }) => {
      const conditions = orderConditions(options);
      if (options.json || options.format === "json") return terminal.printJson({ conditions });
      if (options.format === "latex") {
        return terminal.print(
          `\\begin{gather*}\n${conditions.map(({ latex }) => latex).join(" \\\\\n")}\n\\end{gather*}`,
        );
      }
      const rows = conditions.map(({ order, tree, symmetry, weight, value }) => [
        `${order}`,
        tree,
        symmetry,
        `${weight} = ${value}`,
      ]);
      terminal.print(formatColumns([["order", "tree", "σ", "condition"], ...rows], "rlrl"));
    });
}
