// The ways in which a piece can hold the matrix of a method.
import { transpose } from "../algebra/linear.js";
import { maximum, range, tabulate } from "../common/arrays.js";
import { triangle } from "../formats/listing/grid-readings.js";
import { type Piece, reachOf, type Slot, valueIn } from "../formats/source/piece.js";
import { isNear, sumIn } from "./reading.js";

export interface Layout {
  readonly rows: Piece["rows"];
  /** Set if its first column was taken as the nodes. */
  readonly nodes?: readonly Slot[];
  readonly assumptions: readonly string[];
  readonly prior: number;
}

const MOST_STAGES = 60;

export const isLower = (rows: Piece["rows"], offset = 0) => rows.every((row, i) => reachOf(row) <= i + 1 + offset);

/** A flat list may be a rectangle by rows, or a triangle. */
function unflattened(list: readonly Slot[]): Layout[] {
  const rectangles = range(2, MOST_STAGES).flatMap((width) => {
    const height = list.length / width;
    return Number.isInteger(height) && height > 1 && height >= width - 1 && height <= width + 2
      ? [tabulate(height, (i) => list.slice(i * width, (i + 1) * width))]
      : [];
  });
  const side = (Math.sqrt(1 + 8 * list.length) - 1) / 2;
  const triangles = Number.isInteger(side) ? [triangle(list, side, 1)] : [];
  return [...rectangles, ...triangles].map((rows) => ({
    rows,
    assumptions: ["its entries run by rows"],
    prior: list.length < 6 ? -1 : -0.3,
  }));
}

const filledToSquare = (list: readonly Slot[]) => tabulate(Math.ceil(Math.sqrt(list.length)) ** 2, (k) => list[k]);

function turned({ rows, assumptions, prior }: Layout): Layout[] {
  const width = maximum(rows.map(({ length }) => length));
  if (isLower(rows) || width > MOST_STAGES) return [];
  return [
    {
      rows: transpose(rows.map((row) => tabulate(width, (j) => row[j]))),
      assumptions: [...assumptions, "it is transposed"],
      prior: prior - 0.7,
    },
  ];
}

export function layoutsOf(piece: Piece): Layout[] {
  const plain = { rows: piece.rows, assumptions: [], prior: 0 };
  if (piece.origin !== "data" || piece.rows.length > MOST_STAGES) return piece.step ? [plain] : [];
  return (
    piece.isTable
      ? [plain]
      : piece.isSparse && piece.rows[0].includes(undefined)
        ? unflattened(filledToSquare(piece.rows[0]))
        : unflattened(piece.rows[0])
  )
    .flatMap((layout) => [layout, ...turned(layout)])
    .flatMap((layout): Layout[] => {
      const { rows, assumptions, prior } = layout;
      const [nodes, rest] = [rows.map((row) => row[0]), rows.map((row) => row.slice(1))];
      // Counting from 1 in a language that counts from 0 leaves the first column empty.
      if (reachOf(nodes) === 0 && rest.some(reachOf))
        return [
          layout,
          { ...layout, rows: rest },
          ...(reachOf(rest[0]) === 0 ? [{ ...layout, rows: rest.slice(1) }] : []),
        ];
      const matching = rest.filter((row, i) => valueIn(nodes[i]) !== 0 && isNear(sumIn(row), valueIn(nodes[i]))).length;
      return [
        layout,
        ...((matching > 1 ||
          (matching > 0 && isNear(sumIn(rest.at(-1)!), 1)) ||
          (matching > 0 && rows.some(({ length }) => length > rows.length - Number(isLower(rest, -1))))) &&
        2 * matching >= rows.length - 4
          ? [{ rows: rest, nodes, assumptions: [...assumptions, "its first column holds the nodes"], prior }]
          : []),
      ];
    })
    .flatMap((layout) => {
      const { rows, nodes, assumptions, prior } = layout;
      const lacksFirst = {
        rows: [[], ...rows],
        nodes: nodes && [undefined, ...nodes],
        assumptions: [...assumptions, "its first row, all zeros, is left out"],
        prior: prior - 0.2,
      };
      return (reachOf(rows[0]) > 0 || (rows[0].length === 1 && rows[1]?.length === 2)) && isLower(rows, 1)
        ? [layout, lacksFirst]
        : [layout];
    })
    .filter(({ rows }) => rows.every((row) => reachOf(row) <= rows.length));
}
