import { exactCoefficient, roundedCoefficient } from "../../algebra/coefficient.js";
import type { Rational } from "../../algebra/rational.js";
import { blockCode, code, join } from "../../backends/typescript/code.js";
import { NamedConstants } from "../../kernels/constants.js";
import type { KernelPlan, KernelRequest } from "../../kernels/kernel-plan.js";
import { type Chebyshev, chebyshevInterval, exactRecurrence, MOST_TABLEAU_STAGES } from "./method.js";

export function chebyshevKernel(method: Chebyshev, { model }: KernelRequest): KernelPlan {
  const { stages, order, damping } = method;
  const constants = new NamedConstants();
  const isDerived = stages !== undefined && stages <= MOST_TABLEAU_STAGES;
  const written = (value: Rational) => (value.size < 80 ? exactCoefficient(value) : roundedCoefficient(value, 40));
  const rowCode = (row: readonly Rational[], j: number) =>
    join(
      row.map(
        (value, k) =>
          code`${constants.add(`${["mu", "nu", "muTilde", "gammaTilde", "c"][k]}${j + 1}`, written(value)) ?? 0}`,
      ),
      code`, `,
    );
  const members = [
    code`order: ${order}`,
    code`damping: ${damping.toNumber()}`,
    ...(stages === undefined ? [] : [code`stages: ${stages}`]),
    ...(isDerived
      ? [code`recurrence: ${blockCode(code`[`, exactRecurrence(method, stages).map(rowCode), code`]`)}`]
      : []),
  ];
  return {
    template: "declared",
    construction: `new ChebyshevKernel(context, recurrence${model ? ", rightHandSide" : ""})`,
    view: {
      functions: [],
      name: "recurrence",
      type: "EmittedChebyshev",
      object: blockCode(code`{`, members, code`}`).text,
    },
    constants: constants.readBy(members),
    stabilityLimit: stages === undefined ? 0 : Number(chebyshevInterval(method, stages).toPrecision(3)),
    estimateOrder: order + 1,
    digits: isDerived ? 40 : 14,
    remarks: [
      `Its stages follow a three-term recurrence${stages === undefined ? ", and each step takes as many as the spectral radius asks for" : ""}.`,
    ],
  };
}
