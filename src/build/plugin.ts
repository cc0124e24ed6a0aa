// Lets a bundler import a problem file as its solver.
import { basename, dirname, resolve } from "node:path";
import { createUnplugin } from "unplugin";
import { obstacleToLean } from "../codegen/integrator-module.js";
import { describePlace, InputError, Refusal, unlessUnusable, type Place } from "../common/errors.js";
import { isFile, readSource } from "../formats/text-file.js";
import { compile, emit } from "../library/emit.js";
import { AUTO_METHODS, integratorParts } from "../library/integrator-parts.js";
import { AUTO } from "../library/methods.js";
import { loadProblem, type Problem } from "../library/problems.js";
import { writeEmitted } from "./write.js";

export interface ImportOptions {
  /** A name or a file. Default: tsitouras-5, or auto if the problem as it is written needs a stiff method. */
  readonly method?: string;
  /** Default: wherever the method and the problem allow it. */
  readonly lean?: boolean;
}

export interface PluginOptions extends ImportOptions {
  /** Options for single files, by the end of their path. */
  readonly files?: Readonly<Record<string, ImportOptions>>;
  /** Whether to write NAME.ode.d.ts beside each file. Default: yes. */
  readonly declarations?: boolean;
}

/** A stiff problem shows long before this, and the trial stays short. */
const TRIAL_STEPS = 20_000;

function methodFor(problem: Problem): string {
  if (problem.mass || !problem.span) return AUTO;
  const { stats } = compile(AUTO, { problem }).solve({ maxSteps: TRIAL_STEPS });
  return stats.jacobians > 0 ? AUTO : AUTO_METHODS.nonstiff;
}

function solverOf(path: string, options: ImportOptions) {
  const problem = loadProblem(path);
  const { method = methodFor(problem) } = options;
  const { lean = !obstacleToLean(integratorParts(method, { problem })) } = options;
  const [module, declarations] = emit(method, { problem, lean, standalone: true, fileName: `${basename(path)}.js` });
  return { code: module.text, declarations, notes: problem.notes ?? [] };
}

/** In the form that Rollup and Vite show, and from which unplugin makes the others'. */
function located({ reason, message, place }: { reason?: string; message: string; place?: Place }, path: string): Error {
  const { file = path, line, column } = place ?? {};
  const lineText = line && unlessUnusable(() => readSource(file).text.split("\n")[line - 1]);
  return Object.assign(new Error(`${describePlace({ file, line, column })}: ${reason ?? message}`), {
    id: file,
    stack: "",
    ...(lineText && { loc: { file, line, column: (column ?? 1) - 1 }, frame: `${line} | ${lineText}` }),
  });
}

export const plugin = createUnplugin<PluginOptions | undefined, false>((options = {}) => ({
  name: "methodsmith",
  enforce: "pre",
  load: {
    filter: { id: /\.ode$/ },
    handler(path) {
      const own = Object.entries(options.files ?? {}).find(([end]) =>
        `/${path.replaceAll("\\", "/")}`.endsWith(`/${end.replace(/^\.?\//, "")}`),
      );
      const chosen = { ...options, ...own?.[1] };
      for (const file of [path, chosen.method]) if (file && isFile(file)) this.addWatchFile(resolve(file));
      try {
        const { code, declarations, notes } = solverOf(path, chosen);
        for (const note of notes) this.warn(`${path}: ${note}`);
        try {
          if (options.declarations !== false) writeEmitted(dirname(path), [declarations]);
        } catch (error) {
          // The bundle is sound without them.
          this.warn((error as Error).message);
        }
        // The code is not the file's, so there is nothing to map.
        return { code, map: { mappings: "" } };
      } catch (error) {
        if (!(error instanceof InputError || error instanceof Refusal)) throw error;
        this.error(located(error, path));
        return { code: "export {};" };
      }
    },
  },
}));
