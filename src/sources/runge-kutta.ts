// Runge-Kutta methods: a matrix in one of its layouts or forms, and the list that serves it best as weights.
import { transpose } from "../algebra/linear.js";
import { range, sortedBy, total } from "../common/arrays.js";
import { lazy } from "../common/lazy.js";
import { lastPart } from "../formats/source/references.js";
import { type Piece, type Slot, reachOf, valueIn } from "../formats/source/piece.js";
import { Term, sourcesOf, terms } from "../formats/source/terms.js";
import { type Tableau, rowSums } from "../theory/one-step/tableau.js";
import { Companions } from "./companions.js";
import { AS_WRITTEN, equalities, outcomeOf } from "./conditions.js";
import { isLower } from "./layouts.js";
import {
  isNamedEmbedded,
  isNamedError,
  isNamedMatrix,
  isNamedNodes,
  isNamedWeights,
  METHOD_WORDS,
  MULTISTEP_WORDS,
  SPLITTING_WORDS,
} from "./names.js";
import {
  type Candidate,
  ENOUGH_EVIDENCE,
  type Reading,
  type Surroundings,
  bestOf,
  isNear,
  padded,
  shownName,
  squared,
  sumIn,
} from "./reading.js";
import {
  type Stages,
  listConditions,
  nodeAlignments,
  rowConditions,
  tableauStages,
  weightAlignments,
} from "./stages.js";
import type { Skeleton } from "./skeletons.js";

interface Choice extends Candidate {
  readonly skeleton: Skeleton;
  readonly b: readonly Slot[];
  /** Absent if the weights are a row of the matrix. */
  readonly weights?: Piece;
  readonly nodes?: { readonly piece?: Piece; readonly slots: readonly Slot[] };
  readonly isNamed: boolean;
}

const MOST_SPARE_ROWS = 6;

/** A table of two or three rows may hold the weights of a pair, and so may one list of twice the length. */
function rowsIn(piece: Piece): Piece["rows"] {
  const [row] = piece.rows;
  const halves =
    row.length > 5 && row.length % 2 === 0 && !piece.isTable
      ? [row.slice(0, row.length / 2), row.slice(row.length / 2)]
      : [];
  if (halves.some((half) => isNear(sumIn(half), 1)) && Math.abs(sumIn(row) - 2) < 0.5) return halves;
  if (
    piece.origin === "data" &&
    piece.rows.length > 3 &&
    piece.rows.every(({ length }) => length === row.length && length < 3)
  )
    return transpose(piece.rows);
  return piece.rows.length <= 3 && reachOf(row) > 0 && piece.origin !== "formula" && !piece.step ? piece.rows : [];
}

export const listsIn = (pieces: readonly Piece[]) =>
  pieces.flatMap((piece) => rowsIn(piece).map((slots) => ({ piece, slots })));

function bestNodes(stages: Stages, lists: ReturnType<typeof listsIn>, anchor: Piece): Choice["nodes"] {
  const tried = lists.flatMap(({ piece, slots: list }, rank) =>
    (isNamedEmbedded(piece) && !isNamedNodes(piece) ? [] : nodeAlignments(list, stages.size)).flatMap(
      (slots, shift) => {
        const { met, missed } = outcomeOf(listConditions(stages, "c", slots), AS_WRITTEN, 2e-4);
        const isNamed = isNamedNodes(piece) && (piece.isSparse || slots.length === stages.size);
        // The nodes of a few small methods are not the sums of their rows.
        const isChosen = isNamed && shift === 0 && stages.size < 4 && anchor.isTable && /^a$/i.test(anchor.name);
        return met + Number(isNamed) > missed ||
          (isNamed && missed === 1 && piece.scope === anchor.scope && slots.length >= list.length) ||
          isChosen
          ? [
              {
                piece,
                slots,
                merit:
                  met -
                  missed +
                  1.5 * Number(isNamed) -
                  3 * Number(isNamedWeights(piece) && /^a$/i.test(anchor.name)) -
                  rank / 20,
              },
            ]
          : [];
      },
    ),
  );
  return sortedBy(tried, ({ merit }) => -merit)[0];
}

