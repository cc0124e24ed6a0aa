// Entries such as "phi1 - 3*phi2(z/2)". A φ without an argument has z.
import { exactFraction } from "../../algebra/coefficient.js";
import { dot, rationals } from "../../algebra/field.js";
import { Rational } from "../../algebra/rational.js";
import { tabulate } from "../../common/arrays.js";
import { at, checkWhole, InputError } from "../../common/errors.js";
import { count } from "../../common/words.js";
import { exponentialNodes, phi, phiCombination, type Exponential, type PhiSum } from "./method.js";
import { formatCombination } from "../../formats/combination.js";
import { JsonValue } from "../../formats/json.js";
import { latexNumber } from "../../formats/latex.js";
import { HEADER_KEYS, readHeader, readStageCount, writeHeader } from "../../formats/method-json.js";
import { headerComment, latexTableau, ONLY_FOR_READING, textTableau } from "../runge-kutta/tableau-writers.js";

const PHI = /(?:\\?(?:var)?phi|φ|ϕ)_?\{?(\d+)\}?(?:\s*\(([^()]*)\))?/g;

const HIGHEST_INDEX = 12;

/** The coefficients of a formula that is linear in the placeholders, the constant first. */
function linearParts(fill: (values: readonly number[]) => string, unknowns: number, fault: string): Rational[] {
  const valueAt = (values: number[]) => exactFraction(fill(values));
  const start = tabulate(unknowns, (k) => 3 + 2 * k * k);
  const slopes = start.map((value, k) => valueAt(start.with(k, value + 1)).sub(valueAt(start)));
  const [constant, other] = [start, start.map((value) => value * value + 4)].map((point) =>
    valueAt(point).sub(
      dot(
        rationals,
        slopes,
        point.map((value) => Rational.of(value)),
      ),
    ),
  );
  if (!constant.equals(other)) throw new InputError(fault);
  return [constant, ...slopes];
}

function parsePhiSum(given: string): PhiSum {
  const text = given.replace(/([\d)])\s*(?=\\?(?:var)?phi|[φϕz])/g, "$1*");
  const functions = [...text.matchAll(PHI)].map(([, index, argument = "z"]) => {
    checkWhole("the index of a φ function", Number(index), HIGHEST_INDEX);
    const fault = "the argument of a φ function must be a multiple of z";
    const [offset, scale] = linearParts(([z]) => argument.replaceAll("z", `(${z})`), 1, fault);
    if (!offset.isZero) throw new InputError(fault);
    return phi(Number(index), scale);
  });
  const fill = ([...values]: readonly number[]) => text.replace(PHI, () => `(${values.shift()})`);
  return phiCombination(
    [phi(1, Rational.ZERO), ...functions],
    linearParts(fill, functions.length, "it must be a sum of multiples of φ functions, with no products of them"),
  );
}

function formatPhiSum(terms: PhiSum, isLatex = false): string {
  const named = terms.map(({ coefficient, index, scale }) => {
    const argument = `${scale.num === 1n ? "" : `${scale.num}${isLatex ? "" : "*"}`}z${scale.den === 1n ? "" : `/${scale.den}`}`;
    const name = `${isLatex ? `\\varphi_{${index}}` : `phi${index}`}${argument === "z" ? "" : `(${argument})`}`;
    return [coefficient.toString(), scale.isZero ? "" : name] as const;
  });
  return isLatex ? formatCombination(named, latexNumber) : formatCombination(named, undefined, "*");
}

export function readExponential(json: JsonValue): Exponential {
  const notes: string[] = [];
  const fields = json.fields(["A", "b"], [...HEADER_KEYS, "c", "bHat", "rosenbrock"], notes);
  const stages = readStageCount(fields.b);
  const entryOf = (item: JsonValue) => at(item.place, item.path, () => parsePhiSum(item.formula()));
  const sized = (list: JsonValue) => {
    if (list.items().length !== stages)
      throw list.fail(
        `has ${count(list.items().length, "entry", "entries")}, but the method has ${count(stages, "stage")}`,
      );
    return list.items();
  };
  const A = sized(fields.A).map((row, i) => {
    const entries = row.items().map(entryOf);
    if (entries.slice(i).some(({ length }) => length > 0))
      throw row.fail("has an entry on or above the diagonal, and only explicit methods are taken");
    return tabulate(i, (j) => entries[j] ?? []);
  });
  const [b, bHat] = [fields.b, fields.bHat].map((list) => list && sized(list).map(entryOf));
  const method: Exponential = {
    kind: "exponential",
    ...readHeader(fields, notes),
    isRosenbrock: fields.rosenbrock?.boolean() ?? false,
    A,
    b: b!,
    bHat,
  };
  const nodes = exponentialNodes(method);
  const off =
    fields.c &&
    sized(fields.c).findIndex(
      (item, i) => !at(item.place, item.path, () => exactFraction(item.formula())).equals(nodes[i]),
    );
  return off === undefined || off < 0
    ? method
    : {
        ...method,
        doubts: [`c[${off + 1}] is not ${nodes[off].toString()}, the sum of its row at z = 0, which was taken`],
      };
}

export function writeExponential(method: Exponential): object {
  const row = (entries: readonly PhiSum[]) => entries.map((entry) => formatPhiSum(entry));
  const { isRosenbrock, A, b, bHat } = method;
  return {
    ...writeHeader(method),
    rosenbrock: isRosenbrock || undefined,
    c: exponentialNodes(method).map(String),
    A: A.map(row),
    b: row(b),
    bHat: bHat && row(bHat),
  };
}

export const exponentialIn =
  (style: "text" | "latex") =>
  (method: Exponential): string => {
    const row = (entries: readonly PhiSum[]) => entries.map((entry) => formatPhiSum(entry, style === "latex"));
    const nodes = exponentialNodes(method).map(String);
    const texts = { c: nodes, A: method.A.map(row), b: row(method.b), bHat: method.bHat && row(method.bHat) };
    if (style === "text")
      return [...headerComment(method, "#"), ...textTableau(texts, 0), `# ${ONLY_FOR_READING}`].join("\n");
    return [
      ...headerComment(method, "%"),
      ...latexTableau({ ...texts, c: nodes.map(latexNumber) }, 0, (cell) => cell),
      `% ${ONLY_FOR_READING}`,
    ].join("\n");
  };
