import { count, oneLine } from "../common/words.js";
import { formatColumns } from "../formats/columns.js";
import type { IterationAnalysis } from "../domains/iteration/analyze.js";
import type { IterationVerification } from "../domains/iteration/verify.js";
import { rounded } from "../families/iteration/describe.js";
import type { MatrixFacts } from "../families/iteration/matrix-facts.js";
import { briefFactor, ITERATION_PROPERTIES, predictedFactor, shown } from "../report/properties.js";
import { tableOf } from "./describe-analysis.js";
import { describeFindings } from "./describe-check.js";
import type { Terminal } from "./terminal.js";

type Named = IterationAnalysis & { readonly name: string };

export function matrixWords({
  symmetric,
  positiveDefinite,
  dominance,
  mMatrix,
  consistentlyOrdered,
}: MatrixFacts): string {
  const degree = { strict: "strictly", chained: "weakly chained", weak: "weakly", none: "not" }[dominance];
  return [
    symmetric ? "symmetric" : "not symmetric",
    ...(symmetric && positiveDefinite !== null ? [`${positiveDefinite ? "" : "not "}positive definite`] : []),
    `${degree} diagonally dominant`,
    ...(mMatrix ? ["an M-matrix"] : []),
    ...(consistentlyOrdered ? ["consistently ordered"] : []),
  ].join(", ");
}

function details(analysis: Named, paint: Terminal["paint"]): string[] {
  const { description, weights, shifts, grids, choices, restriction, interpolation, coarseStencil } = analysis;
  const stencils = Object.entries({
    Restriction: restriction,
    Interpolation: interpolation,
    "Coarse stencil × H²": coarseStencil,
  });
  const rows = choices?.map(({ smoother, coarsens, smoothingFactor, workForDigit }) => [
    smoother,
    coarsens,
    briefFactor(smoothingFactor) ?? "-",
    workForDigit < Infinity ? workForDigit.toFixed(1) : "-",
  ]);
  return [
    `Method: ${description}`,
    ...Object.entries({ Weights: weights, Shifts: shifts }).flatMap(([label, values]) =>
      values ? `${label}: ${values.map(rounded).join(", ")}` : [],
    ),
    ...(grids ? [`Grids: ${grids.map((intervals) => intervals.join("×")).join(", ")}`] : []),
    ...stencils.flatMap(([label, own]) =>
      own
        ? `${label}: ${Object.entries(own)
            .map(([offset, weight]) => `(${offset}) ${weight}`)
            .join("  ")}`
        : [],
    ),
    ...describeFindings(analysis, paint),
    ...(rows && rows.length > 1
      ? [
          "Choices, the least work first:",
          formatColumns([["smoother", "coarsens", "smoothing factor", "sweeps for a digit"], ...rows], "llr", "  "),
        ]
      : []),
  ];
}

export function describeIterations(analyses: readonly Named[], paint: Terminal["paint"]): string {
  const [head, ...body] = tableOf(ITERATION_PROPERTIES, analyses);
  const [{ matrix, spectrum }] = analyses;
  const condition = spectrum?.conditionNumber ? `, condition number ${shown(spectrum.conditionNumber)}` : "";
  return [
    paint.bold(head),
    ...body,
    "",
    `Matrix: ${matrixWords(matrix)}`,
    ...(spectrum
      ? [`Eigenvalues from ${shown(spectrum.low)} to ${shown(spectrum.high)}${condition} (${spectrum.basis})`]
      : []),
    ...analyses.flatMap((analysis) => [
      "",
      ...(analyses.length > 1 ? [paint.bold(oneLine(analysis.name))] : []),
      ...details(analysis, paint),
    ]),
  ].join("\n");
}

export function describeIterationVerification(result: IterationVerification, paint: Terminal["paint"]): string {
  const { passed, observedFactor, iterations, intervals, description, notes } = result;
  return [
    paint.bold(
      `${passed ? paint.green("OK") : paint.red("FAILS")}  measured rate ${observedFactor === null ? "unclear" : rounded(observedFactor)}; ${result.convergenceFactor === null ? "" : "predicted "}${predictedFactor(result)}`,
    ),
    `${count(iterations, "iteration")}${intervals.length > 0 ? ` on ${intervals.join(" × ")} intervals` : ""}, by ${description}`,
    ...notes.map((text) => `note: ${text}`),
  ].join("\n");
}