function choicesFor(skeleton: Skeleton, around: Surroundings): Choice[] {
  const { rows, pieces, shares = [] } = skeleton;
  const [anchor] = pieces;
  const stages = tableauStages(rows);
  const lists = listsIn(anchor.step?.lists ?? around.near(anchor).filter((piece) => !pieces.includes(piece)));
  const ownRows = range(Math.max(1, rows.length - 3), rows.length)
    .reverse()
    .map((i) => ({ slots: rows[i], piece: undefined }));
  // The explicit part of a pair may share the weights that end the implicit one.
  const lastRows =
    anchor.isTable && !anchor.step && isLower(rows, -1)
      ? around
          .near(anchor)
          .slice(0, 2)
          .filter(
            (piece) =>
              piece.rows.length === rows.length &&
              rows.length > 2 &&
              !isLower(piece.rows, -1) &&
              isLower(piece.rows) &&
              piece.scope === anchor.scope,
          )
          .map((piece) => ({ slots: piece.rows.at(-1)!, piece: undefined }))
      : [];
  const given = skeleton.weights
    ? [{ slots: skeleton.weights, piece: undefined }]
    : [...lists, ...(anchor.step ? [] : [...ownRows, ...lastRows])];
  const isTriangle = isLower(rows, -1) && rows.length > 2;
  const isExpected = around.expects(anchor);
  const isEuler = rows.length === 1 && around.speaksOf(anchor, /euler/i);
  const expectation = isExpected ? 1 + 2 * Number(isEuler) + Number(around.speaksOf(anchor, METHOD_WORDS)) : 0;
  const isOfOtherKind = [SPLITTING_WORDS, MULTISTEP_WORDS].some((words) => around.speaksOf(anchor, words));
  const nodesBeside = lazy(() => bestNodes(stages, lists, anchor));

  return given.flatMap(({ piece, slots }, rank) =>
    weightAlignments(slots, rows.length).flatMap((b, shift): Choice[] => {
      const isShort = piece && !piece.isSparse && b.length < rows.length - 3 && !anchor.isSparse;
      if (
        (isShort && !isNear(sumIn(b), 1)) ||
        (piece && !piece.isSparse && b.length > rows.length + Number(rows.length > 1))
      )
        return [];
      const listed =
        piece && nodesBeside()?.piece === piece
          ? bestNodes(
              stages,
              lists.filter((other) => other.piece !== piece),
              anchor,
            )
          : nodesBeside();
      // In a whole Butcher array, the weights have no node.
      const nodes = skeleton.nodes
        ? { slots: skeleton.nodes.map((node, i) => (i >= reachOf(b) && valueIn(node) !== 1 ? undefined : node)) }
        : listed;
      const isNamed =
        anchor.origin === "step" ||
        (piece !== undefined &&
          (anchor.isTable || !isOfOtherKind) &&
          isNamedMatrix(anchor) &&
          isNamedWeights(piece) &&
          (piece.isSparse || b.length >= rows.length - 1));
      const naming = !piece
        ? -Number(!skeleton.weights) - (rank - lists.length) / 5
        : isNamedEmbedded(piece) || isNamedError(piece)
          ? -0.4
          : isNamedNodes(piece) && !/^b/i.test(lastPart(anchor.name))
            ? -0.5
            : 0;
      const conditions = [
        rowConditions(stages, 0, b),
        ...(nodes ? [listConditions(stages, "c", nodes.slots)] : []),
        ...(shares.length > 0 ? [equalities(shares, (valueOf) => shares.map((share) => [valueOf(share), 1]))] : []),
      ];
      const isStandard =
        /^a b c$/i.test(`${anchor.name} ${piece?.name} ${listed?.piece?.name}`) &&
        anchor.isTable &&
        skeleton.assumptions.length === 0 &&
        isExpected;
      const prior =
        skeleton.prior +
        3 * Number(isStandard) +
        (isExpected || anchor.step ? 2 : 1) * Number(isNamed) +
        expectation +
        (skeleton.weights ? 0 : naming) -
        shift -
        (piece && anchor.origin === "data" ? rank / 20 : 0) -
        total([piece, listed?.piece, ...pieces].map((own) => (own ? around.doubt(anchor, own) : 0))) +
        Number(piece?.scope === anchor.scope) / 2 -
        Number(Boolean(isShort));
      const isTooShort =
        rows.length === 1 || (isOfOtherKind && (anchor.step ? rows.length < 3 : !anchor.isTable && rows.length < 4));
      const looksRight =
        isNamed ||
        isTriangle ||
        nodes !== undefined ||
        skeleton.weights !== undefined ||
        (isNear(sumIn(b), 1) && (isExpected || isLower(rows)));
      return [
        {
          skeleton,
          b,
          weights: piece,
          nodes,
          isNamed,
          conditions,
          prior,
          mayMend: looksRight && !isTooShort && (isExpected || isTriangle || (nodes !== undefined && rows.length > 2)),
        },
      ];
    }),
  );
}

/** A pair whose error uses f at the result has one stage more, which is often left out. So may one in the middle be. */
function withResultStage(rows: Piece["rows"], b: readonly Slot[]): Piece["rows"] {
  const gap = rows.findIndex((row, i) => i >= reachOf(b) && reachOf(row) === 0);
  return gap >= 0 ? rows.with(gap, b) : [...rows, b];
}

