// Files and printed forms of methods with two tableaux.
import type { Coefficient } from "../../algebra/coefficient.js";
import type { JsonValue } from "../../formats/json.js";
import { HEADER_KEYS, readHeader, writeHeader } from "../../formats/method-json.js";
import type { Tableau } from "../../theory/one-step/tableau.js";
import type { MethodReader } from "../family.js";
import { readRungeKutta, tableauTexts } from "../runge-kutta/files.js";
import type { RungeKutta } from "../runge-kutta/method.js";
import { headerComment, ONLY_FOR_READING, tableauAsLatex, tableauAsText } from "../runge-kutta/tableau-writers.js";
import type { TwoParts } from "./method.js";

export type Style = "text" | "latex";

export const markOf = (style: Style) => (style === "text" ? "#" : "%");

const PART_NAMES = { additive: ["non-stiff", "stiff"], partitioned: ["positions", "momenta"] };

export function readTwoParts(json: JsonValue, kind: TwoParts["kind"], reader: MethodReader): TwoParts {
  function named(name: JsonValue): RungeKutta {
    const tableau = reader.tableauNamed(name);
    if (tableau) return tableau;
    throw name.fail("is not the name of a Runge-Kutta method");
  }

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
