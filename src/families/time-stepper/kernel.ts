import { code, identifier } from "../../backends/typescript/code.js";
import { Refusal } from "../../common/errors.js";
import { routine } from "../../ir/builder.js";
import { DOUBLES, type Routine, variable } from "../../ir/nodes.js";
import type { GridWriter } from "../../kernels/grid/writer.js";
import type { KernelPlan } from "../../kernels/kernel-plan.js";
import { DOUBLING } from "../../kernels/one-step.js";
import type { TimeStepper } from "./method.js";

function thomas(name: string, stride: number): Routine {
  const parameters = ["lower", "inversePivots", "upper", "v"].map((own) => variable(own, DOUBLES));
  const [lower, inversePivots, upper, v] = parameters;
  const solve = routine(name, parameters, (b) => {
    b.fill(v, stride, (q) => v.at(q).times(inversePivots.at(q)));
    b.each(stride, v.length, (q) =>
      b.set(
        v.at(q),
        v
          .at(q)
          .minus(lower.at(q).times(v.at(q.minus(stride))))
          .times(inversePivots.at(q)),
      ),
    );
    b.each(0, v.length.minus(stride), (q) => b.subtract(v.at(q), upper.at(q).times(v.at(q.plus(stride)))), {
      isDownward: true,
    });
  });
  return { ...solve, comment: "The Thomas algorithm on all lines at once. The factors are zero where a line ends." };
}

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
      solve: isRegular && thomas(`${stem}Solve`, stride),
      object: code`{ formulas: ${writer.operator(stem, formulas)}${tridiagonal} }`.text,
    };
  });
  return {
    template: "grid-alternating",
    construction: `new ${name === "douglas" ? "Douglas" : "PeacemanRachford"}(context, lines, directions)`,
    view: { directions },
    remarks: ["Each axis is implicit in turn, so that a step solves only along lines.", `${DOUBLING}.`],
  };
}