export function readRungeKuttaFrom(skeletons: readonly Skeleton[], around: Surroundings): Reading | undefined {
  const best = bestOf(skeletons.flatMap((skeleton) => choicesFor(skeleton, around)));
  if (!best) return undefined;
  const { skeleton, b, weights, nodes, isNamed, mendings, tolerance, outcomes } = best;
  const [anchor] = skeleton.pieces;
  const isShaped = nodes !== undefined && outcomes[1].met > 2 && around.expects(anchor) && isLower(skeleton.rows);
  if (best.evidence < ENOUGH_EVIDENCE / 2 && !isNamed && !isShaped) return undefined;
  const rows = withResultStage(skeleton.rows, b);
  const subject = (piece: Piece, what: string) => (piece.origin === "data" ? [`${shownName(piece)} ${what}`] : []);
  const reading = {
    pieces: [...skeleton.pieces, ...[weights, nodes?.piece].filter((piece) => piece !== undefined)],
    conditions: [...best.conditions],
    assumptions: [
      ...(skeleton.weights
        ? []
        : anchor.step
          ? ["they are taken from the code of the step"]
          : [`${shownName(anchor, "a table")} is the matrix`]),
      ...skeleton.assumptions,
      ...(nodes?.piece ? subject(nodes.piece, "holds the nodes") : []),
      ...(weights
        ? subject(weights, "holds the weights")
        : skeleton.weights
          ? []
          : [
              `${skeleton.rows.includes(b) ? "its last row" : "the last row of the table beside it"} holds the weights`,
            ]),
    ],
    mendings,
    tolerance,
  };
  const companions = new Companions(reading, tableauStages(rows), around, nodes ? ["c"] : []);
  // The other rows of a table of weights, or of a whole Butcher array, are tried as any list is.
  const spare = weights
    ? rowsIn(weights).filter((row, _, all) => all.length > 1 && row.some((slot, j) => valueIn(slot) !== valueIn(b[j])))
    : skeleton.weights || anchor.step || !skeleton.rows.includes(b)
      ? []
      : skeleton.rows.slice(reachOf(b)).filter((row) => row !== b && Math.abs(sumIn(row) - 0.5) > 0.3);
  const isOwn = (source: Term) => !sourcesOf([...b, ...skeleton.rows.slice(0, reachOf(b)).flat()]).includes(source);
  for (const row of outcomes[0].order > 1 ? spare.slice(0, MOST_SPARE_ROWS) : [])
    companions.adopt(
      { ...(weights ?? anchor), name: weights ? weights.name || "b" : "", rows: [row], isTable: false },
      isOwn,
    );

  function tableau(): Tableau<Term> {
    // A row that is named as the weights is the main one, even where the other has the higher order.
    const named = (weights ? isNamedEmbedded(weights) : !skeleton.weights)
      ? companions
          .otherWeights(b)
          .find(
            ({ piece }) =>
              (weights ? piece.name !== "" : isNamedWeights(piece)) && !isNamedEmbedded(piece) && !isNamedError(piece),
          )
      : undefined;
    const other = named ?? companions.embedded(b);
    const lengthOf = (slots: readonly Slot[] = []) =>
      Math.max(reachOf(slots), Math.min(slots.findLastIndex(Boolean) + 1, skeleton.rows.length));
    const ownRow = anchor.isSparse && !anchor.step ? skeleton.rows.indexOf(b) + 1 : 0;
    let size = Math.max(
      anchor.step ? reachOf(b) : lengthOf(b),
      anchor.step ? reachOf(other?.slots ?? []) : lengthOf(other?.slots),
      ownRow,
    );
    for (let i = 0; i < size; i++) size = Math.max(size, reachOf(rows[i]));
    const [A, first, second] = [squared(rows, size), padded(b, size), other && padded(other.slots, size)];
    const sums = rowSums(terms, A);
    const c = nodes ? sums.map((sum, i) => nodes.slots[i] ?? sum) : companions.listed("c", sums);
    return named ? { A, b: second!, bHat: first, c } : { A, b: first, bHat: second, c };
  }

  // Any list that sums to 1 gives order 1, so it takes more to make a method.
  const isMended = mendings.some(({ isRounding }) => !isRounding);
  const least =
    (isMended && !isNamed && (reachOf(b) > 3 || !(around.isAsked || around.speaksOf(anchor, METHOD_WORDS)))) ||
    !(around.expects(anchor) || anchor.step || isNamed)
      ? 3
      : 2;
  const isBare =
    outcomes[0].order === 0 ||
    (outcomes[0].order < least &&
      (isMended ||
        ((skeleton.rows.length > 1 || !around.expects(anchor)) &&
          !(
            outcomes[0].order > 0 &&
            isNamed &&
            anchor.isTable &&
            !skeleton.nodes &&
            !anchor.step &&
            outcomes[1]?.met > 0
          ))));
  return {
    ...reading,
    evidence: isBare ? Math.min(best.evidence, ENOUGH_EVIDENCE - 1) : best.evidence,
    doubts: skeleton.doubts ?? anchor.step?.doubts,
    isNamed:
      isNamed &&
      anchor.origin === "data" &&
      anchor.isTable &&
      ((skeleton.assumptions.length === 0 && reachOf(b) > skeleton.rows.length - 2) || outcomes[0].order !== 1) &&
      around.expects(anchor),
    isShaped,
    tableau,
    drafts: () => [{ ...tableau() }],
    adopt: (...given) => companions.adopt(...given),
  };
}
