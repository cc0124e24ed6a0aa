import type { Checked, CheckOptions } from "../../theory/method.js";
import { checkTableau } from "../../theory/one-step/check.js";
import { withDenseOrder } from "../../theory/one-step/dense-order.js";
import type { Rosenbrock } from "./method.js";
import { rosenbrockTheory } from "./theory.js";

export function checkRosenbrock(method: Rosenbrock, options: CheckOptions = {}): Checked<Rosenbrock> {
  const checked = checkTableau(rosenbrockTheory, method, options);
  return method.dense ? withDenseOrder(checked, rosenbrockTheory, method, method.dense) : checked;
}
