// A slip in Williamson's or in Shu and Osher's form spreads over many entries of the tableau. So it is looked for in the
// form itself, by trying what each entry could have been meant as.
import { computedCoefficient, parseCoefficient, type Coefficient } from "../../algebra/coefficient.js";
import { doubles, type Ring } from "../../algebra/field.js";
import { mapMatrix, type Matrix } from "../../algebra/linear.js";
import { surds } from "../../algebra/surd.js";
import { total } from "../../common/arrays.js";
import { error, type Checked, type Suspect } from "../../theory/method.js";
import { mapTableau, type Tableau } from "../../theory/one-step/tableau.js";
import { precisionOf } from "../../theory/precision.js";
import { meanings } from "../../theory/slips.js";
import { forest } from "../../theory/trees/forest.js";
import { ElementaryWeights } from "../../theory/trees/elementary-weights.js";
import { type RungeKutta } from "./method.js";
import { fromShuOsher, fromWilliamson } from "./registers.js";

export interface StorageForm {
  readonly key: "williamson" | "shuOsher";
  /** A and B as one row each, or α and β. */
  readonly parts: readonly Matrix<Coefficient>[];
}

export const FORM_PARTS = { williamson: ["A", "B"], shuOsher: ["alpha", "beta"] } as const;

const HIGHEST_ORDER = 5;
const MOST_STAGES = 20;

function converted<T>(ring: Ring<T>, key: StorageForm["key"], [left, right]: readonly Matrix<T>[]): Tableau<T> {
  return key === "williamson" ? fromWilliamson(ring, left[0], right[0]) : fromShuOsher(ring, left, right);
}

export function tableauOfForm({ key, parts }: StorageForm): Tableau<Coefficient> {
  const { digits } = precisionOf(parts.flat(2));
  const values = converted(
    surds,
    key,
    parts.map((rows) => mapMatrix(rows, ({ value }) => value)),
  );
  return mapTableau(values, (value) => computedCoefficient(value, digits));
}

function quickValue(text: string): number {
  const [top, bottom = "1"] = text.split("/");
  return Number(top) / Number(bottom);
}

/** The one slip whose mending gains two conditions or more, if there is such. */
export function slipInForm({
  key,
  parts,
}: StorageForm): { suspect: Suspect; mended: StorageForm; order: number } | undefined {
  const values = parts.map((rows) => mapMatrix(rows, ({ value }) => surds.toNumber(value)));
  if (values[0][0].length > MOST_STAGES) return undefined;
  const tolerance = Math.max(1e-13, 30 * 10 ** -(precisionOf(parts.flat(2)).places || 16));
  const trees = forest.upTo(HIGHEST_ORDER);
  function conditionsMet(own: readonly Matrix<number>[]): number {
    if (key === "shuOsher" && own[0].some((row) => Math.abs(total(row) - 1) > tolerance)) return 0;
    const { A, b } = converted(doubles, key, own);
    const weightOf = new ElementaryWeights(doubles, A).weightedBy(b);
    const failing = trees.find((tree) => !(Math.abs(weightOf(tree) - 1 / Number(tree.density)) < tolerance));
    return trees.filter(({ order }) => order < (failing?.order ?? Infinity)).length;
  }
  const withEntry = <T>(own: readonly Matrix<T>[], [part, i, j]: readonly number[], entry: T) =>
    own.with(part, own[part].with(i, own[part][i].with(j, entry)));

  let best = { met: conditionsMet(values) + 1, place: [] as number[], slip: "", text: "" };
  parts.forEach((rows, part) =>
    mapMatrix(rows, (entry, i, j) => {
      for (const { slip, text } of surds.isZero(entry.value) ? [] : meanings(entry.written ?? entry.text)) {
        const met = conditionsMet(withEntry(values, [part, i, j], quickValue(text)));
        if (met > best.met) best = { met, place: [part, i, j], slip, text };
      }
    }),
  );
  const [part, i, j] = best.place;
  if (part === undefined) return undefined;
  const { written, text } = parts[part][i][j];
  const entry = `${key}.${FORM_PARTS[key][part]}[${key === "williamson" ? "" : `${i + 1},`}${j + 1}]`;
  return {
    suspect: { entry, found: written ?? text, suggested: best.text, slip: best.slip, repair: 1 },
    mended: { key, parts: withEntry(parts, best.place, parseCoefficient(best.text)) },
    order: trees[best.met - 1].order,
  };
}

/** The form in which a matrix A was given. A method that is made from another has another A, and so no form. */
export const givenForms = new WeakMap<Matrix<Coefficient>, StorageForm>();

export function withSlipInForm(method: RungeKutta, checked: Checked<RungeKutta>): Checked<RungeKutta> {
  const form = givenForms.get(method.A);
  const found = form && slipInForm(form);
  if (!found) return checked;
  const findings = checked.result.findings.filter(({ code }) => code !== "wrong-entry" && code !== "wrong-digits");
  return {
    result: {
      ...checked.result,
      holds: false,
      findings: [...findings, error("wrong-entry", `mending ${found.suspect.entry} gives order ${found.order}`)],
      suspects: [found.suspect],
    },
    repaired: { ...method, ...tableauOfForm(found.mended), notes: [] },
  };
}
