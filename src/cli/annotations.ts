// An audit in the forms that code hosts show beside the source: SARIF, and the commands of GitHub's workflows.
import { sep } from "node:path";
import type { Verdicts } from "../catalog/check-listing.js";
import { readPackageFile } from "../common/package-files.js";
import { oneLine } from "../common/words.js";
import { describeSuspect, tallyOf } from "./describe-check.js";

interface Annotation {
  readonly level: "error" | "warning";
  readonly rule: string;
  readonly file: string;
  readonly line: number;
  readonly column?: number;
  readonly message: string;
}

/** A fault is shown at its likeliest suspects, or else at the start of its method. */
function annotationsOf({ methods, unread }: Verdicts): Annotation[] {
  const ofMethods = methods.flatMap(({ file = "", line, name = "this method", findings, suspects }) => {
    const likeliest = suspects.filter(({ repair }) => repair === 1);
    const errors = findings.filter(({ severity }) => severity === "error");
    const located = errors.length > 0 && likeliest.length > 0;
    const why = errors.map(({ message }) => message).join("; ");
    return [
      ...(located ? likeliest : []).map((suspect): Annotation => ({
        level: "error",
        rule: "wrong-entry",
        file,
        line: suspect.line ?? line,
        column: suspect.column,
        message: `${describeSuspect(suspect, false)}. In ${name}, ${why}`,
      })),
      ...findings.flatMap(({ severity, code, message }) =>
        severity === "warning" || (severity === "error" && !located)
          ? [{ level: severity, rule: code, file, line, message: `In ${name}, ${message}` }]
          : [],
      ),
    ];
  });
  const ofUnread = unread.map(({ file = "", line, reason }): Annotation => ({
    level: "warning",
    rule: "unread",
    file,
    line,
    message: `Not checked: ${reason}`,
  }));
  return [...ofMethods, ...ofUnread].map((own) => ({
    ...own,
    file: own.file.split(sep).join("/"),
    message: oneLine(own.message),
  }));
}

export function asSarif(verdicts: Verdicts): object {
  const annotations = annotationsOf(verdicts);
  const { version } = JSON.parse(readPackageFile("package.json")) as { version: string };
  const rules = [...new Set(annotations.map(({ rule }) => rule))].map((id) => ({ id }));
  const results = annotations.map(({ level, rule, file, line, column, message }) => ({
    ruleId: rule,
    level,
    message: { text: message },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: file.split("/").map(encodeURIComponent).join("/") },
          region: { startLine: line, startColumn: column },
        },
      },
    ],
  }));
  return {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "methodsmith", version, rules } }, results }],
  };
}

export function asAnnotations(verdicts: Verdicts): string {
  const escaped = (text: string, marks: RegExp) => text.replace(marks, encodeURIComponent);
  const lines = annotationsOf(verdicts).map(({ level, rule, file, line, column, message }) => {
    const place = `file=${escaped(file, /[%\r\n:,]/g)},line=${line}${column ? `,col=${column}` : ""}`;
    return `::${level} ${place},title=methodsmith ${rule}::${escaped(message, /[%\r\n]/g)}`;
  });
  return [...lines, tallyOf(verdicts)].join("\n");
}
