// What solving A·x = b takes and gives.

import type { MethodLike } from "../../catalog/load.js";

export interface MatrixSolveOptions {
  /** Default: chosen from the matrix. */
  readonly method?: MethodLike;
  /** In fractions, with each number taken at its written digits. */
  readonly exact?: boolean;
  /** These three are for an iteration. */
  readonly rtol?: number;
  readonly iterations?: number;
  readonly maxIterations?: number;
}

export interface MatrixResult {
  readonly status: "ok" | "failed";
  readonly reason?: string;
  readonly method: string;
  /** Strings if exact. For several right sides it is a list of such solutions. Absent if a factorisation fails. */
  readonly x?: readonly (number | string)[] | readonly (readonly (number | string)[])[];
  /** ‖b − A·x‖/‖b‖, and the least relative change of A and b that x solves. With several right sides, the largest. */
  readonly residual?: number;
  readonly backwardError?: number;
  /** An estimate in the 1-norm, or with `svd` the ratio of the singular values that were kept. */
  readonly condition?: number;
  readonly rank?: number;
  readonly refinements?: number;
  readonly iterations?: number;
  readonly warnings: readonly string[];
}

export type SolveOutcome = Omit<MatrixResult, "status" | "x" | "warnings"> & {
  readonly solutions?: readonly Float64Array[];
  readonly warnings?: readonly string[];
};
