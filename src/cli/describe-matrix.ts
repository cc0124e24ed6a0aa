import { transpose } from "../algebra/linear.js";
import { count, oneLine } from "../common/words.js";
import type { ClassicalRate, MatrixAnalysis } from "../domains/matrix/analyze.js";
import type { KernelVerification } from "../domains/matrix/kernels.js";
import type { MatrixResult } from "../domains/matrix/outcome.js";
import type { SpectrumResult } from "../domains/matrix/spectrum.js";
import type { MatrixFacts } from "../families/iteration/matrix-facts.js";
import { formatColumns } from "../formats/columns.js";
import { shown } from "../report/properties.js";
import { matrixWords } from "./describe-iteration.js";
import { statusMark } from "./describe-solution.js";
import type { Terminal } from "./terminal.js";

const MOST_LINES = 40;

const excerpt = (lines: readonly string[]) =>
  lines.length <= MOST_LINES
    ? lines
    : [...lines.slice(0, MOST_LINES / 2), `  … ${count(lines.length - MOST_LINES / 2, "more line")}; --json gives all`];

/** A row for each unknown, with a column for each right side. */
export function solutionRows({ x = [] }: MatrixResult): string[][] {
  return typeof x[0] === "object"
    ? transpose(x as (number | string)[][]).map((row) => row.map(String))
    : (x as (number | string)[]).map((value) => [`${value}`]);
}

export function describeMatrixSolution(result: MatrixResult, paint?: Terminal["paint"]): string {
  const { status, reason, method, residual, backwardError, condition, refinements, iterations } = result;
  const figures = Object.entries({
    "relative residual": residual,
    "backward error": backwardError,
    "condition about": condition,
  });
  return [
    `${statusMark(status, paint)}${reason ? `: ${reason}` : ""}`,
    ...(status === "ok"
      ? excerpt(
          formatColumns(
            solutionRows(result).map((row, i) => [`x${i + 1} =`, ...row]),
            "rl",
            "  ",
          ).split("\n"),
        )
      : []),
    [
      `by ${method}`,
      ...(refinements ? [count(refinements, "refinement")] : []),
      ...(iterations === undefined ? [] : [count(iterations, "iteration")]),
    ].join(", "),
    ...figures.flatMap(([label, value]) => (value === undefined ? [] : `${label} ${value.toExponential(1)}`)),
  ].join("\n");
}

/** One that rounds to 1 would hide which side it is on. */
const shownRadius = (radius: number) =>
  shown(radius) === "1" && Math.abs(radius - 1) > 1e-13
    ? `1 ${radius < 1 ? "−" : "+"} ${Math.abs(radius - 1).toExponential(0)}`
    : shown(radius);

export function describeMatrix(name: string, analysis: MatrixAnalysis, paint: Terminal["paint"]): string {
  const {
    rows,
    columns,
    entries,
    bandwidth,
    discs = [],
    gershgorinBounds,
    definiteness,
    singular,
    condition,
  } = analysis;
  const rate = (own?: ClassicalRate) =>
    own &&
    (own.spectralRadius === null
      ? "cannot start, as the diagonal has a zero"
      : `${own.converges ? "converges" : "does not converge"}: spectral radius ${shownRadius(own.spectralRadius)} (${own.basis})`);
  const lines = Object.entries({
    band: `${bandwidth[0]} below, ${bandwidth[1]} above`,
    structure: analysis.dominance && matrixWords({ ...(analysis as MatrixFacts), positiveDefinite: null }),
    definiteness,
    condition: singular ? "singular to working precision" : condition && `about ${condition.toExponential(1)}`,
    "real parts":
      gershgorinBounds &&
      `from ${shown(gershgorinBounds[0])} to ${shown(gershgorinBounds[1])} at the most (Gershgorin)`,
    Jacobi: rate(analysis.jacobi),
    "Gauss-Seidel": rate(analysis.gaussSeidel),
  }).flatMap(([label, text]) => (text ? [[label, text]] : []));
  const table = formatColumns(
    [["row", "centre", "radius"], ...discs.map(({ centre, radius }, i) => [`${i + 1}`, shown(centre), shown(radius)])],
    "r",
    "  ",
  );
  return [
    paint.bold(`${oneLine(name)}: ${rows} × ${columns}, ${count(entries, "entry", "entries")}`),
    formatColumns(lines, "l", "  "),
    ...(discs.length > 0 ? ["", "Gershgorin discs:", ...excerpt(table.split("\n"))] : []),
  ].join("\n");
}

const labelOn = (axis: readonly number[]) => (x: number) =>
  (Math.abs(x) < 1e-9 * Math.abs(axis[0]) ? 0 : x).toPrecision(3);

export function describeSpectrum({ values, pseudospectrum }: SpectrumResult): string {
  const lines = values.map((value) =>
    typeof value === "number"
      ? `${value}`
      : `${value[0]}${value[1] === 0 ? "" : ` ${value[1] < 0 ? "-" : "+"} ${Math.abs(value[1])}i`}`,
  );
  if (!pseudospectrum) return lines.join("\n");
  const { re, im, leastSingularValues } = pseudospectrum;
  const rows = leastSingularValues
    .map((row, k) => [labelOn(im)(im[k]), ...row.map((value) => Math.log10(value).toFixed(1))])
    .reverse();
  return [
    ...lines,
    "",
    "log10 of the least singular value of A − z:",
    formatColumns([...rows, ["", ...re.map(labelOn(re))]], "r"),
  ].join("\n");
}

export function describeKernelVerification(
  name: string,
  { passed, backwardError, tolerance, cases }: KernelVerification,
  paint: Terminal["paint"],
): string {
  const columns = Object.entries({
    backwardError: "backward error",
    factorError: "error of the factors",
    orthogonality: "orthogonality",
  } as const).filter(([key]) => cases[0][key as "factorError"] !== undefined);
  const rows = cases.map((own) => [
    own.input,
    ...columns.map(([key]) => own[key as "factorError"]?.toExponential(1) ?? "-"),
  ]);
  return [
    paint.bold(
      `${passed ? paint.green("OK") : paint.red("FAILS")}  ${oneLine(name)}: backward error ${backwardError.toExponential(1)}, allowed ${tolerance.toExponential(1)}`,
    ),
    formatColumns([["input", ...columns.map(([, label]) => label)], ...rows], "lr", "  "),
  ].join("\n");
}
