// Runge-Kutta-Nyström methods: nodes, a matrix whose rows sum to c²/2, and weights for the position and for the velocity.
import { doubles } from "../algebra/field.js";
import { mapMatrix, type Matrix } from "../algebra/linear.js";
import { range, sortedBy, tabulate, total } from "../common/arrays.js";
import { stageProducts } from "../families/nystrom/method.js";
import { type Piece, reachOf } from "../formats/source/piece.js";
import { ONE_TERM, Term, ZERO_TERM } from "../formats/source/terms.js";
import { nystromForest, specialNystromForest } from "../theory/trees/coloured.js";
import { Companions } from "./companions.js";
import { AS_WRITTEN, closenessOf, type Conditions, equalities, outcomeOf } from "./conditions.js";
import { layoutsOf } from "./layouts.js";
import { isNamedEmbedded, isNamedError, isNamedNodes } from "./names.js";
import { bestOf, isNear, padded, type Reading, shownName, squared, sumIn, type Surroundings } from "./reading.js";
import { listsIn } from "./runge-kutta.js";
import { expansionOver, nodeAlignments, perValuation, rowConditions, type Stages } from "./stages.js";

const [VELOCITY, POSITION] = [0, 1];
const MOST_STAGES = 24;

function stagesOf(c: readonly Term[], A: Matrix<Term>, APrime?: Matrix<Term>): Stages {
  const trees = APrime ? nystromForest : specialNystromForest;
  const slots = [...c, ...A.flat(), ...(APrime?.flat() ?? [])];
  const productsAt = perValuation(slots, (valueOf) =>
    stageProducts(doubles, {
      c: c.map(valueOf),
      A: mapMatrix(A, valueOf),
      APrime: APrime && mapMatrix(APrime, valueOf),
    }),
  );
  const ofColour = (order: number, colour: number) => trees.ofOrder(order).filter((tree) => tree.colour === colour);
  return {
    size: c.length,
    slots,
    sides: [
      (valueOf, order) => expansionOver(ofColour(order, 0), productsAt(valueOf)),
      (valueOf, order) => expansionOver(ofColour(order + 1, 1), (tree) => productsAt(valueOf)(tree.child!)),
    ],
    implied: () => ({}),
  };
}

const mostlyHolds = (conditions: Conditions) => {
  const { met, missed } = outcomeOf(conditions, AS_WRITTEN, 2e-5);
  return met > 0 && missed <= Math.min(met, 1 + met / 4);
};

/** Each row of `A` sums to what `sumOf` makes of its node. */
function sumConditions(c: readonly Term[], A: Matrix<Term>, sumOf: (node: number) => number): Conditions {
  const rows = range(0, c.length).filter((i) => c[i].value !== 0 || reachOf(A[i]) > 0);
  return equalities([...c, ...A.flat()], (valueOf) =>
    rows.map((i) => [total(A[i].map(valueOf)), sumOf(valueOf(c[i]))]),
  );
}

