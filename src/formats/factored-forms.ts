// Factored numerators, for people to read. nerdamer proposes them. It can hang, keeps global state and is sometimes
// wrong, so it runs in a worker with a time limit, and a form is used only if our own arithmetic finds it equal.
import { createRequire } from "node:module";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { equal } from "../algebra/field.js";
import type { Fraction, Fractions } from "../algebra/fractions.js";
import { sortedBy } from "../common/arrays.js";
import { InputError } from "../common/errors.js";

const TIME_LIMIT_MS = 3000;
const MOST_FACTORED_TERMS = 16;

const WORKER = `
const { workerData: { path, texts, port, done } } = require("node:worker_threads");
try {
  const nerdamer = require(path);
  for (const text of texts) {
    try { port.postMessage(nerdamer.factor(text).toString()); } catch { port.postMessage(text); }
  }
} finally {
  Atomics.store(done, 0, 1);
  Atomics.notify(done, 0);
}`;

/** As many as were ready in time. */
function proposals(texts: readonly string[]): string[] {
  const { port1, port2 } = new MessageChannel();
  const done = new Int32Array(new SharedArrayBuffer(4));
  const path = createRequire(import.meta.url).resolve("nerdamer/all.min.js");
  const worker = new Worker(WORKER, {
    eval: true,
    execArgv: [],
    workerData: { path, texts, port: port2, done },
    transferList: [port2],
  });
  worker.on("error", () => undefined).unref();
  Atomics.wait(done, 0, 0, TIME_LIMIT_MS);
  void worker.terminate();
  const found: string[] = [];
  for (let next; (next = receiveMessageOnPort(port1));) found.push(next.message as string);
  port1.close();
  return found;
}

/** For the plain form of each entry, the form to show. */
export function factoredForms(
  field: Fractions,
  entries: readonly Fraction[],
  propose = proposals,
): Map<string, string> {
  const plain = new Map(entries.map((entry) => [field.format(entry), entry]));
  const forms = new Map([...plain.keys()].map((text) => [text, text]));
  const worthwhile = [...plain]
    .filter(
      ([, { numerator }]) => numerator.length > 1 && numerator.length <= MOST_FACTORED_TERMS && numerator[0].degree > 1,
    )
    .map(([text, entry]) => ({ text, entry, parts: /^\(([^()]*)\)(\/.*)$/.exec(text)?.slice(1) ?? [text, ""] }))
    .filter(({ parts }) => /^[\p{L}\d_ +*^-]+$/u.test(parts[0]));
  // Only names of our own reach nerdamer, which takes e and i for numbers.
  const masked = (text: string) => text.replace(/\p{L}[\p{L}\d_]*/gu, (name) => `x${field.names.indexOf(name)}`);
  const proposed = worthwhile.length > 0 ? propose(worthwhile.map(({ parts }) => masked(parts[0]))) : [];
  worthwhile.forEach(({ text, entry, parts: [numerator, below] }, k) => {
    const theirs = proposed[k]
      ?.replace(/x(\d+)/g, (_, index: string) => field.names[Number(index)])
      .replace(/(?<=[\w)])([-+])/g, " $1 ");
    const candidates = [field.formatFactored(field.parse(numerator)), ...(theirs ? [theirs] : [])].filter((form) =>
      form.includes("("),
    );
    const [shortest] = sortedBy(
      candidates.map((form) => form + below).filter((form) => isForm(field, form, entry)),
      ({ length }) => length,
    );
    forms.set(text, shortest ?? text);
  });
  return new Map([...forms].map(([text, form]) => [text, form.replace(/\(-([^()+-]+) \+ ([^()+-]+)\)/g, "($2 - $1)")]));
}

function isForm(field: Fractions, text: string, entry: Fraction): boolean {
  try {
    return equal(field, field.parse(text), entry);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
