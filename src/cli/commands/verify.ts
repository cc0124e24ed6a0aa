import type { Command } from "commander";
import { oneLine } from "../../common/words.js";
import { formatColumns } from "../../formats/columns.js";
import { verify, type DaeOrders, type VerifyOptions, type VerifyResult } from "../../library/verify.js";
import { examples, jsonOption, METHOD_HELP, readingOption, shapeOption, wholeNumber } from "../arguments.js";
import { loadAndTell } from "../method-io.js";
import type { Terminal } from "../terminal.js";

export function addVerify(program: Command, terminal: Terminal): void {
  program
    .command("verify")
    .description("run the emitted kernel, and measure its order")
    .argument("<method>", METHOD_HELP)
    .option("--order <p>", "the order to expect", wholeNumber)
    .addOption(shapeOption())
    .addOption(readingOption())
    .addOption(jsonOption())
    .addHelpText("after", examples("verify dopri5", "verify feagin-14"))
    .action((name: string, flags: VerifyOptions & { json?: boolean; reading?: number }) => {
      const method = loadAndTell(name, flags, terminal);
      const result = verify(method, { ...flags, onProgress: terminal.progress });
      terminal.answeredNo = !result.passed;
      if (flags.json) terminal.printJson(result);
      else terminal.print(describe(method.name ?? name, result, terminal.paint));
    });
}

function describe(name: string, result: VerifyResult, paint: Terminal["paint"]): string {
  const mark = result.passed ? paint.green("OK") : paint.red("FAILS");
  const tables = result.runs.map(({ problem, shape, precision, rows }) => {
    const cells = rows.map(({ steps, error, order }) => [`${steps}`, error.toExponential(2), order?.toFixed(2) ?? ""]);
    const arithmetic = precision === 16 ? "doubles" : `${precision} digits`;
    return `\n${problem} (${shape}, in ${arithmetic})\n${formatColumns([["steps", "error", "order"], ...cells], "r", "  ")}`;
  });
  const verdict = `${mark}  ${oneLine(name)}: observed order ${result.observedOrder.toFixed(2)}, expected ${result.order}`;
  const shown = (order: number | null | undefined) => order?.toFixed(2) ?? "unclear";
  const { stiffOrder, daeOrders } = result;
  const onDae = (orders: DaeOrders | null) =>
    orders ? `${shown(orders.y)} in y, ${shown(orders.z)} in z` : "cannot be run";
  const stiff = daeOrders && [
    ["Prothero-Robinson:", shown(stiffOrder)],
    ["DAE of index 1:", onDae(daeOrders.index1)],
    ["DAE of index 2:", onDae(daeOrders.index2)],
  ];
  return [
    paint.bold(verdict),
    ...(stiff ? [formatColumns(stiff, "l", "  ")] : []),
    ...result.notes.map((note) => `note: ${note}`),
    ...tables,
  ].join("\n");
}