export function readNystromFrom(piece: Piece, around: Surroundings): Reading | undefined {
  const layouts =
    piece.origin === "data"
      ? layoutsOf(piece).filter(({ rows, nodes }) => !nodes && rows.length > 1 && rows.length <= MOST_STAGES)
      : [];
  const near = layouts.length > 0 ? around.near(piece).filter(({ origin }) => origin === "data") : [];
  const lists = listsIn(near);
  const isMeant = lists.length > 0 && around.speaksOf(piece, /nystr|rkn/i);
  const candidates = layouts.flatMap((layout) =>
    lists.flatMap((nodes) =>
      nodeAlignments(nodes.slots, layout.rows.length).flatMap((aligned) => {
        const size = layout.rows.length;
        if (aligned.length < size - 2) return [];
        // Last nodes that are 1 may be left out.
        const [c, A] = [
          tabulate(size, (i) => aligned[i] ?? (i < aligned.length ? ZERO_TERM : ONE_TERM)),
          squared(layout.rows, size),
        ];
        const halves = sumConditions(c, A, (node) => node ** 2 / 2);
        const isTypical = mostlyHolds(halves);
        if (
          !isTypical &&
          !(
            isNamedNodes(nodes.piece) &&
            aligned.length === size &&
            lists.some(({ slots }) => isNear(sumIn(slots), 0.5))
          )
        )
          return [];
        const primed = near
          .flatMap((other) => (other.isTable ? layoutsOf(other) : []).map(({ rows }) => ({ other, rows })))
          .find(
            ({ rows }) => rows.length === size && mostlyHolds(sumConditions(c, squared(rows, size), (node) => node)),
          );
        const APrime = primed && squared(primed.rows, size);
        const stages = stagesOf(c, A, APrime);
        const rows = [
          ...lists.filter((own) => own !== nodes && reachOf(own.slots) <= size && reachOf(own.slots) > 0),
          { piece, slots: A.at(-1)! },
        ];
        const [b, bBar] = [VELOCITY, POSITION].map((side) => {
          const tried = rows.map((row) => ({ ...row, conditions: rowConditions(stages, side, row.slots) }));
          const merit = ({ conditions, piece: own }: (typeof tried)[number]) =>
            closenessOf(conditions, AS_WRITTEN) +
            outcomeOf(conditions, AS_WRITTEN, 1e-7).order / 10 -
            (own === piece ? 1.5 : isNamedEmbedded(own) || isNamedError(own) ? 0.05 : 0);
          return sortedBy(tried, (row) => -merit(row))[0];
        });
        const conditions = [
          b.conditions,
          bBar.conditions,
          ...(isTypical ? [halves] : []),
          ...(APrime ? [sumConditions(c, APrime, (node) => node)] : []),
        ];
        return [
          {
            layout,
            nodes,
            primed,
            c,
            A,
            APrime,
            stages,
            b,
            bBar,
            conditions,
            prior:
              layout.prior +
              Number(around.expects(piece)) -
              total([nodes, b, bBar].map((own) => around.doubt(piece, own.piece))),
            mayMend: isMeant || (isTypical && size > 2),
          },
        ];
      }),
    ),
  );
  const best = bestOf(candidates);
  // Short tableaux of other kinds meet the first conditions by chance.
  const least = isMeant ? 2 : best?.mendings.length ? 4 : 3;
  if (!best || best.outcomes[0].order < least || best.outcomes[1].order < least - 1) return undefined;
  const { layout, nodes, primed, c, A, APrime, stages, b, bBar, mendings, tolerance } = best;
  const reading = {
    pieces: [...new Set([piece, nodes.piece, b.piece, bBar.piece, ...(primed ? [primed.other] : [])])],
    conditions: [...best.conditions],
    assumptions: [
      `${shownName(piece, "a table")} is the matrix of a Nyström method`,
      ...layout.assumptions,
      ...(primed ? [`${shownName(primed.other, "another")} is that for the velocities`] : []),
      `${shownName(nodes.piece)} holds the nodes, ${shownName(bBar.piece)} the weights for the position, and ${shownName(b.piece)} those for the velocity`,
    ],
    mendings,
    tolerance,
  };
  const companions = new Companions(reading, stages, around);
  return {
    ...reading,
    evidence: best.evidence,
    isNamed: false,
    adopt: (...given) => companions.adopt(...given),
    drafts() {
      const [velocity, position] = [b, bBar].map(({ slots }) => padded(slots, c.length));
      const [bHat, bBarHat] = [velocity, position].map((row, side) => companions.embedded(row, side)?.slots);
      const embedded = (bHat ?? bBarHat) && {
        bHat: padded(bHat ?? velocity, c.length),
        bBarHat: padded(bBarHat ?? position, c.length),
      };
      const special = { kind: "nystrom", c, A, bBar: position, b: velocity, ...embedded };
      return APrime ? [{ ...special, APrime }, special] : [special];
    },
  };
}
