import type { Tinypool } from "tinypool";
import { packageFileUrl } from "./package-files.js";

/** Threads that each run the default export of a bundle of this package. */
export async function workerPool(bundle: string, threads: number): Promise<Tinypool> {
  const { Tinypool } = await import("tinypool");
  // A worker does not start with some of Node's flags, such as --input-type.
  return new Tinypool({
    filename: packageFileUrl(bundle).href,
    minThreads: threads,
    maxThreads: threads,
    execArgv: [],
  });
}
