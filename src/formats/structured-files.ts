// Files and printed forms of additive, partitioned and Nyström methods, and of compositions.
import { formatCoefficient, type Coefficient } from "../algebra/coefficient.js";
import type { Matrix } from "../algebra/linear.js";
import { surds } from "../algebra/surd.js";
import { Tower } from "../algebra/tower.js";
import { total } from "../common/arrays.js";
import { cached } from "../common/lazy.js";
import { limits } from "../common/limits.js";
import type { Composition } from "../methods/composition/composition.js";
import { mapNystrom, type Nystrom } from "../methods/nystrom/nystrom.js";
import type { Tableau } from "../methods/one-step/tableau.js";
import type { TwoParts } from "../methods/partitioned/method.js";
import type { RungeKutta } from "../methods/runge-kutta/method.js";
import { JsonValue } from "./json.js";
import { latexNumber } from "./latex.js";
import {
  HEADER_KEYS,
  readHeader,
  readMatrix,
  readScalar,
  readStageCount,
  readVector,
  writeHeader,
} from "./method-json.js";
import { readRungeKutta, tableauTexts } from "./runge-kutta-json.js";
import {
  headerComment,
  latexTableau,
  ONLY_FOR_READING,
  tableauAsLatex,
  tableauAsText,
  textTableau,
} from "./tableau-writers.js";

type Style = "text" | "latex";

const markOf = (style: Style) => (style === "text" ? "#" : "%");

const PART_NAMES = { additive: ["non-stiff", "stiff"], partitioned: ["positions", "momenta"] };

/** `named` gives the tableau of a part that is only a name. */
export function readTwoParts(
  json: JsonValue,
  kind: TwoParts["kind"],
  named: (name: JsonValue) => RungeKutta,
): TwoParts {
  const notes: string[] = [];
  const fields = json.fields(
    ["parts"],
    [...HEADER_KEYS, ...(kind === "partitioned" ? (["separable"] as const) : [])],
    notes,
  );
  const items = fields.parts.items();
  if (items.length !== 2)
    throw fields.parts.fail(
      `must hold two tableaux, for the ${PART_NAMES[kind].join(" and the ")}${kind === "additive" ? " terms" : ""}`,
    );
  const parts = items.map((item) => (item.type === "string" ? named(item) : readRungeKutta(item)));
  if (parts[0].b.length !== parts[1].b.length)
    throw fields.parts.fail(
      `have ${parts[0].b.length} and ${parts[1].b.length} stages, and need the same number: pad one with zeros`,
    );
  notes.push(...parts.flatMap((part) => part.notes ?? []));
  const isPair = parts.every(({ bHat }) => bHat);
  if (!isPair && parts.some(({ bHat }) => bHat))
    notes.push("only one part has embedded weights, so they were left out");
  return {
    kind,
    ...readHeader(fields, notes),
    parts: parts.map(({ A, b, bHat, c }) => ({ A, b, bHat: isPair ? bHat : undefined, c })),
    separable: fields.separable?.boolean(),
  };
}

const partTexts = (part: Tableau<Coefficient>, digits?: number) =>
  tableauTexts({ kind: "runge-kutta", ...part }, digits);

export function writeTwoParts(method: TwoParts, digits?: number): object {
  const parts = method.parts.map((part) => partTexts(part, digits)).map(({ c, A, b, bHat }) => ({ c, A, b, bHat }));
  return { ...writeHeader(method), separable: method.separable, parts };
}

export const twoPartsIn =
  (style: Style) =>
  (method: TwoParts, digits?: number): string =>
    [
      ...headerComment(method, markOf(style)),
      ...method.parts.map((part, k) =>
        (style === "text" ? tableauAsText : tableauAsLatex)(
          { kind: "runge-kutta", name: PART_NAMES[method.kind][k], ...part },
          digits,
        ),
      ),
      `${markOf(style)} ${ONLY_FOR_READING}`,
    ].join("\n");

