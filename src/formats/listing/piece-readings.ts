// The ways to give roles to lists and matrices. Names count for a little, as they differ from author to author.
import { transpose } from "../../algebra/linear.js";
import { maximum, tabulate, total } from "../../common/arrays.js";
import { limits } from "../../common/limits.js";
import { listed } from "../../common/words.js";
import { gridReadings, triangle } from "./grid-readings.js";
import type { Numbers } from "./numbers.js";
import type { Cell, Pieces, Reading, Table, Vector } from "./types.js";

const NAMED_NODES = /^c(?:vec|s|i)?$|cvec|node|time|absciss/i;
export const NAMED_EMBEDDED = /hat|star|[*^]|\p{M}|bh|emb|eest|low|alt|^d$|2$/iu;
export const NAMED_ERROR = /^e(?:r|\d|$|vec)|err|diff|delta|tilde/i;

/** More lists than these are left out, longest kept, as the roles are tried in every combination. */
const MOST_VECTORS = 7;
const MOST_TABLES = 4;

interface Arranged extends Table {
  readonly assumptions: readonly string[];
  readonly prior: number;
}

export function pieceReadings(pieces: Pieces, numbers: Numbers): Reading[] {
  const largest = <T>(items: readonly T[], size: (item: T) => number, most: number) => {
    const kept = items.toSorted((a, b) => size(b) - size(a)).slice(0, most);
    return items.filter((item) => kept.includes(item));
  };
  const vectors = largest(pieces.vectors, ({ cells }) => cells.length, MOST_VECTORS);
  const tables = largest(pieces.tables, ({ rows }) => rows.flat().length, MOST_TABLES);
  const candidates =
    tables.length > 0
      ? tables.map((table) => ({ table, others: vectors }))
      : vectors.flatMap((flat) =>
          unflattened(flat).map((table) => ({ table, others: vectors.filter((other) => other !== flat) })),
        );

  return candidates.flatMap(({ table, others }) => [
    ...arrangements(table)
      .flatMap((arranged) => withRoles(arranged, others, numbers))
      .map((reading) => ({
        ...reading,
        assumptions: [
          ...reading.assumptions,
          ...tables.flatMap(({ name }) => (name && name !== table.name ? `the matrix ${name} is not used` : [])),
        ],
      })),
    // One matrix may hold the whole Butcher array.
    ...(others.length === 0 && !table.indexed ? gridReadings(table.rows.map((cells) => ({ cells }))) : []),
  ]);
}

function unflattened({ name, cells, indexed }: Vector): Table[] {
  const side = Math.sqrt(cells.length);
  const rows = (Math.sqrt(1 + 8 * cells.length) - 1) / 2;
  if (indexed) return [];
  return [
    ...(Number.isInteger(side) ? [{ name, rows: tabulate(side, (i) => cells.slice(i * side, (i + 1) * side)) }] : []),
    ...(Number.isInteger(rows) ? [{ name, rows: triangle(cells, rows, 1) }] : []),
  ];
}

function arrangements(table: Table): Arranged[] {
  const { name, rows, indexed } = table;
  const width = maximum(rows.map(({ length }) => length));
  if (Math.max(width, rows.length) > limits.stages + 100) return [];
  const isLower = rows.every((row, i) => row.slice(i + 1).every((cell) => !cell || Number(cell.text) === 0));
  const straight = { ...table, assumptions: [`${name || "the block"} is the matrix`], prior: 0 };
  const turned = {
    ...table,
    rows: transpose(rows.map((row) => tabulate(width, (j) => row[j]))),
    assumptions: [`${name || "the block"} is the matrix, transposed`],
    prior: isLower ? -4 : -1,
  };
  return [straight, turned].flatMap((version) => [
    version,
    {
      ...version,
      rows: [[], ...version.rows],
      assumptions: [...version.assumptions, "its first row, all zeros, is left out"],
      prior: version.prior - (indexed ? 3 : 0.5),
    },
  ]);
}

