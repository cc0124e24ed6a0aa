// The equation whose solution a method's steps follow, as a series in h.
import { Rational } from "../../algebra/rational.js";
import { isRational, surds } from "../../algebra/surd.js";
import { loadIntegrator, type MethodLike } from "../../catalog/load.js";
import { range } from "../../common/arrays.js";
import { checkWhole, InputError, Refusal } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import type { Expression } from "../../expression/graph.js";
import { rewrite } from "../../expression/traverse.js";
import { familyOf, roleOf } from "../../families/index.js";
import { checkMethod } from "../../families/judge.js";
import { Expander, latexName } from "../../formats/expanded-formula.js";
import { loadProblem, type Problem, type ProblemLike } from "../../formats/load-problem.js";
import { partitionOf } from "../../problems/partition.js";
import { elementaryDifferentials, modifiedCoefficients, type Series } from "../../theory/b-series/modified-equation.js";
import { formatTree } from "../../theory/trees/forest.js";

export interface ModifiedEquation {
  /** The method's order, which is the first power of h that appears. */
  readonly order: number;
  /** The field is the sum of h^power·coefficient·F(tree), with F the tree's elementary differential. */
  readonly series: readonly { readonly power: number; readonly tree: string; readonly coefficient: string }[];
  /** For each variable: its right side by ascending powers of h, from 0. */
  readonly terms: Readonly<Record<string, readonly string[]>>;
  readonly text: string;
  readonly latex: string;
}

/** The vector field of each colour. The time is the last variable, and belongs to the first. */
function fieldsOf(problem: Problem, colours: Series["colours"]): Expression[][] {
  const { graph, variables, split } = problem;
  const whole = variables.map(({ derivative }) => derivative);
  const partition = colours === "partitioned" ? partitionOf(problem) : undefined;
  if (colours === "partitioned" && !partition)
    throw new Refusal("the method needs positions and momenta, and the problem has one equation");
  const zeros = whole.map(() => graph.zero);
  const parts = partition
    ? [partition.positions, partition.momenta].map((own) =>
        whole.map((derivative, i) => (own.includes(i) ? derivative : graph.zero)),
      )
    : colours
      ? [split?.rest ?? zeros, split?.stiff ?? whole]
      : [whole];
  return parts.map((part, colour) => [...part, colour === 0 ? graph.one : graph.zero]);
}

/** Up to h^power, which by default is the first that appears. */
export function modifiedEquation(
  methodLike: MethodLike,
  problemLike: ProblemLike,
  options: { readonly power?: number } = {},
): ModifiedEquation {
  const [given, problem] = [loadIntegrator(methodLike), loadProblem(problemLike)];
  const method = roleOf(given, "tableau") ?? given;
  const series = familyOf(method).series?.(method);
  if (!series)
    throw new InputError(
      `${method.name ?? "the method"} has no B-series here, as its type is ${familyOf(method).summarize(method).type}; Runge-Kutta, additive, partitioned, Rosenbrock and exponential methods have one`,
    );
  if (problem.mass) throw new InputError("a modified equation needs equations without a mass matrix");
  const { order } = checkMethod(method);
  const { power = order } = options;
  checkWhole("the power of h", power, series.colours ? limits.modifiedPower - 2 : limits.modifiedPower);

  const { graph, variables, time } = problem;
  const isSeparable = "separable" in method && method.separable;
  const coefficients = [...modifiedCoefficients(surds, series.forest, power + 1, series.weightOf)]
    .map(([tree, value]) => ({ tree, value: surds.div(value, Rational.of(tree.symmetry)) }))
    // Below the order they vanish but for the rounding of the method's entries.
    .filter(
      ({ tree, value }) =>
        tree.order === 1 || (Math.abs(surds.toNumber(value)) > 1e-30 && (tree.order > order || isSeparable)),
    );
  const differential = elementaryDifferentials(
    graph,
    [...variables.map(({ symbol }) => symbol), time],
    fieldsOf(problem, series.colours),
  );
  const numberOf = ({ tree, value }: (typeof coefficients)[number]) =>
    tree.order === 1 && order > 0 ? Rational.ONE : isRational(value) ? value : surds.approximate(value, 200);
  const termsOf = (i: number) =>
    range(1, power + 2).map((size) =>
      graph.sum(
        coefficients
          .filter(({ tree }) => tree.order === size)
          .map((own) => graph.mul(graph.constant(numberOf(own)), differential(own.tree)[i])),
      ),
    );
  // In the modified equation a velocity is no longer the derivative of its position, so it needs a name of its own.
  const names = variables.map(({ name }) =>
    name.replace(/^(.*?)('+)$/, (_, stem: string, { length }: string) => `v${length > 1 ? length : ""}_${stem}`),
  );
  const symbols = new Map(variables.map(({ symbol }, i) => [symbol, graph.symbol(names[i])]));
  const printed = variables.map((_, i) =>
    new Expander().format(rewrite(graph, termsOf(i), (node) => symbols.get(node))),
  );

  const equation = (style: "text" | "latex", i: number) => {
    const [first, ...rest] = printed[i].map((term) => term[style]);
    const step = (k: number) => (k === 1 ? "h" : style === "text" ? `h^${k}` : `h^{${k}}`);
    const terms = rest.flatMap((term, k) =>
      term === "0" ? [] : style === "text" ? `${step(k + 1)}*(${term})` : `${step(k + 1)} \\left(${term}\\right)`,
    );
    const name = names[i];
    return `${style === "text" ? `${name}' =` : `{${latexName(name)}}' &=`} ${[first, ...terms, `O(${step(power + 1)})`].join(" + ")}`;
  };
  return {
    order,
    series: coefficients.map((own) => ({
      power: own.tree.order - 1,
      tree: formatTree(own.tree),
      coefficient: numberOf(own).size < 60 ? numberOf(own).toString() : numberOf(own).toNumber().toPrecision(12),
    })),
    terms: Object.fromEntries(variables.map(({ name }, i) => [name, printed[i].map(({ text }) => text)])),
    text: variables.map((_, i) => equation("text", i)).join("\n"),
    latex: `\\begin{align*}\n${variables.map((_, i) => equation("latex", i)).join(" \\\\\n")}\n\\end{align*}`,
  };
}