export function readNystrom(json: JsonValue): Nystrom {
  const notes: string[] = [];
  const tower = new Tower();
  const fields = json.fields(["c", "A", "bBar", "b"], [...HEADER_KEYS, "APrime", "bBarHat", "bHat"], notes);
  const stages = readStageCount(fields.b);
  if (!fields.bHat !== !fields.bBarHat) throw json.fail("needs both bBarHat and bHat, or neither");
  const [c, bBar, b, bBarHat, bHat] = [fields.c, fields.bBar, fields.b, fields.bBarHat, fields.bHat].map(
    (list) => list && readVector(list, stages, tower),
  );
  const [A, APrime] = [fields.A, fields.APrime].map((matrix) => matrix && readMatrix(matrix, stages, tower));
  return { kind: "nystrom", ...readHeader(fields, notes), c: c!, A: A!, APrime, bBar: bBar!, b: b!, bBarHat, bHat };
}

export function writeNystrom(method: Nystrom, digits?: number): object {
  return { ...writeHeader(method), ...mapNystrom(method, (entry) => formatCoefficient(entry, digits)) };
}

export const nystromIn =
  (style: Style) =>
  (method: Nystrom, digits?: number): string => {
    const { c, A, APrime, bBar, b, bBarHat, bHat } = mapNystrom(method, (entry) => formatCoefficient(entry, digits));
    const isLower = (matrix: Matrix<string>) => matrix.every((row, i) => row.slice(i).every((entry) => entry === "0"));
    const lay = (title: string, tableau: Tableau<string>, overhang: number) => [
      `${markOf(style)} ${title}`,
      ...(style === "text" ? textTableau : latexTableau)(tableau, overhang),
    ];
    return [
      ...headerComment(method, markOf(style)),
      ...lay("for y, with bBar", { c, A, b: bBar, bHat: bBarHat }, isLower(A) ? 0 : Infinity),
      ...lay(
        "for y', with b",
        { c, A: APrime ?? A.map((row) => row.map(() => "0")), b, bHat },
        !APrime ? -c.length * 2 : isLower(APrime) ? 0 : Infinity,
      ),
      `${markOf(style)} ${ONLY_FOR_READING}`,
    ].join("\n");
  };

export function readComposition(json: JsonValue): Composition {
  const notes: string[] = [];
  const tower = new Tower();
  const base = json.members().get("base");
  if (base)
    throw base.fail(
      "cannot be chosen: these weights compose stormer-verlet. For another, use `derive --compose --shares`",
    );
  const fields = json.fields(["weights"], HEADER_KEYS, notes);
  const items = fields.weights.items();
  if (items.length === 0 || items.length > limits.composedSteps)
    throw fields.weights.fail(`has ${items.length} entries, and needs from 1 to ${limits.composedSteps}`);
  const known = new Map<string, Coefficient>();
  const given = items.map((item) => cached(known, item.formula(), () => readScalar(item, tower)));
  // Papers print half of a symmetric method, up to its middle or from there.
  const wholes = [given, ...[given, given.toReversed()].map((half) => [...half, ...half.toReversed().slice(1)])];
  const weights =
    wholes.find((own) => Math.abs(total(own.map(({ value }) => surds.toNumber(value))) - 1) < 1e-6) ?? given;
  if (weights !== given)
    notes.push("the weights sum to 1 only if they are half of a symmetric method, and are taken so");
  return { kind: "composition", ...readHeader(fields, notes), weights };
}

function weightTexts({ weights }: Composition, digits?: number): string[] {
  const known = new Map<Coefficient, string>();
  return weights.map((weight) => cached(known, weight, () => formatCoefficient(weight, digits)));
}

export const writeComposition = (method: Composition, digits?: number): object => ({
  ...writeHeader(method),
  weights: weightTexts(method, digits),
});

export const compositionIn =
  (style: Style) =>
  (method: Composition, digits?: number): string => {
    const lines = weightTexts(method, digits).map((text, k) =>
      style === "text" ? `weights[${k + 1}] = ${text}` : `\\gamma_{${k + 1}} = ${latexNumber(text)}`,
    );
    const body = style === "text" ? lines : ["\\begin{gather*}", lines.join(" \\\\\n"), "\\end{gather*}"];
    return [
      ...headerComment(method, markOf(style)),
      `${markOf(style)} steps of stormer-verlet, over these shares of h`,
      ...body,
      `${markOf(style)} ${ONLY_FOR_READING}`,
    ].join("\n");
  };
