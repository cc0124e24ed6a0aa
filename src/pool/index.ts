// Runs an emitted solver many times, on all cores. It loads nothing of the generator.
import { availableParallelism } from "node:os";
import { pathToFileURL } from "node:url";
import { Tinypool } from "tinypool";
import type { Solution } from "../runtime/ode/types.js";
import type { Batch } from "./worker.js";

export interface PoolOptions {
  /** Default: the number of cores. */
  readonly workers?: number;
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
}

/** Enough to even out slow runs, and few enough that messages cost little. */
const BATCHES_FOR_A_WORKER = 16;

/** Calls the module's `solve` with each of `runs`, and gives the results in their order. `module` is a path or a URL. */
export async function solveMany<Result = Solution>(
  module: string | URL,
  runs: readonly object[],
  { workers = availableParallelism(), signal, onProgress, ...others }: PoolOptions = {},
): Promise<Result[]> {
  if (!((typeof module === "string" || module instanceof URL) && /\.[cm]?[jt]s(?:[?#].*)?$/.test(module.toString())))
    throw new RangeError(
      "module must be the path or the URL of an emitted .js or .ts file, as each worker loads it anew",
    );
  if (!runs?.every?.((run) => typeof run === "object" && run !== null))
    throw new RangeError("runs must be a list of options for solve");
  const [stray] = Object.keys(others);
  if (stray) throw new RangeError(`"${stray}" is not an option; there are: workers, signal, onProgress`);
  if (!(Number.isInteger(workers) && workers > 0))
    throw new RangeError(`workers must be a positive whole number, not ${workers}`);
  const withFunction = runs.findIndex((run) =>
    Object.entries(run).some(([key, value]) => typeof value === "function" || (key === "events" && value)),
  );
  if (withFunction >= 0)
    throw new RangeError(
      `runs[${withFunction}] holds a function, which cannot be sent to a worker; emit the module with its problem`,
    );
  signal?.throwIfAborted();
  if (runs.length === 0) return [];

  const url = module instanceof URL || module.startsWith("file:") ? module.toString() : pathToFileURL(module).href;
  const size = Math.ceil(runs.length / (BATCHES_FOR_A_WORKER * workers));
  const batches = Array.from({ length: Math.ceil(runs.length / size) }, (_, k): Batch => ({
    url,
    runs: runs.slice(k * size, (k + 1) * size),
    first: k * size,
  }));
  const threads = Math.min(workers, batches.length);
  const pool = new Tinypool({
    filename: new URL("../pool/worker.js", import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
    // A worker does not start with some of Node's flags, such as --input-type.
    execArgv: [],
  });
  let done = 0;
  const results = batches.map(async (batch) => {
    const own = (await pool.run(batch)) as Result[];
    onProgress?.((done += own.length), runs.length);
    return own;
  });
  let abort = () => {};
  const aborted = new Promise<never>((_, reject) => (abort = () => reject(signal!.reason as Error)));
  signal?.addEventListener("abort", abort);
  try {
    return (await Promise.race([Promise.all(results), aborted])).flat();
  } finally {
    signal?.removeEventListener("abort", abort);
    await pool.destroy();
  }
}
