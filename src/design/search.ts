// Many starts, on a pool of workers. They are judged in the order of their seeds, so the result does not depend on timing.
import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { sortedBy } from "../common/arrays.js";
import { checkWhole } from "../common/errors.js";
import { workerPool } from "../common/worker-pool.js";
import { FEASIBLE } from "./optimise.js";
import type { DesignRequest } from "./request.js";
import runStart, { type Candidate, type Task } from "./start.js";

export interface SearchOptions {
  /** The first seed. Default: 1. */
  readonly seed?: number;
  /** Exactly this many. Default: until the best has been met several times, up to a number that fits the size. */
  readonly starts?: number;
  /** Threads. Default: one for each core. */
  readonly jobs?: number;
  /** Ends the search, which then goes on with its best so far. */
  readonly signal?: AbortSignal;
}

/** By the order: the least and the most starts. */
const STARTS = [
  [24, 400],
  [24, 400],
  [24, 400],
  [48, 600],
  [400, 1200],
  [300, 800],
  [120, 400],
  [60, 300],
];
/** A-stability leaves an implicit method as many local optima as an explicit one has at this row. */
const IMPLICIT_ROW = 5;

const CONFIRMATIONS = 6;

const isFeasible = ({ violation }: Candidate) => violation < FEASIBLE;

/** The feasible ones by their objective, and then the others by how near they came. */
export function ranked(candidates: readonly Candidate[]): Candidate[] {
  const key = (candidate: Candidate) =>
    isFeasible(candidate) ? Number(candidate.value.toPrecision(8)) : 1e30 * (1 + candidate.violation);
  return sortedBy(candidates, key);
}

export async function search(
  request: DesignRequest,
  options: SearchOptions & { onProgress(best: Candidate | undefined, done: number, total: number): void },
): Promise<Candidate[]> {
  const { seed = 1, starts, jobs = availableParallelism(), signal, onProgress } = options;
  checkWhole("the seed", seed, 2 ** 30, 0);
  checkWhole("the number of starts", starts ?? 1, 1e7);
  checkWhole("the number of jobs", jobs, 1024);
  const [least, most] = starts
    ? [starts, starts]
    : STARTS[request.structure === "explicit" ? request.order - 1 : Math.max(IMPLICIT_ROW, request.order - 1)];
  const pool = jobs > 1 && request.stages > 3 ? await workerPool("dist/design/worker.js", jobs) : undefined;
  const run = (task: Task) =>
    pool ? (pool.run(task) as Promise<Candidate>) : setImmediate().then(() => runStart(task));
  const found: Candidate[] = [];
  const pending: Promise<Candidate>[] = [];
  try {
    for (
      let best: Candidate | undefined, confirmed = 0;
      found.length < most && !(signal?.aborted && found.length > 0);
    ) {
      while (pending.length < (pool ? 8 * jobs : 1) && found.length + pending.length < most)
        pending.push(run({ request, seed: seed + found.length + pending.length }));
      const next = await pending.shift()!;
      found.push(next);
      if (isFeasible(next) && next.value < (best?.value ?? Infinity) * (1 + 1e-5)) {
        confirmed = best && next.value > best.value * (1 - 1e-5) ? confirmed + 1 : 1;
        best = best && best.value < next.value ? best : next;
      }
      onProgress(best, found.length, most);
      if (found.length >= least && confirmed >= CONFIRMATIONS) break;
    }
  } finally {
    for (const unwanted of pending) unwanted.catch(() => undefined);
    await pool?.destroy();
  }
  return ranked(found);
}
