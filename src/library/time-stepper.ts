import { familyMember } from "../catalog/members.js";
import { alternatingKernel } from "../codegen/grid/alternating.js";
import { InputError } from "../common/errors.js";
import { writeHeader } from "../formats/method-json.js";
import { alternates, TIME_STEPPERS, timeStepper, type TimeStepper } from "../methods/grid/time-stepper.js";
import { note, withFindings } from "../methods/method.js";
import type { RungeKutta } from "../methods/runge-kutta/method.js";
import type { Family } from "./families.js";
import { rungeKutta } from "./runge-kutta.js";

const type = "variant of the trapezoidal rule";
const trapezoidal = () => familyMember("lobatto-iiia:2") as RungeKutta;
const describe = ({ name }: TimeStepper) => `${name}: ${TIME_STEPPERS[name].description}`;

export const timeSteppers: Family<TimeStepper> = {
  read(json) {
    const fields = json.fields(["name"], ["kind", "source"], []);
    return timeStepper(fields.name.oneOf(Object.keys(TIME_STEPPERS) as TimeStepper["name"][]));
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
  kernel(method, request) {
    if (alternates(method)) {
      if (!request.grid) throw new InputError(`${method.name} needs a grid problem, given with --problem`);
      return alternatingKernel(method, request.grid);
    }
    const plan = rungeKutta.kernel!(trapezoidal(), request);
    return {
      ...plan,
      construction: `new DampedStart(context, ${plan.construction})`,
      estimateOrder: undefined,
      remarks: [plan.remarks[0], "The first step is two implicit Euler half steps."],
    };
  },
};
