import { exactCoefficient, formatCoefficient } from "../../algebra/coefficient.js";
import type { Rational } from "../../algebra/rational.js";
import { range } from "../../common/arrays.js";
import { at } from "../../common/errors.js";
import {
  assembled,
  deriveElement,
  elementMatrix,
  MASS,
  piecesOf,
  stiffnessForms,
  type FiniteElement,
  type Form,
} from "../../theory/finite-element.js";
import { formatColumns } from "../../formats/columns.js";
import { formatCombination } from "../../formats/combination.js";
import type { JsonValue } from "../../formats/json.js";
import { latexNumber } from "../../formats/latex.js";
import { ONLY_FOR_READING } from "../runge-kutta/tableau-writers.js";

function tablesOf(element: FiniteElement, digits?: number) {
  const text = (value: Rational) => formatCoefficient(exactCoefficient(value), digits);
  const [piece] = piecesOf(element);
  const both = <T>(table: (forms: readonly Form[]) => T) => ({
    stiffness: table(stiffnessForms(element.dimension)),
    mass: table(MASS),
  });
  return {
    nodes: piece.nodes.map((node) => node.join()),
    ...both((forms) => elementMatrix(piece, forms, element.lumped && forms === MASS).map((row) => row.map(text))),
    stencils: range(0, element.degree).map((position) =>
      both((forms) =>
        Object.fromEntries(
          assembled(element, forms, position).map(({ offset, weight }) => [offset.join(), text(weight)]),
        ),
      ),
    ),
  };
}

export function writeElement(element: FiniteElement, digits?: number): object {
  const { kind, name, dimension, lumped } = element;
  return { kind, name, dimension, lumped, ...tablesOf(element, digits) };
}

/** The tables follow from the name, so they are derived again. One that was edited would be lost, and is refused. */
export function readElement(json: JsonValue): FiniteElement {
  const notes: string[] = [];
  const fields = json.fields(
    ["name"],
    ["kind", "dimension", "lumped", "nodes", "stiffness", "mass", "stencils"],
    notes,
  );
  const request = {
    element: fields.name.string(),
    dimension: fields.dimension?.whole(),
    lumped: fields.lumped?.boolean(),
  };
  const element = at(fields.name.place, "", () => deriveElement(request));
  const tables = tablesOf(element);
  const valueOf = (text = "") =>
    text
      .split("/")
      .map(Number)
      .reduce((top, bottom) => top / bottom);
  for (const key of ["stiffness", "mass"] as const) {
    fields[key]?.items().forEach((row, i) =>
      row.items().forEach((entry, j) => {
        const wanted = tables[key][i]?.[j];
        if (!(Math.abs(valueOf(entry.formula()) - valueOf(wanted)) <= 0.01 * Math.abs(valueOf(wanted))))
          throw entry.fail(`is ${wanted} for ${element.name}; element matrices are derived, and cannot be edited`);
      }),
    );
  }
  return { ...element, notes };
}

export function elementIn(style: "text" | "latex") {
  return (element: FiniteElement, digits?: number): string => {
    const { name, dimension, degree, lumped } = element;
    const { nodes, stiffness, mass, stencils } = tablesOf(element, digits);
    const isLatex = style === "latex";
    const remark = (text: string) => `${isLatex ? "%" : "#"} ${text}`;
    const matrix = (letter: string, rows: string[][]) =>
      isLatex
        ? `${letter} = \\begin{pmatrix}\n${rows.map((row) => row.map(latexNumber).join(" & ")).join(" \\\\\n")}\n\\end{pmatrix}`
        : `${letter} =\n${formatColumns(rows, "r", "  ")}`;
    const row = (letter: string, weights: Record<string, string>) =>
      `${letter} u = ${formatCombination(
        Object.entries(weights)
          .sort(([a], [b]) => parseInt(a) - parseInt(b))
          .map(([key, weight]) => [weight, isLatex ? `u_{${key}}` : `u[${key}]`]),
        isLatex ? latexNumber : undefined,
      )}`;
    return [
      remark(
        `${name} in ${dimension}D with ${lumped ? "lumped" : "consistent"} mass, on a cell of side 1; nodes ${nodes.join("; ")}`,
      ),
      matrix("K", stiffness),
      matrix("M", mass),
      ...stencils.flatMap((own, position) => [
        remark(`Assembled, for nodes 1 apart${degree > 1 ? `, at node ${position} of a cell` : ""}`),
        row("K", own.stiffness),
        row("M", own.mass),
      ]),
      remark(ONLY_FOR_READING),
    ].join("\n");
  };
}
