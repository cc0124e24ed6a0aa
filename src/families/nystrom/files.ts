import { formatCoefficient } from "../../algebra/coefficient.js";
import type { Matrix } from "../../algebra/linear.js";
import { Tower } from "../../algebra/tower.js";
import type { JsonValue } from "../../formats/json.js";
import {
  HEADER_KEYS,
  readHeader,
  readMatrix,
  readStageCount,
  readVector,
  writeHeader,
} from "../../formats/method-json.js";
import type { Tableau } from "../../theory/one-step/tableau.js";
import { markOf, type Style } from "../partitioned/files.js";
import { headerComment, latexTableau, ONLY_FOR_READING, textTableau } from "../runge-kutta/tableau-writers.js";
import { mapNystrom, type Nystrom } from "./method.js";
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
