import { InputError } from "../../common/errors.js";
import { writeHeader } from "../../formats/method-json.js";
import { schema } from "../../formats/schema.js";
import type { KernelPlan, KernelRequest } from "../../kernels/kernel-plan.js";
import { note, withFindings } from "../../theory/method.js";
import type { Family } from "../family.js";
import { deriveQuadratureMethod } from "../runge-kutta/derive-implicit.js";
import { rungeKutta } from "../runge-kutta/family.js";
import { implicitKernel } from "../runge-kutta/kernel/implicit.js";
import { alternatingKernel } from "./kernel.js";
import { alternates, TIME_STEPPERS, timeStepper, type TimeStepper } from "./method.js";

const type = "variant of the trapezoidal rule";
const trapezoidal = () => deriveQuadratureMethod("lobatto-iiia", 2);
const describe = ({ name }: TimeStepper) => `${name}: ${TIME_STEPPERS[name].description}`;

function stepperKernel(method: TimeStepper, request: KernelRequest): KernelPlan {
  if (alternates(method)) {
    if (!request.grid) throw new InputError(`${method.name} needs a grid problem, given with --problem`);
    return alternatingKernel(method, request.grid);
  }
  const plan = implicitKernel(trapezoidal(), request);
  return {
    ...plan,
    construction: `new DampedStart(context, ${plan.construction})`,
    estimateOrder: undefined,
    remarks: [plan.remarks[0], "The first step is two implicit Euler half steps."],
  };
}

export const timeSteppers: Family<TimeStepper> = {
  kind: "time-stepper",
  file: {
    read(json) {
      const fields = json.fields(["name"], ["kind", "source"], []);
      return timeStepper(fields.name.oneOf(Object.keys(TIME_STEPPERS) as TimeStepper["name"][]));
    },
    schema: () => schema.method(["name"], {}),
  },
  write: writeHeader,
  formats: { text: describe, latex: (method) => `% ${describe(method)}` },
  summarize: () => ({ stages: 2, type }),
  check(method, options) {
    const role = alternates(method) ? "which it is along any one axis" : "which takes every step but the first";
    const remark = note("variant", `the verdict is that of the trapezoidal rule, ${role}`);
    return { result: withFindings(rungeKutta.check(trapezoidal(), options).result, [remark]) };
  },
  analyze: (_, verdict) => ({ ...rungeKutta.analyze(trapezoidal(), verdict), type }),
  roles: {
    integrator: (method) => ({ kernel: (request) => stepperKernel(method, request), alternates: alternates(method) }),
  },
};
