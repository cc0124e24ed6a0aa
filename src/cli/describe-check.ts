import { oneLine, shortened } from "../common/words.js";
import { formatColumns } from "../formats/columns.js";
import { describeSize, type CheckResult } from "../theory/method.js";
import { describeOrder } from "../report/properties.js";
import type { Terminal } from "./terminal.js";

export function describeFindings({ findings }: Pick<CheckResult, "findings">, paint: Terminal["paint"]): string[] {
  const colour = { error: paint.red, warning: paint.yellow, note: paint.dim };
  return findings.map(({ severity, message }) => `${colour[severity](`${severity}:`)} ${oneLine(message)}`);
}

/** The verdict, then the findings, the suspects and the conditions that fail. */
export function describeCheck(name: string, result: CheckResult, paint: Terminal["paint"]): string {
  const mark = result.holds ? paint.green("OK") : paint.red("FAILS");
  const suspects = result.suspects.map(({ repair, entry, found, suggested, slip }, k, all) => {
    const link = repair === all[k - 1]?.repair ? "and " : repair === 1 ? "" : "or ";
    // Long numbers stand one above the other, so that the digit which differs can be seen.
    const gap = found.length + suggested.length > 60 ? "\n      " : " ";
    const between = gap === " " ? ", and should be" : "\n    and should be";
    return [`${link}${entry} is${gap}${found}${between}${gap}${suggested}${slip ? ` (${slip})` : ""}`];
  });
  const failures = result.failedConditions.map(({ order, condition, residual }) => [
    `order ${order}`,
    condition,
    `off by ${shortened(residual, 60)}`,
  ]);
  const section = (title: string, rows: string[][]) =>
    rows.length > 0 ? ["", title, formatColumns(rows, "l", "  ")] : [];
  return [
    paint.bold(`${mark}  ${oneLine(name)}: ${describeSize(result)}, ${describeOrder(result)}`),
    ...describeFindings(result, paint),
    ...section("Suspects, likeliest first:", suspects),
    ...section(
      result.holds ? "The first conditions of the next order, which fail:" : "The first conditions that fail:",
      failures,
    ),
  ].join("\n");
}
