import { methodsmith } from "./command.js";

const table = (...rows) =>
  [rows[0], rows[0].map(() => "-"), ...rows.slice(1)]
    .map((row) => `| ${row.map((cell) => `${cell}`.replace(/[|*]/g, "\\$&")).join(" | ")} |`)
    .join("\n");

const asCode = (name) => `\`${name}\``;

export function catalogue() {
  const { methods, families } = JSON.parse(methodsmith("list", "--json"));
  const sections = [...new Set(methods.map(({ type }) => type))].flatMap((type) => [
    `## ${type[0].toUpperCase()}${type.slice(1)} methods`,
    table(
      ["Name", "Stages", "Order", "Also called", "Source"],
      ...methods
        .filter((method) => method.type === type)
        .map(({ name, stages, order, embeddedOrder, aliases, source }) => [
          asCode(name),
          stages,
          embeddedOrder === null ? order : `${order}(${embeddedOrder})`,
          aliases.join(", "),
          source,
        ]),
    ),
  ]);
  return [
    "<!-- Written by `npm run generate`. -->",
    "# Catalogue",
    "`methodsmith list` prints this, and `methodsmith derive NAME` a method's coefficients. An order in brackets is that of the embedded method.",
    ...sections,
    "## Families",
    "Their members are derived when they are named.",
    table(["Name", "What it is"], ...families.map(({ name, description }) => [asCode(name), description])),
  ].join("\n\n");
}
