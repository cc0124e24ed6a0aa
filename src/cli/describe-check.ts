import type { FileCheckResult } from "../api/check.js";
import type { UnreadPart, Verdicts } from "../catalog/check-listing.js";
import { InputError } from "../common/errors.js";
import { count, oneLine, shortened } from "../common/words.js";
import { formatColumns } from "../formats/columns.js";
import { describeOrder } from "../report/properties.js";
import { type CheckResult, describeSize, type Suspect } from "../theory/method.js";
import type { Terminal } from "./terminal.js";

export function describeFindings({ findings }: Pick<CheckResult, "findings">, paint: Terminal["paint"]): string[] {
  const colour = { error: paint.red, warning: paint.yellow, note: paint.dim };
  return findings.map(({ severity, message }) => `${colour[severity](`${severity}:`)} ${oneLine(message)}`);
}

/** With `mayBreak`, long numbers stand one above the other, so that the digit which differs can be seen. */
export function describeSuspect({ entry, name, found, suggested, slip }: Suspect, mayBreak: boolean): string {
  const gap = mayBreak && found.length + suggested.length > 60 ? "\n      " : " ";
  const between = gap === " " ? ", and should be" : "\n    and should be";
  const subject = name && name !== entry ? `${oneLine(name)}, which is ${entry},` : oneLine(entry);
  return `${subject} is${gap}${found}${between}${gap}${suggested}${slip ? ` (${slip})` : ""}`;
}

function suspectLines({ suspects }: CheckResult): string[] {
  return suspects.map((suspect, k) => {
    const { repair, line, column } = suspect;
    const link = repair === suspects[k - 1]?.repair ? "and " : repair === 1 ? "" : "or ";
    return `${link}${describeSuspect(suspect, true)}${line ? `, on line ${line}${column ? `, column ${column}` : ""}` : ""}`;
  });
}

/** OK is kept for when nothing is left unread. */
function markFor({ holds, unread = [] }: Pick<FileCheckResult, "holds" | "unread">, paint: Terminal["paint"]): string {
  return !holds ? paint.red("FAILS") : unread.length > 0 ? paint.yellow("PARTLY CHECKED") : paint.green("OK");
}

const unreadCount = ({ length }: Verdicts["unread"]) =>
  length > 0 ? `; ${count(length, "part")} ${length > 1 ? "were" : "was"} not read` : "";

export function tallyOf({ methods, unread }: Verdicts): string {
  const failing = methods.filter(({ holds }) => !holds).length;
  const all =
    methods.length === 0
      ? "no method was found"
      : `${count(methods.length, "method")}, ${failing === 0 ? "none" : failing} failing`;
  return all + unreadCount(unread);
}

/** A line for each method, with more for those that are at fault. */
export function describeVerdicts(subject: string, verdicts: Verdicts, paint: Terminal["paint"]): string {
  const { methods, unread } = verdicts;
  const place = ({ file = "", line }: Omit<UnreadPart, "reason">) => oneLine(`${file}:${line}`);
  return [
    paint.bold(
      `${methods.length === 0 && unread.length > 0 ? paint.yellow("NOT CHECKED") : markFor(verdicts, paint)}  ${oneLine(subject)}: ${tallyOf(verdicts)}`,
    ),
    ...methods.flatMap((own) => [
      `${markFor(own, paint)}  ${place(own)}  ${oneLine(own.name ?? "unnamed")} (${own.kind}): ${describeSize(own)}, ${describeOrder(own)}`,
      ...[
        ...describeFindings(
          { findings: own.findings.filter(({ severity }) => !own.holds || severity !== "note") },
          paint,
        ),
        ...suspectLines(own),
      ].map((text) => `    ${text}`),
    ]),
    ...unread.map((part) => `${paint.yellow("not read")}  ${place(part)}  ${oneLine(part.reason)}`),
  ].join("\n");
}

export function refuseUnread({ holds, unread = [] }: Pick<FileCheckResult, "holds" | "unread">): void {
  if (holds && unread.length > 0) throw new InputError(`this was not checked: ${unread[0].reason}`, unread[0]);
}

/** The verdict, then the findings, the suspects and the conditions that fail. */
export function describeCheck(name: string, result: FileCheckResult, paint: Terminal["paint"]): string {
  const { methods = [], unread = [] } = result;
  if (methods.length > 1) return describeVerdicts(name, { ...result, methods, unread }, paint);
  const suspects = suspectLines(result).map((text) => [text]);
  const failures = result.failedConditions.map(({ order, condition, residual }) => [
    `order ${order}`,
    condition,
    `off by ${shortened(residual, 60)}`,
  ]);
  const section = (title: string, rows: string[][]) =>
    rows.length > 0 ? ["", title, formatColumns(rows, "l", "  ")] : [];
  return [
    paint.bold(
      `${markFor(result, paint)}  ${oneLine(name)}: ${describeSize(result)}, ${describeOrder(result)}${unreadCount(unread)}`,
    ),
    ...describeFindings(result, paint),
    ...section("Suspects, likeliest first:", suspects),
    ...section(
      result.holds ? "The first conditions of the next order, which fail:" : "The first conditions that fail:",
      failures,
    ),
  ].join("\n");
}
