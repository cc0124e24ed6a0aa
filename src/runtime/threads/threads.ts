// An ensemble on several threads, in Node or in a browser. Each thread runs a copy of the module from its text, which
// survives bundling, and parts travel as messages, so no memory need be shared.

import { type AnyEnsembleOptions, Members } from "../ensemble/members.js";
import { type EmittedEnsemble, nextBatch, solveMembers } from "../ensemble/solve.js";
import type { EnsembleSolution, ThreadOptions } from "../ensemble/types.js";
import { OptionError } from "../ode/options.js";

interface Thread {
  /** Gives nothing if the thread has failed. */
  solve(part: AnyEnsembleOptions): Promise<EnsembleSolution | undefined>;
  /** Whether it keeps the process alive. */
  hold(isHeld: boolean): void;
  stop(): void;
}

interface Port {
  postMessage(message: unknown, transfer?: unknown[]): void;
  onmessage?: (event: { data: never }) => void;
}

interface HostWorker extends Port {
  terminate(): unknown;
  onerror?: (event: { preventDefault(): void }) => void;
  on?(event: string, listener: (message: never) => void): void;
  ref?(): void;
  unref?(): void;
}

interface ThreadHost {
  process?: {
    getBuiltinModule?(name: string): {
      Worker: new (source: string, options: object) => HostWorker;
      parentPort: Port;
      availableParallelism(): number;
    };
  };
  navigator?: { hardwareConcurrency?: number };
  Worker: new (url: string) => HostWorker;
  Blob: new (parts: string[], options: object) => object;
  URL: { createObjectURL(blob: object): string; revokeObjectURL(url: string): void };
  setTimeout(work: () => void, milliseconds: number): { unref?(): void };
  clearTimeout(timer: unknown): void;
}

const threadHost = globalThis as unknown as ThreadHost;
const nodeModule = (name: string) => threadHost.process?.getBuiltinModule?.(name);

const MOST_THREADS = 256;
/** Threads wait this long for another call, as they take a while to start and to warm up. */
const IDLE_MILLISECONDS = 5000;

/** Nothing, on a host that has no threads or forbids them. */
function startThread(source: string): Thread | undefined {
  const node = nodeModule("node:worker_threads");
  let [worker, url] = [undefined as HostWorker | undefined, ""];
  try {
    if (!node) url = threadHost.URL.createObjectURL(new threadHost.Blob([source], { type: "text/javascript" }));
    worker = node ? new node.Worker(source, { eval: true, execArgv: [] }) : new threadHost.Worker(url);
  } catch {
    return undefined;
  }
  let answer: (solution?: EnsembleSolution) => void = () => {};
  let isStopped = false;
  const stop = () => {
    isStopped = true;
    void worker.terminate();
    if (url) threadHost.URL.revokeObjectURL(url);
    answer();
  };
  worker.on?.("message", (solution) => answer(solution));
  worker.on?.("error", stop);
  worker.on?.("exit", stop);
  worker.onmessage = ({ data }) => answer(data);
  worker.onerror = (event) => (event.preventDefault(), stop());
  return {
    solve: (part) =>
      new Promise((resolve) => {
        answer = resolve;
        if (isStopped) answer();
        else worker.postMessage(part);
      }),
    hold: (isHeld) => (isHeld ? worker.ref?.() : worker.unref?.()),
    stop,
  };
}

/** The other end: what a thread does once its copy of the module has loaded. */
export function serveMembers(ensemble: EmittedEnsemble): void {
  const port = nodeModule("node:worker_threads")?.parentPort ?? (globalThis as unknown as Port);
  port.onmessage = ({ data }) => {
    const solution = solveMembers(ensemble, data);
    port.postMessage(solution, [solution.t.buffer, solution.y.buffer, solution.samples.buffer]);
  };
}

const idleThreads = /* @__PURE__ */ new WeakMap<EmittedEnsemble, Map<Thread, unknown>>();

function borrowThread(ensemble: EmittedEnsemble, source: string): Thread | undefined {
  for (const [thread, timer] of idleThreads.get(ensemble) ?? []) {
    threadHost.clearTimeout(timer);
    idleThreads.get(ensemble)!.delete(thread);
    thread.hold(true);
    return thread;
  }
  return startThread(source);
}

function returnThread(ensemble: EmittedEnsemble, thread: Thread): void {
  const idle = idleThreads.get(ensemble) ?? new Map<Thread, unknown>();
  const timer = threadHost.setTimeout(() => (idle.delete(thread), thread.stop()), IDLE_MILLISECONDS);
  timer.unref?.();
  thread.hold(false);
  idleThreads.set(ensemble, idle.set(thread, timer));
}

/** `source` is the text of a thread. Where there are no threads, the parts run here, with pauses between them. */
export async function solveOnThreads(
  ensemble: EmittedEnsemble,
  source: string,
  given: AnyEnsembleOptions & ThreadOptions,
): Promise<EnsembleSolution> {
  const available = nodeModule("node:os")?.availableParallelism() ?? threadHost.navigator?.hardwareConcurrency ?? 1;
  const { threads = Math.min(available, MOST_THREADS), ...options } = given ?? {};
  if (!(Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS))
    throw new OptionError(`threads must be a whole number from 1 to ${MOST_THREADS}, not ${threads}`);
  const members = new Members(ensemble.system, ensemble.hasOwnSpans, options);
  const { count, signal, onProgress, events } = options;
  let [next, done, isOver] = [0, 0, false];
  // The inputs are not copied, as they may be large, so the caller could change them meanwhile.
  const inputs = members.fingerprint(0, count, 0);
  let taken = 0;
  const busy = new Set<Thread>();
  const stopAll = () => {
    isOver = true;
    for (const thread of busy) thread.stop();
  };

  async function work(): Promise<void> {
    // Functions cannot be sent to a thread.
    let thread = events?.length ? undefined : borrowThread(ensemble, source);
    if (thread) busy.add(thread);
    for (let size = nextBatch(0, 0); next < count && !isOver;) {
      // Toward the end parts shrink, so that the threads finish together.
      const share = Math.max(nextBatch(0, 0), Math.ceil((count - next) / (1.5 * threads)));
      const [first, began] = [next, Date.now()];
      next = Math.min(count, first + Math.min(size, share));
      const part = members.part(first, next);
      taken = members.fingerprint(first, next, taken);
      let solution = await thread?.solve(part);
      if (!solution) {
        thread = undefined;
        await new Promise<void>((resume) => threadHost.setTimeout(resume, 0));
      }
      if (isOver) return;
      solution ??= solveMembers(ensemble, part);
      members.merge(first, solution);
      size = nextBatch(size, Date.now() - began);
      done += part.count;
      onProgress?.(done, count);
    }
    if (thread && !isOver && busy.delete(thread)) returnThread(ensemble, thread);
  }

  signal?.addEventListener("abort", stopAll);
  try {
    await Promise.all(Array.from({ length: Math.min(threads, Math.ceil(count / nextBatch(0, 0))) }, work));
  } finally {
    signal?.removeEventListener("abort", stopAll);
    stopAll();
  }
  signal?.throwIfAborted();
  if (!Object.is(taken, inputs))
    throw new OptionError("parameters or y0 changed while the ensemble ran; wait for it, or give it copies");
  return members.finished();
}
