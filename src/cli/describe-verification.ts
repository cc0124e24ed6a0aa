import { count, oneLine } from "../common/words.js";
import { formatColumns } from "../formats/columns.js";
import type { GridVerification } from "../domains/grid/verify.js";
import type { DaeOrders, VerifyResult } from "../domains/ode/verify.js";
import type { ConvergenceRow } from "../verify/convergence.js";
import type { StructureKept } from "../verify/structure.js";
import type { Terminal } from "./terminal.js";

function errorTable(unit: string, rows: readonly ConvergenceRow[]): string {
  const cells = rows.map(({ steps, error, order }) => [`${steps}`, error.toExponential(2), order?.toFixed(2) ?? ""]);
  return formatColumns([[unit, "error", "order"], ...cells], "r", "  ");
}

function describeStructure({ symplecticityDefect, earlyEnergyError, energyError, steps }: StructureKept): string[] {
  return [
    `  The step's Jacobian is symplectic to ${symplecticityDefect.toExponential(0)}`,
    `  The energy changes by at most ${earlyEnergyError.toExponential(1)} in ${count(steps / 10, "step")}, and ${energyError.toExponential(1)} in ${count(steps, "step")}`,
  ];
}

export function describeVerification(name: string, result: VerifyResult, paint: Terminal["paint"]): string {
  const mark = result.passed ? paint.green("OK") : paint.red("FAILS");
  const tables = result.runs.map(({ problem, shape, precision, rows }) => {
    const arithmetic = precision === 16 ? "doubles" : `${precision} digits`;
    return `\n${problem} (${shape}, in ${arithmetic})\n${errorTable("steps", rows)}`;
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
    ...(result.structure ? describeStructure(result.structure) : []),
    ...result.notes.map((note) => `note: ${note}`),
    ...tables,
  ].join("\n");
}

export function describeGridVerification({ passed, space, time }: GridVerification, paint: Terminal["paint"]): string {
  const parts = [
    { name: "space", unit: "intervals", ...space },
    ...(time ? [{ name: "time", unit: "steps", ...time }] : []),
  ];
  const orders = parts.map(
    ({ name, order, observedOrder }) => `${observedOrder?.toFixed(2) ?? "unclear"} in ${name}, expected ${order}`,
  );
  return [
    paint.bold(`${passed ? paint.green("OK") : paint.red("FAILS")}  observed order ${orders.join("; ")}`),
    ...(passed
      ? []
      : ["note: the manufactured solution needs smooth coefficients, so a jump in one shows as a lower order"]),
    ...parts.map(({ name, unit, rows }) => `\nIn ${name}, on a manufactured solution\n${errorTable(unit, rows)}`),
  ].join("\n");
}
