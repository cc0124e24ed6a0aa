import { Refusal } from "../../../common/errors.js";
import type { KernelPlan, KernelRequest } from "../../../kernels/kernel-plan.js";
import { type Partition, partitionOf } from "../../../problems/partition.js";
import type { MethodHeader } from "../../../theory/method.js";
import type { KicksAndDrifts } from "../kicks-and-drifts.js";
import { splittingKernel } from "./splitting.js";

// How the kernels for positions and momenta see a problem.
/** Nothing, where the equations come as a function. */
export function partitionFor(
  { name = "the method" }: MethodHeader,
  { model, grid }: KernelRequest,
): Partition | undefined {
  const fields = grid?.discretisation.problem.fields;
  if (fields && !(fields.length % 2 === 0 && fields.slice(fields.length / 2).every(({ rateOf }, k) => rateOf === k)))
    throw new Refusal(`${name} needs equations of second order in time`);
  const partition = model && partitionOf(model.problem);
  if (model && !partition) throw new Refusal(`${name} needs positions and momenta, and the problem has one equation`);
  return partition;
}

export function explicitly(
  moves: KicksAndDrifts | undefined,
  partition: Partition | undefined,
  { model, shape }: KernelRequest,
): KernelPlan | undefined {
  return moves && model && partition?.isSeparable ? splittingKernel(moves, model, partition, shape) : undefined;
}
