// Lets a bundler import a problem file as its solver.
import { readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { PluginContext } from "rollup";
import { createUnplugin, type UnpluginOptions } from "unplugin";
import type { Compiler, RuleSetRule } from "webpack";
import { compile } from "../api/compile.js";
import { emit } from "../api/emit.js";
import { AUTO } from "../catalog/load.js";
import { describePlace, InputError, type Place, Refusal, unlessUnusable } from "../common/errors.js";
import { quoted } from "../common/words.js";
import { AUTO_METHODS, integratorParts } from "../domains/ode/integrator-parts.js";
import { obstacleToLean } from "../domains/ode/module.js";
import { loadProblem, type Problem } from "../formats/load-problem.js";
import { columnBlamed } from "../formats/problem-ode.js";
import { isFile, readSource } from "../formats/text-file.js";
import { checkPluginOptions, type ImportOptions, type PluginOptions } from "./plugin-options.js";
import { writeEmitted } from "./write.js";

/** A stiff problem shows long before this, and the trial stays short. */
const TRIAL_STEPS = 20_000;

function methodFor(problem: Problem): string {
  if (problem.mass || !problem.span) return AUTO;
  const { stats } = compile(AUTO, { problem }).solve({ maxSteps: TRIAL_STEPS });
  return stats.jacobians > 0 ? AUTO : AUTO_METHODS.nonstiff;
}

function solverOf(path: string, options: ImportOptions) {
  const problem = loadProblem(path);
  // Other members may be stiff where the problem as it is written is not.
  const { method = options.ensemble ? AUTO : methodFor(problem) } = options;
  const {
    ensemble,
    lean = !ensemble && !problem.hamiltonian && !obstacleToLean(integratorParts(method, { problem })),
  } = options;
  const [module, declarations] = emit(method, {
    problem,
    lean,
    ensemble,
    standalone: true,
    fileName: `${basename(path)}.js`,
  });
  return { code: module.text, declarations: declarations.text, notes: problem.notes ?? [] };
}

/** Under `nodenext`, TypeScript finds only NAME.d.ode.ts, and that only with a setting without which the file is an error. */
function declarationsName(path: string, folder = dirname(path)): string {
  const settings = ["tsconfig.json", "tsconfig.app.json"].map((name) => join(folder, name)).filter(isFile);
  if (settings.length === 0 && dirname(folder) !== folder) return declarationsName(path, dirname(folder));
  const isAllowed = settings.some((file) =>
    /^[^/\n]*"allowArbitraryExtensions"\s*:\s*true/m.test(readSource(file).text),
  );
  return isAllowed ? `${basename(path, ".ode")}.d.ode.ts` : `${basename(path)}.d.ts`;
}

/** In the form that Rollup and Vite show, and from which unplugin makes the others'. */
function located({ reason, message, place }: { reason?: string; message: string; place?: Place }, path: string): Error {
  const { file = path, line } = place ?? {};
  const lineText = (line && unlessUnusable(() => readSource(file).text.split("\n")[line - 1])) || "";
  const column = place?.column ?? columnBlamed(reason ?? "", lineText);
  return Object.assign(new Error(`${describePlace({ file, line, column })}: ${reason ?? message}`), {
    id: file,
    stack: "",
    ...(lineText && { loc: { file, line, column: (column ?? 1) - 1 }, frame: `${line} | ${lineText}` }),
  });
}

const NAME = "methodsmith";

const isAt = (path: string, key: string) =>
  resolve(key) === resolve(path) || path.replaceAll("\\", "/").endsWith(`/${key.replace(/^\.?\//, "")}`);

/** The ending of a problem file, with any query or fragment. */
const ENDING = /\.ode([?#][^]*)?$/;
/** As in Vite, these ask for the file itself. Any other query is passed over. */
const FILE_QUERY = /[?&](raw|url)(?:[&#]|$)/;

function partsOf(id: string): { path: string; suffix: string } {
  const suffix = ENDING.exec(id)?.[1] ?? "";
  return { path: id.slice(0, id.length - suffix.length), suffix };
}

/** A module that gives the file's text or its address, for Rollup and webpack. The others have loaders for that. */
function fileModule(path: string, form: string, rollup?: Pick<PluginContext, "emitFile">): string {
  const [name, source] = [basename(path), readFileSync(path)];
  if (form === "raw") return `export default ${JSON.stringify(source.toString())};`;
  return rollup
    ? `export default import.meta.ROLLUP_FILE_URL_${rollup.emitFile({ type: "asset", name, source })};`
    : `export default new URL(${JSON.stringify(`./${name}`)}, import.meta.url).href;`;
}

/** Of the rules that match, the last decides a module's type. So ours must follow any catch-all rule for assets. */
function placeWebpackRules({ options: { module }, hooks }: Compiler): void {
  // The first rule is the one that unplugin has just added. In `new URL`, the file itself is meant.
  const rule = { ...(module.rules.shift() as RuleSetRule), test: /\.ode$/, dependency: { not: ["url"] } };
  hooks.afterEnvironment.tap(NAME, () =>
    module.rules.push(
      { ...rule, resourceQuery: { not: [FILE_QUERY] } },
      // Run last, so that a loader of the user's for the same query cannot wrap the result.
      { ...rule, resourceQuery: FILE_QUERY, enforce: "post" },
    ),
  );
}

/** `unused` loses each key of `files` that is met. */
function loader(options: PluginOptions, unused: Set<string>, framework: string): UnpluginOptions {
  return {
    name: NAME,
    enforce: "pre",
    load: {
      filter: { id: ENDING },
      handler(id) {
        // webpack escapes a # in a path.
        const { path, suffix } = partsOf(id.replaceAll("\0#", "#"));
        // Other plugins make up names such as page.vue?src=a.ode for modules of their own.
        if (!isFile(path)) return null;
        const form = FILE_QUERY.exec(suffix)?.[1];
        if (form) {
          if (framework !== "rollup" && framework !== "webpack") return null;
          this.addWatchFile(path);
          return fileModule(path, form, framework === "webpack" ? undefined : (this as unknown as PluginContext));
        }
        const [key = "", own = {}] = Object.entries(options.files ?? {}).find(([end]) => isAt(path, end)) ?? [];
        unused.delete(key);
        const chosen = { ...options, ...own };
        for (const file of [path, chosen.method]) if (file && isFile(file)) this.addWatchFile(resolve(file));
        try {
          const { code, declarations, notes } = solverOf(path, chosen);
          for (const note of notes) this.warn(`${path}: ${note}`);
          try {
            if (options.declarations !== false && !/[/\\]node_modules[/\\]/.test(path))
              writeEmitted(dirname(path), [{ name: declarationsName(path), text: declarations }]);
          } catch (error) {
            // The bundle is sound without them.
            this.warn((error as Error).message);
          }
          // The code is not the file's, so there is nothing to map. webpack cannot read the map that says so.
          return framework === "webpack" ? code : { code, map: { mappings: "" } };
        } catch (error) {
          if (!(error instanceof InputError || error instanceof Refusal)) throw error;
          this.error(located(error, path));
          return { code: "export {};" };
        }
      },
    },
    rollup: {
      // Rollup alone takes a query for a part of the file's name.
      async resolveId(id, importer, settings) {
        const { path, suffix } = partsOf(id);
        const found = suffix && !id.startsWith("\0") ? await this.resolve(path, importer, settings) : null;
        return found && { ...found, id: found.id + suffix };
      },
    },
    esbuild: {
      setup(build) {
        build.onLoad({ filter: /\.ode$/, namespace: "file" }, ({ path, suffix }) => {
          const form = FILE_QUERY.exec(suffix)?.[1];
          return form ? { contents: readFileSync(path), loader: form === "raw" ? "text" : "file" } : null;
        });
      },
    },
    webpack: placeWebpackRules,
  };
}

export const plugin = createUnplugin<PluginOptions | undefined, false>((options = {}, { framework }) => {
  checkPluginOptions(options);
  const unused = new Set(Object.keys(options.files ?? {}).filter((key) => !isFile(key)));
  const inner = createUnplugin<undefined, false>((_, meta) => loader(options, unused, meta.framework));
  return {
    ...loader(options, unused, framework),
    buildEnd() {
      for (const key of unused) console.warn(`${NAME}: ${quoted(key)} under "files" matches no file that was imported`);
      unused.clear();
    },
    vite: {
      // Vite bundles workers and dependencies apart, and without the plugins of the page.
      config() {
        const hasRolldown = "rolldownVersion" in (this?.meta ?? {});
        return {
          worker: { plugins: () => [inner.vite()] },
          optimizeDeps: hasRolldown
            ? { rolldownOptions: { plugins: [inner.rolldown()] } }
            : { esbuildOptions: { plugins: [inner.esbuild()] } },
        };
      },
    },
  };
});
