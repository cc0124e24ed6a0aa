import { type Coefficient, formatCoefficient } from "../../algebra/coefficient.js";
import { mapMatrix, type Matrix } from "../../algebra/linear.js";
import { surds } from "../../algebra/surd.js";
import { Tower } from "../../algebra/tower.js";
import { formatColumns } from "../../formats/columns.js";
import type { JsonValue } from "../../formats/json.js";
import { latexNumber } from "../../formats/latex.js";
import {
  HEADER_KEYS,
  readHeader,
  readMatrix,
  readScalar,
  readStageCount,
  readVector,
  writeHeader,
} from "../../formats/method-json.js";
import { mapTableau } from "../../theory/one-step/tableau.js";
import { headerComment, ONLY_FOR_READING } from "../runge-kutta/tableau-writers.js";
import type { Rosenbrock } from "./method.js";
import { timeEntriesOf } from "./theory.js";

export function readRosenbrock(json: JsonValue): Rosenbrock {
  const notes: string[] = [];
  const fields = json.fields(["gamma", "A", "C", "m"], [...HEADER_KEYS, "mHat", "c", "d", "dense"], notes);
  const stages = readStageCount(fields.m);
  const tower = new Tower();
  const vector = (list?: JsonValue) => list && readVector(list, stages, tower);
  const triangle = (matrix: JsonValue) => {
    const rows = readMatrix(matrix, stages, tower);
    const stray = rows.findIndex((row, i) => row.slice(i).some(({ value }) => !surds.isZero(value)));
    if (stray >= 0) throw matrix.fail(`must be strictly lower triangular, but row ${stray + 1} is not`);
    return rows;
  };
  const gamma = readScalar(fields.gamma, tower);
  if (surds.isZero(gamma.value)) throw fields.gamma.fail("must not be zero");
  return {
    kind: "rosenbrock",
    ...readHeader(fields, notes),
    gamma: [gamma],
    A: triangle(fields.A),
    C: triangle(fields.C),
    b: vector(fields.m)!,
    bHat: vector(fields.mHat),
    c: vector(fields.c),
    d: vector(fields.d),
    dense: fields.dense?.items().map((row) => readVector(row, stages, tower, true)),
  };
}

function textsOf(method: Rosenbrock, digits: number | undefined) {
  const text = (entry: Coefficient) => formatCoefficient(entry, digits);
  const { gamma, c, d, A, C, b, bHat } = mapTableau({ ...method, ...timeEntriesOf(method) }, text);
  return {
    gamma: gamma![0],
    c: c!,
    d: d!,
    A,
    C: C!,
    m: b,
    mHat: bHat,
    dense: method.dense && mapMatrix(method.dense, text),
  };
}

export function writeRosenbrock(method: Rosenbrock, digits?: number): object {
  return { ...writeHeader(method), ...textsOf(method, digits) };
}

/** Each part as rows, with a vector as one row. */
function partsOf(method: Rosenbrock, digits: number | undefined): [string, Matrix<string>][] {
  const { gamma, c, d, A, C, m, mHat, dense } = textsOf(method, digits);
  const parts = { gamma: [[gamma]], c: [c], d: [d], A, C, m: [m], mHat: mHat && [mHat], dense };
  return Object.entries(parts).flatMap(([name, rows]) => (rows ? [[name, rows]] : []));
}

export function rosenbrockAsText(method: Rosenbrock, digits?: number): string {
  const rows = partsOf(method, digits).flatMap(([name, part]) => part.map((row, i) => [i === 0 ? name : "", ...row]));
  return [...headerComment(method, "#"), formatColumns(rows, "lr"), `# ${ONLY_FOR_READING}`].join("\n");
}

export function rosenbrockAsLatex(method: Rosenbrock, digits?: number): string {
  const symbols: Record<string, string> = { gamma: "\\gamma", mHat: "\\hat m", dense: "\\mathrm{dense}" };
  const equations = partsOf(method, digits).map(([name, rows]) => {
    const body = rows.map((row) => row.map(latexNumber).join(" & ")).join(" \\\\\n  ");
    return `${symbols[name] ?? name} = ${name === "gamma" ? body : `\\left(\\begin{array}{${"c".repeat(rows[0].length)}}\n  ${body}\n\\end{array}\\right)`}`;
  });
  return [
    ...headerComment(method, "%"),
    "\\begin{gather*}",
    equations.join(" \\\\\n"),
    "\\end{gather*}",
    `% ${ONLY_FOR_READING}`,
  ].join("\n");
}
