import { Refusal } from "../../common/errors.js";
import type { TimeStepper } from "./method.js";
import { code, identifier } from "../../backends/typescript/code.js";
import type { KernelPlan } from "../../kernels/kernel-plan.js";
import { DOUBLING } from "../../kernels/one-step.js";
import type { GridWriter } from "../../kernels/grid/writer.js";

export function alternatingKernel({ name }: TimeStepper, writer: GridWriter): KernelPlan {
  const { problem } = writer.discretisation;
  const { axes, fields, margin } = problem;
  if (name === "peaceman-rachford" && axes.length !== 2)
    throw new Refusal(`peaceman-rachford is for two dimensions, and this problem has ${axes.length}; use douglas`);
  const counts = axes.map(({ intervals }, axis) => {
    const sides = fields[0].sides[axis];
    return sides.length === 0 ? intervals : intervals + 1 - sides.filter(({ kind }) => kind === "value").length;
  });
  const directions = writer.discretisation.directions().map((formulas, axis) => {
    const stem = `along${"XYZ"[axis]}`;
    const stride = counts.slice(0, axis).reduce((product, count) => product * count, 1);
    const isRegular = fields.length === 1 && !margin && !axes[axis].isPeriodic;
    const tridiagonal = isRegular
      ? code`, tridiagonal: { stride: ${stride}, solve: ${identifier(`${stem}Solve`)} }`
      : code``;
    return {
      stem,
      stride: isRegular && `${stride}`,
      object: code`{ formulas: ${writer.operator(stem, formulas)}${tridiagonal} }`.text,
    };
  });
  return {
    template: "grid-alternating",
    construction: `new ${name === "douglas" ? "Douglas" : "PeacemanRachford"}(context, lines, directions)`,
    view: { directions },
    constants: [],
    remarks: ["Each axis is implicit in turn, so that a step solves only along lines.", `${DOUBLING}.`],
  };
}
