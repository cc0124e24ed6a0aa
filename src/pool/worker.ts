export interface Batch {
  readonly url: string;
  readonly runs: readonly object[];
  /** The place of its first run among all. */
  readonly first: number;
}

interface Solver {
  solve?(options: object): unknown;
}

async function load(url: string): Promise<Solver> {
  if (!/\.m?ts$/.test(url)) return (await import(url)) as Solver;
  const [{ createJiti }, sucrase] = await Promise.all([import("jiti"), import("sucrase")]);
  // The loader's own compiler takes seconds over the runtime.
  const transform = ({ source }: { source: string }) =>
    sucrase.transform(source, { transforms: ["typescript", "imports"], disableESTransforms: true });
  return createJiti(url, { fsCache: false, interopDefault: false, transform }).import<Solver>(url);
}

let solver: Promise<Solver> | undefined;

export default async function solveBatch({ url, runs, first }: Batch): Promise<unknown[]> {
  const { solve } = await (solver ??= load(url));
  if (typeof solve !== "function") throw new TypeError(`${url} exports no solve`);
  return runs.map((options, k) => {
    try {
      return solve(options);
    } catch (error) {
      throw error instanceof RangeError ? new RangeError(`runs[${first + k}]: ${error.message}`) : error;
    }
  });
}
