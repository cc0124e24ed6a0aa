// A configuration that is a program. Unlike a method or a problem, it is run.
import { extname, resolve } from "node:path";
import type * as Jiti from "jiti";
import { InputError } from "../common/errors.js";
import { lazyPackage } from "../common/lazy.js";
import type { Edges } from "../families/stencil/kernel.js";
import { readSource } from "../formats/text-file.js";
import type { Shape } from "../kernels/shapes.js";

export const EXTENSIONS = ["ts", "mts", "js", "mjs"] as const;

export interface KernelConfiguration {
  /** Of the emitted file, without its ending. */
  readonly name: string;
  /** A name or a file. Default, if there is a problem: auto. */
  readonly method?: string;
  readonly problem?: string;
  readonly extension?: (typeof EXTENSIONS)[number];
  readonly shape?: Shape;
  readonly standalone?: boolean;
  readonly lean?: boolean;
  readonly ensemble?: boolean;
  readonly edges?: Edges;
  readonly intervals?: number | readonly number[];
}

export interface Configuration {
  /** Default: "generated". */
  readonly outDir?: string;
  /** Default: "ts". */
  readonly extension?: (typeof EXTENSIONS)[number];
  readonly kernels: readonly KernelConfiguration[];
}

/** Gives a configuration its type. */
export const defineConfig = (configuration: Configuration): Configuration => configuration;

const jiti = lazyPackage<typeof Jiti>("jiti");

/** Handed over ready, so that it is neither looked for nor transpiled. */
const library = lazyPackage<object>("methodsmith");

/** Its default export, as JSON. */
export function runConfigModule(path: string): string {
  const filename = resolve(path);
  const { text } = readSource(path);
  try {
    const loader = jiti().createJiti(filename, {
      moduleCache: false,
      fsCache: false,
      interopDefault: false,
      sourceMaps: true,
      virtualModules: { methodsmith: library() },
    });
    // The native loader would keep the first version of a file that is watched.
    const exported = loader.evalModule(text, {
      filename,
      ext: extname(filename).toLowerCase(),
      forceTranspile: true,
    }) as { default?: unknown; kernels?: unknown };
    const configuration = exported.kernels ? exported : exported.default;
    if (typeof configuration === "object" && configuration !== null && !("then" in configuration))
      return JSON.stringify(configuration);
  } catch (error) {
    const { message = String(error), stack = "" } = error as Partial<Error>;
    const line = Number(/^:(\d+)/.exec(`${message}\n${stack}`.split(filename)[1] ?? "")?.[1]) || undefined;
    throw new InputError(message.split("\n")[0].trim(), { file: path, line });
  }
  throw new InputError("it must end in `export default defineConfig({ kernels: [...] })`", { file: path });
}
