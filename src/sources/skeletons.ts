// The matrices that a piece may stand for, with the parts that authors leave out or list apart put in.
import { sum } from "../algebra/field.js";
import { type Piece, type Slot, valueIn } from "../formats/source/piece.js";
import { Term, ZERO_TERM, terms } from "../formats/source/terms.js";
import { type Layout, isLower, layoutsOf } from "./layouts.js";
import { isNamedGamma, isNamedNodes } from "./names.js";
import { type Surroundings, isNear, padded, sumIn } from "./reading.js";

/** A matrix, and where it came from. */
export interface Skeleton extends Layout {
  readonly pieces: readonly Piece[];
  /** Set if its form gives the weights too. */
  readonly weights?: readonly Slot[];
  readonly doubts?: readonly string[];
  /** Each must be 1. */
  readonly shares?: readonly Term[];
}

/** The matrix as it stands, or with a diagonal that is listed apart. */
export function skeletonsOf(piece: Piece, around: Surroundings): Skeleton[] {
  const diagonal =
    piece.isTable &&
    around.near(piece).find((other) => !other.isTable && other.scope === piece.scope && /diag/i.test(other.name));
  const gamma =
    piece.isTable &&
    !around
      .near(piece)
      .some(
        (other) => other.isTable && other.scope === piece.scope && (isNamedGamma(other) || /^c$/i.test(other.name)),
      ) &&
    piece.origin === "data" &&
    around.scalars.find(
      (own) =>
        own.scope === piece.scope && isNamedGamma(own) && !/\d$/.test(own.name) && Math.abs(own.line - piece.line) < 30,
    );
  // The second row has one entry, which is its node, and so it may be listed only as that.
  const lacksTwo =
    piece.isTable &&
    piece.rows.length > 2 &&
    piece.rows.every(({ length }, i) => length <= i + 2) &&
    piece.rows[0].length === 2;
  const shortened = (lacksTwo ? around.near(piece) : []).flatMap(({ rows: [nodes], isTable }) => {
    const k = nodes.findIndex((node) => isNear(valueIn(node), sumIn(piece.rows[0])));
    return !isTable && k > 0 && k < 3
      ? { rows: [[], [nodes[k - 1]], ...piece.rows], assumptions: ["its first two rows are left out"], prior: -1 }
      : [];
  });
  return [...layoutsOf(piece), ...shortened].flatMap((layout: Layout) => {
    const plain = { ...layout, pieces: [piece], shares: piece.step?.shares };
    const nodes =
      layout.rows.length > 3 &&
      piece.isTable &&
      layout.rows.every((row) => valueIn(row[0]) === 0) &&
      around.near(piece).find(isNamedNodes);
    // Tsitouras prints no first column, as the nodes give it.
    if (nodes && nodes.rows[0].length >= layout.rows.length && valueIn(nodes.rows[0][0]) === 0) {
      const rows = layout.rows.map((row, i) => [
        terms.sub(nodes.rows[0][i] ?? ZERO_TERM, sum(terms, padded(row, row.length))),
        ...row.slice(1),
      ]);
      return [
        plain,
        {
          ...plain,
          rows,
          pieces: [piece, nodes],
          assumptions: [...layout.assumptions, `${nodes.name} gives its first column`],
          prior: layout.prior - 2,
        },
      ];
    }
    if (!isLower(layout.rows, -1)) return plain;
    const withDiagonal = (entryOf: (i: number) => Slot) => layout.rows.map((row, i) => [...padded(row, i), entryOf(i)]);
    // The first stage may be explicit.
    if (gamma && !diagonal)
      return [
        plain,
        ...[0, 1].map((first) => ({
          ...plain,
          rows: withDiagonal((i) => (i < first ? undefined : gamma.value)),
          assumptions: [...layout.assumptions, `${gamma.name} is its diagonal`],
          prior: layout.prior - 1,
        })),
      ];
    if (!diagonal || diagonal.rows[0].length !== layout.rows.length) return plain;
    const rows = withDiagonal((i) => diagonal.rows[0][i]);
    return {
      ...plain,
      rows,
      pieces: [piece, diagonal],
      assumptions: [...layout.assumptions, `${diagonal.name} is its diagonal`],
      prior: layout.prior + 1,
    };
  });
}
