import { dirname, isAbsolute, join } from "node:path";
import type { EmitOptions } from "../api/emit.js";
import { AUTO } from "../catalog/load.js";
import { InputError, type Place } from "../common/errors.js";
import { quoted } from "../common/words.js";
import { EDGES } from "../families/stencil/kernel.js";
import { type JsonValue, parseJson } from "../formats/json.js";
import { isFile, readSource } from "../formats/text-file.js";
import { SHAPES } from "../kernels/shapes.js";
import { EXTENSIONS, runConfigModule } from "./config-module.js";

/** The one in the working folder. */
export function defaultConfig(): string {
  const names = ["json", ...EXTENSIONS].map((ending) => `methodsmith.config.${ending}`);
  // JSON wins, as the others may be what it was made from.
  return names.find(isFile) ?? names[0];
}

export interface KernelConfig extends EmitOptions {
  readonly name: string;
  readonly method: string;
  readonly problem?: string;
  readonly place: Place;
}

export interface Config {
  readonly outDir: string;
  readonly kernels: readonly KernelConfig[];
  readonly notes: readonly string[];
}

/** Paths in the file count from its own folder. */
export function readConfig(path: string): Config {
  if (!/\.[cm]?[jt]s$/i.test(path)) return configOf(path, readSource(path).text);
  const text = runConfigModule(path);
  // The lines of that JSON are not those of the file.
  try {
    const config = configOf(path, text);
    return { ...config, kernels: config.kernels.map((kernel) => ({ ...kernel, place: { file: path } })) };
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason, { file: path }) : error;
  }
}

function configOf(path: string, text: string): Config {
  const notes: string[] = [];
  const fields = parseJson({ text, file: path }).fields(["kernels"], ["outDir", "extension"], notes);
  const located = (file: string) => (isAbsolute(file) ? file : join(dirname(path), file));
  const seen = new Set<string>();

  function readKernel(kernel: JsonValue): KernelConfig {
    const optional = [
      "method",
      "problem",
      "shape",
      "extension",
      "standalone",
      "lean",
      "ensemble",
      "edges",
      "intervals",
    ] as const;
    const { name, method, problem, shape, extension, standalone, lean, ensemble, edges, intervals } = kernel.fields(
      ["name"],
      optional,
      notes,
    );
    if (!/^[\p{L}\d_][\p{L}\d_.-]*$/u.test(name.string())) {
      throw name.fail(`must be a plain file name, of letters, digits, - and _, not ${quoted(name.string())}`);
    }
    // Some file systems do not tell upper case from lower.
    if (seen.has(name.string().toLowerCase())) throw name.fail(`is ${quoted(name.string())}, as another kernel's is`);
    seen.add(name.string().toLowerCase());
    if (!method && !problem) throw kernel.fail('needs the key "method", or a "problem" for which one is chosen');
    const methodName = method?.string() ?? AUTO;
    const methodFile = located(methodName);
    return {
      name: name.string(),
      fileName: `${name.string()}.${(extension ?? fields.extension)?.oneOf(EXTENSIONS) ?? "ts"}`,
      method: isFile(methodFile) || /\.[a-z]\w*$/i.test(methodFile) ? methodFile : methodName,
      problem: problem && located(problem.string()),
      shape: shape?.oneOf(SHAPES),
      standalone: standalone?.boolean(),
      lean: lean?.boolean(),
      ensemble: ensemble?.boolean(),
      edges: edges?.oneOf(EDGES),
      intervals: intervals?.type === "array" ? intervals.items().map((item) => item.whole()) : intervals?.whole(),
      place: kernel.place,
    };
  }
  return {
    outDir: located(fields.outDir?.string() ?? "generated"),
    kernels: fields.kernels.items().map(readKernel),
    notes,
  };
}
