import type { Command } from "commander";
import { MEMBER_FAMILIES } from "../../catalog/members.js";
import { SCHEMES } from "../../catalog/schemes.js";
import { formatColumns } from "../../formats/columns.js";
import { DERIVED_FAMILIES } from "../../catalog/derived.js";
import { listMethods } from "../../catalog/load.js";
import { TIME_STEPPERS } from "../../families/time-stepper/method.js";
import { ITERATIONS } from "../../families/iteration/spec.js";
import { FACTORISATIONS } from "../../families/factorisation/method.js";
import { examples, jsonOption } from "../arguments.js";
import type { Terminal } from "../terminal.js";

const FAMILIES = [
  { name: "explicit", description: "derive explicit --stages S --order P, for orders 1 to 6" },
  { name: "auto", description: "for solve and emit: switches between an explicit and a stiff method" },
  {
    name: "multistep",
    description: "derive multistep --rho ..., or --alpha ... --beta ...: the highest order on a pattern",
  },
  { name: "stencil", description: "derive stencil OPERATOR: weights on offsets, or to an accuracy" },
  { name: "element", description: "derive element P1|Q1|P2... --dimension D: element matrices and their stencils" },
  ...Object.entries(TIME_STEPPERS).map(([name, { description }]) => ({ name, description })),
  ...Object.keys(SCHEMES).map((name) => ({ name, description: "a difference scheme, for check and analyze" })),
  { name: "adams", description: "varies its step, and its order from 1 to 12" },
  { name: "bdf", description: "for stiff problems and DAEs: varies its step, and its order from 1 to 5" },
  { name: "gbs", description: "extrapolation that varies its step, and its order from 6 to 18" },
  ...[...MEMBER_FAMILIES, ...DERIVED_FAMILIES].map(({ name, values, description }) => ({
    name: `${name}:${values}`,
    description,
  })),
  ...Object.entries(FACTORISATIONS).map(([name, { values, description }]) => ({
    name: `${name}:${values}`,
    description,
  })),
  ...Object.entries(ITERATIONS).map(([name, { description }]) => ({ name, description })),
];

export function addList(program: Command, terminal: Terminal): void {
  program
    .command("list")
    .description("list the catalogue and the families")
    .addOption(jsonOption())
    .addHelpText("after", examples("list", "list --json"))
    .action((options: { json?: boolean }) => {
      const methods = listMethods();
      if (options.json) return terminal.printJson({ methods, families: FAMILIES });
      for (const type of new Set(methods.map((method) => method.type))) {
        const rows = methods
          .filter((method) => method.type === type)
          .map(({ name, stages, order, embeddedOrder, source, aliases }) => [
            name,
            `${stages}`,
            `${order}${embeddedOrder === null ? "" : `(${embeddedOrder})`}`,
            source.replace(/(?: \(|;|, http).*/, ""),
            aliases.join(", "),
          ]);
        terminal.print(terminal.paint.bold(`${type[0].toUpperCase()}${type.slice(1)} methods`));
        terminal.print(
          `${formatColumns([["name", "stages", "order", "source", "also called"], ...rows], "lrl", "  ")}\n`,
        );
      }
      terminal.print(terminal.paint.bold("Families"));
      terminal.print(
        formatColumns(
          FAMILIES.map(({ name, description }) => [name, description]),
          "l",
          "  ",
        ),
      );
    });
}
