import colors from "picocolors";
import { InputError, Refusal } from "../common/errors.js";
import type { Progress } from "../common/progress.js";
import { oneLine } from "../common/words.js";
import { formatJson } from "../formats/json.js";

interface Stream {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

const PROGRESS_DELAY_MS = 200;
const PROGRESS_WIDTH = 24;
const CLEAR_LINE = "\r\x1b[K";

/** Results go to standard output and messages to standard error. Colour and progress appear only on a terminal. */
export class Terminal {
  readonly paint: ReturnType<typeof colors.createColors>;
  /** Set by a command whose answer is no. */
  answeredNo = false;
  /** Work that goes on after a command's action has returned. */
  pending: Promise<void> | undefined;
  private readonly out: Stream;
  private readonly err: Stream;
  private showsProgress = false;
  private nextProgress = performance.now() + PROGRESS_DELAY_MS;

  constructor(out: Stream = process.stdout, err: Stream = process.stderr) {
    this.out = out;
    this.err = err;
    this.paint = colors.createColors(out.isTTY === true && colors.isColorSupported);
  }

  /** The first Ctrl-C asks the work to finish early, and the second ends the process. */
  runInterruptibly(work: (signal: AbortSignal) => Promise<void>): void {
    const controller = new AbortController();
    const interrupt = () => controller.abort();
    process.once("SIGINT", interrupt);
    this.pending = work(controller.signal).finally(() => process.off("SIGINT", interrupt));
  }

  print(text: string): void {
    this.clearProgress();
    this.out.write(`${text}\n`);
  }

  printJson(value: unknown): void {
    this.print(formatJson(value));
  }

  say(text: string): void {
    this.clearProgress();
    this.err.write(`${text}\n`);
  }

  sayNotes(notes: readonly string[] = []): void {
    for (const note of notes) this.say(`note: ${oneLine(note)}`);
  }

  complain(error: unknown): void {
    if (error instanceof Refusal) this.say(oneLine(error.message));
    else if (error instanceof InputError) this.say(`error: ${oneLine(error.message)}`);
    else
      this.say(
        `internal error, please report it: ${process.env.METHODSMITH_DEBUG ? (error as Error).stack : String(error)}`,
      );
  }

  readonly progress: Progress = (task, done, total) => {
    if (!this.err.isTTY || performance.now() < this.nextProgress) return;
    this.nextProgress = performance.now() + PROGRESS_DELAY_MS / 4;
    const bar = "█".repeat(Math.round((PROGRESS_WIDTH * done) / total)).padEnd(PROGRESS_WIDTH, "░");
    this.err.write(`${CLEAR_LINE}${bar} ${task}: ${done} of ${total}`);
    this.showsProgress = true;
  };

  private clearProgress(): void {
    if (this.showsProgress) this.err.write(CLEAR_LINE);
    this.showsProgress = false;
  }
}
