import { type Command, Option } from "commander";
import { audit } from "../../api/audit.js";
import { count } from "../../common/words.js";
import { asAnnotations, asSarif } from "../annotations.js";
import { examples, jsonOption, strictOption, wholeNumber } from "../arguments.js";
import { describeVerdicts, refuseUnread } from "../describe-check.js";
import { Terminal } from "../terminal.js";

interface AuditFlags {
  readonly format?: "text" | "json" | "sarif" | "github";
  readonly json?: boolean;
  readonly strict?: boolean;
  readonly jobs?: number;
}

export function addAudit(program: Command, terminal: Terminal): void {
  program
    .command("audit")
    .description("find and check every method in files and folders of source code")
    .argument("<paths...>", "files, and folders to search; what a .gitignore excludes is left out")
    .addOption(new Option("--format <format>", "how to print the result").choices(["text", "json", "sarif", "github"]))
    .addOption(strictOption())
    .option("--jobs <n>", "threads (default: one for each core)", wholeNumber)
    .addOption(jsonOption())
    .addHelpText("after", examples("audit src", "audit . --format github", "audit . --format sarif > methods.sarif"))
    .action((paths: string[], { json, format = json ? "json" : "text", strict, jobs }: AuditFlags) => {
      terminal.pending = audit(paths, { jobs, onProgress: terminal.progress }).then((result) => {
        terminal.answeredNo = !result.holds;
        if (format === "json" || format === "sarif") terminal.printJson(format === "json" ? result : asSarif(result));
        else
          terminal.print(
            format === "github"
              ? asAnnotations(result)
              : describeVerdicts(count(result.files, "file"), result, terminal.paint),
          );
        if (strict || result.methods.length === 0) refuseUnread(result);
      });
    });
}