function withRoles(matrix: Arranged, vectors: readonly Vector[], numbers: Numbers): Reading[] {
  const sumOf = ({ cells }: Vector) => total(cells.map((cell) => numbers.value(cell)));
  const isErrorRow = (vector: Vector) => Math.abs(sumOf(vector)) < 0.05 || NAMED_ERROR.test(vector.name);
  const lastRow: Vector = { name: "", cells: matrix.rows.at(-1)!, indexed: true };
  const without = (...taken: (Vector | undefined)[]) => [
    undefined,
    ...vectors.filter((vector) => !taken.includes(vector)),
  ];

  // Fehlberg and Numerical Recipes call the nodes a, the matrix b, and the weights c.
  const isNamedAsNodes = ({ name }: Vector) => (/^b/i.test(matrix.name) ? /^(?:ah?|alpha)$/i : NAMED_NODES).test(name);
  /** GSL counts its error row from 1. */
  const unpadded = (row: Vector) =>
    isErrorRow(row) && row.cells.length === matrix.rows.length + 1 && numbers.value(row.cells[0]) === 0
      ? { ...row, cells: row.cells.slice(1) }
      : row;

  return [...vectors, lastRow].flatMap((b) =>
    without(b).flatMap((second) => {
      if (b === lastRow && second && !isErrorRow(second) && !NAMED_EMBEDDED.test(second.name)) return [];
      const shaped = shape(matrix, b, second && unpadded(second), b === lastRow, numbers);
      if (!shaped) return [];
      const stages = shaped.A.length;
      return without(b, second).flatMap((nodes): Reading[] => {
        const unused = vectors.filter((vector) => ![b, second, nodes].includes(vector));
        // Leaving out a list of the right size could hide the very entry that is wrong.
        const neglect = total(
          unused.map((vector) =>
            Math.abs(vector.cells.length - stages) > 1 && !vector.indexed ? 0.3 : isErrorRow(vector) ? 1.5 : 7,
          ),
        );
        const naming =
          (NAMED_EMBEDDED.test(b.name) || NAMED_ERROR.test(b.name) ? -1 : 0) +
          (second && vectors.indexOf(second) < vectors.indexOf(b) ? -0.5 : 0) +
          (second && NAMED_ERROR.test(second.name) ? 0.5 : 0) +
          (second && (isNamedAsNodes(second) || (isNamedAsNodes(b) && /^b$/i.test(second.name))) ? -6 : 0) +
          (nodes && (NAMED_NODES.test(nodes.name) || isNamedAsNodes(nodes))
            ? 2
            : nodes && NAMED_EMBEDDED.test(nodes.name)
              ? -2
              : 0) +
          ([b, second].some((row) => row?.cells.every((cell) => numbers.value(cell) === 0)) ? -6 : 0) +
          (nodes?.name.toLowerCase() === "b" ? -5 : 0) +
          (b === lastRow ? -1 : 0);
        return nodeVersions(nodes, stages, shaped.impliesLast).map((c) => ({
          A: shaped.A,
          b: b.cells,
          second: second && unpadded(second),
          c,
          prior: 3 + matrix.prior + shaped.prior + naming - neglect,
          assumptions: [
            ...matrix.assumptions,
            ...(nodes ? [`${nodes.name || "a list"} holds the nodes`] : []),
            b === lastRow ? "its last row holds the weights" : `${b.name || "a list"} holds the weights`,
            ...(second && !isErrorRow(second) ? [`${second.name || "a list"} holds the embedded weights`] : []),
            ...shaped.assumptions,
            ...(unused.length > 0
              ? [`${listed(unused.map(({ name }) => name || "a list"))} ${unused.length > 1 ? "are" : "is"} not used`]
              : []),
          ],
        }));
      });
    }),
  );
}

/** Makes the matrix and the weights agree on the number of stages, if they can. */
function shape(
  { rows, indexed }: Arranged,
  b: Vector,
  second: Vector | undefined,
  isLastRow: boolean,
  numbers: Numbers,
) {
  const repeatsWeights = (row: readonly Cell[]) =>
    tabulate(
      Math.max(row.length, b.cells.length),
      (j) => Math.abs(numbers.value(row[j]) - numbers.value(b.cells[j])) < 1e-6,
    ).filter((same) => !same).length <= (row.length > 3 ? 1 : 0);
  let stages = Math.max(isLastRow ? rows.length : b.cells.length, second?.cells.length ?? 0);
  if (rows.length === stages + 1 && repeatsWeights(rows[stages])) stages++;
  const impliesLast = rows.length === stages - 1 && numbers.value(b.cells[stages - 1]) === 0;
  const runsOn = rows.length > stages;
  if ((rows.length < stages && !impliesLast) || stages > limits.stages) return undefined;
  const A = impliesLast ? [...rows, b.cells] : rows.slice(0, stages);
  if (A.some((row) => row.slice(stages).some((cell) => numbers.value(cell) !== 0))) return undefined;
  const shortfall = ({ cells, indexed: hasIndices }: Vector) => (hasIndices ? 0 : stages - cells.length);
  const missing = Math.max(shortfall(b) - (repeatsWeights(A[stages - 1]) ? 1 : 0), second ? shortfall(second) : 0);
  if (missing > 1) return undefined;
  return {
    A,
    impliesLast,
    prior: (runsOn ? (indexed ? -0.5 : -4) : 0) - (impliesLast ? 1 : 0) - 2 * Math.max(0, missing),
    assumptions: [
      ...(impliesLast ? ["a last stage, equal to the weights, is implied (FSAL)"] : []),
      ...(runsOn ? [`the stages after ${stages} have no weight, and are taken to serve interpolation`] : []),
      ...(missing > 0 ? ["a list of weights is one short, and is filled with a zero"] : []),
    ],
  };
}

/** A list of nodes may lack the first, or last ones that are 1, or run on. */
function nodeVersions(
  nodes: Vector | undefined,
  stages: number,
  impliesLast: boolean,
): (readonly Cell[] | undefined)[] {
  if (!nodes) return [undefined];
  const one = { text: "1", line: nodes.cells.at(-1)?.line ?? 1 };
  return (
    nodes.indexed && !(nodes.cells[0] && nodes.cells.length < stages)
      ? [nodes.cells]
      : [nodes.cells, [undefined, ...nodes.cells]]
  ).flatMap((cells) => {
    if (cells.length === stages - 1 && (impliesLast || nodes.indexed)) return [[...cells, one]];
    if (cells.length === stages - 2 && nodes.indexed && stages > 4) return [[...cells, one, one]];
    return cells.length === stages || (cells.length > stages && nodes.indexed) ? [cells.slice(0, stages)] : [];
  });
}
