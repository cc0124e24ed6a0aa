// Finding and checking every method in files and folders.
import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import auditFiles from "../audit/file.js";
import { filesToAudit } from "../audit/files.js";
import type { Verdicts } from "../catalog/check-listing.js";
import { tabulate } from "../common/arrays.js";
import { checkWhole } from "../common/errors.js";
import type { Progress } from "../common/progress.js";
import { workerPool } from "../common/worker-pool.js";

export interface AuditOptions {
  /** Threads. Default: one for each core. */
  readonly jobs?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: Progress;
}

export interface AuditResult extends Verdicts {
  /** How many were looked at. */
  readonly files: number;
}

/** With fewer files than this, threads take longer to start than they save. */
const FEWEST_FOR_THREADS = 24;
const LARGEST_BATCH = 32;

/** Folders are searched for source code and documents, but for what a `.gitignore` excludes. */
export async function audit(
  paths: readonly string[],
  { jobs = availableParallelism(), signal, onProgress }: AuditOptions = {},
): Promise<AuditResult> {
  checkWhole("the number of jobs", jobs, 1024);
  const files = filesToAudit([paths].flat());
  const size = Math.min(LARGEST_BATCH, Math.ceil(files.length / (16 * jobs)));
  const batches = tabulate(files.length && Math.ceil(files.length / size), (k) =>
    files.slice(k * size, (k + 1) * size),
  );
  const pool =
    jobs > 1 && files.length >= FEWEST_FOR_THREADS ? await workerPool("dist/audit/worker.js", jobs) : undefined;
  const results: Verdicts[][] = [];
  let [next, done] = [0, 0];
  async function work(): Promise<void> {
    for (let k = next++; k < batches.length; k = next++) {
      signal?.throwIfAborted();
      results[k] = await (pool
        ? (pool.run(batches[k]) as Promise<Verdicts[]>)
        : setImmediate().then(() => auditFiles(batches[k])));
      onProgress?.("files", (done += batches[k].length), files.length);
    }
  }
  try {
    await Promise.all(tabulate(pool ? 2 * jobs : 1, work));
  } finally {
    await pool?.destroy();
  }
  const all = results.flat();
  return {
    holds: all.every(({ holds }) => holds),
    files: files.length,
    methods: all.flatMap(({ methods }) => methods),
    unread: all.flatMap(({ unread }) => unread),
  };
}
