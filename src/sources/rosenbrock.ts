// Rosenbrock methods, from two triangles and a γ: in the form with A, C and m, or in the original one with α, Γ and b.
import { dot, doubles } from "../algebra/field.js";
import { mapMatrix, type Matrix } from "../algebra/linear.js";
import { range, sortedBy } from "../common/arrays.js";
import { incrementsOf, rosenbrockTheory } from "../families/rosenbrock/theory.js";
import { lastPart } from "../formats/source/references.js";
import { type Piece, reachOf, type Slot, valueIn } from "../formats/source/piece.js";
import { ONE_TERM, Term, terms, ZERO_TERM } from "../formats/source/terms.js";
import { mapTableau } from "../theory/one-step/tableau.js";
import { forest } from "../theory/trees/forest.js";
import { Companions } from "./companions.js";
import { equalities } from "./conditions.js";
import { isLower, type Layout, layoutsOf } from "./layouts.js";
import { isNamedEmbedded, isNamedError, isNamedGamma, isNamedWeights, wordsIn } from "./names.js";
import { bestOf, padded, type Reading, shownName, squared, type Surroundings } from "./reading.js";
import { listsIn } from "./runge-kutta.js";
import { expansionOver, perValuation, rowConditions, type Stages } from "./stages.js";

interface Form {
  readonly A: Matrix<Term>;
  readonly C: Matrix<Term>;
  readonly gamma: Term;
  readonly converted?: Stages["converted"];
  readonly guessedRows: number;
  readonly description: string;
  readonly prior: number;
}

const MOST_STAGES = 16;
const NEIGHBOURS = 8;

function stagesOf({ A, C, gamma, converted }: Form): Stages {
  const slots = [...A.flat(), ...C.flat(), gamma];
  const tableauAt = perValuation(slots, (valueOf) => mapTableau({ A, C, gamma: [gamma], b: A[0] }, valueOf));
  const incrementsAt = perValuation(slots, (valueOf) => incrementsOf(doubles, tableauAt(valueOf)));
  return {
    size: A.length,
    slots,
    sides: [(valueOf, order) => expansionOver(forest.ofOrder(order), incrementsAt(valueOf))],
    implied: (valueOf) => rosenbrockTheory.sums(doubles, tableauAt(valueOf)),
    converted,
  };
}

const below = (rows: Piece["rows"], size: number) =>
  squared(
    rows.map((row, i) => row.slice(0, i)),
    size,
  );
const plusOwnStage = (row: readonly Term[], i: number) => row.with(i, ONE_TERM);

/** With u = Γ·k, the original form becomes A = α·Γ⁻¹, C = 1/γ − Γ⁻¹ and m = b·Γ⁻¹. */
function fromOriginal(alpha: Matrix<Term>, coupling: Matrix<Term>, gamma: Term): Pick<Form, "A" | "C" | "converted"> {
  function converted(row: readonly Slot[]): Term[] {
    const result = padded([], alpha.length);
    for (let j = alpha.length - 1; j >= 0; j--)
      result[j] = terms.div(
        terms.sub(
          row[j] ?? ZERO_TERM,
          dot(
            terms,
            result,
            coupling.map((own) => own[j]),
          ),
        ),
        gamma,
      );
    return result;
  }
  const inverse = alpha.map((row, i) => converted(plusOwnStage(padded([], row.length), i)));
  return {
    A: alpha.map(converted),
    C: mapMatrix(inverse, (entry, i, j) => (j < i ? terms.neg(entry) : ZERO_TERM)),
    converted,
  };
}

function formsOf(first: Layout, second: Layout, gamma: Term, names: readonly Piece[]): Form[] {
  const size = second.rows.length;
  const missing = size - first.rows.length;
  const [A, C] = [below(first.rows, size), below(second.rows, size)];
  const [left, right] = names.map((piece) => shownName(piece, "a table"));
  const prior = first.prior + second.prior;
  const transformed = {
    guessedRows: missing,
    C,
    gamma,
    description: `${left} and ${right} are the A and the C of a Rosenbrock method`,
    prior: prior + Number(/^c/i.test(wordsIn(right).at(-1)!)),
  };
  // Last rows of A are often left out: each repeats the one before, or adds the stage before to it.
  const filled = (next: (row: readonly Term[], i: number) => readonly Term[]) =>
    range(first.rows.length, size).reduce((rows: Matrix<Term>, i) => rows.with(i, next(rows[i - 1], i - 1)), A);
  const repeated = filled((row) => row);
  const description = `${left} and ${right} are the α and the Γ of a Rosenbrock method, which is checked in the form with A, C and m`;
  return [
    ...(missing > 0 ? [{ ...transformed, A: filled(plusOwnStage) }] : []),
    { ...transformed, A: repeated },
    {
      ...fromOriginal(repeated, C, gamma),
      gamma,
      description,
      guessedRows: missing,
      prior: prior + 3 * Number(isNamedGamma(names[1])),
    },
  ];
}

/** The values that could be γ, likeliest first. */
function gammasFor(piece: Piece, second: Layout, around: Surroundings): Term[] {
  const diagonal = second.rows[0][0];
  if (valueIn(diagonal) !== 0) return [diagonal!, terms.div(ONE_TERM, diagonal!)];
  const { chain } = piece.scope;
  const scalars = around.scalars.filter(
    (own) =>
      chain.includes(own.scope) &&
      ((isNamedGamma(own) && !/\d\d$/.test(own.name)) || (own.name === "" && own.scope === piece.scope)),
  );
  const lists = around
    .near(piece)
    .filter((own) => !own.isTable && (isNamedGamma(own) || /^d$/i.test(lastPart(own.name))));
  const nearest = sortedBy(
    scalars,
    ({ scope, line }) => 1000 * chain.indexOf(scope) + Math.abs(line - (piece.line + piece.lastLine) / 2),
  );
  return [
    ...nearest.slice(0, 2).map(({ value }) => value),
    ...lists.slice(0, 1).flatMap(({ rows }) => rows[0][0] ?? []),
  ].filter(({ value }) => value > 0 && value < 2);
}

export function readRosenbrockFrom(piece: Piece, around: Surroundings): Reading | undefined {
  const triangles = (own: Piece, offset: number) =>
    layoutsOf(own).filter(
      ({ rows, nodes }) => !nodes && rows.length > 1 && rows.length <= MOST_STAGES && isLower(rows, offset),
    );
  const firsts = piece.origin === "data" ? triangles(piece, -1) : [];
  const near = firsts.length > 0 ? around.near(piece).filter(({ origin }) => origin === "data") : [];
  const candidates = near.slice(0, NEIGHBOURS).flatMap((other, rank) =>
    triangles(other, 0).flatMap((second) => {
      const diagonal = second.rows.map((row, i) => row[i]);
      const isEven =
        diagonal.filter((entry) => valueIn(entry) !== valueIn(diagonal[0])).length <=
        Number(valueIn(diagonal[0]) !== 0 && diagonal.length > 2);
      const fitting = firsts.filter(
        ({ rows }) =>
          isEven &&
          second.rows.length - rows.length >= 0 &&
          second.rows.length - rows.length <= 2 * Number(rows.length > 2),
      );
      return fitting
        .flatMap((first) =>
          gammasFor(piece, second, around).flatMap((gamma) => formsOf(first, second, gamma, [piece, other])),
        )
        .flatMap((form) => {
          const stages = stagesOf(form);
          const last = stages.size - 1;
          const implied = { piece: undefined, slots: plusOwnStage(form.A[last], last) };
          const lists = listsIn(near.filter((own) => own !== other)).filter(
            ({ slots }) => reachOf(slots) <= stages.size && slots.length >= stages.size - 1,
          );
          const sameDiagonal =
            valueIn(diagonal[0]) === 0
              ? []
              : [
                  equalities(diagonal, (valueOf) =>
                    diagonal.slice(1).map((entry) => [entry ? valueOf(entry) : 0, valueOf(diagonal[0]!)]),
                  ),
                ];
          return [...lists, ...(form.converted ? [] : [implied])].map(({ piece: weights, slots }) => {
            const m = form.converted?.(slots) ?? padded(slots, stages.size);
            const naming = !weights
              ? 0
              : isNamedEmbedded(weights) || isNamedError(weights)
                ? -0.5
                : Number(isNamedWeights(weights));
            const prior =
              form.prior +
              naming -
              around.doubt(piece, other) -
              (weights ? around.doubt(piece, weights) : 0) -
              rank / 20 +
              Number(around.expects(piece)) +
              2 * Number(around.speaksOf(piece, /rosenbrock|ros\d|rodas/i)) -
              (sameDiagonal.length > 0 ? last : 0);
            return {
              form,
              stages,
              other,
              weights,
              m,
              prior,
              conditions: [rowConditions(stages, 0, m), ...sameDiagonal],
              mayMend: piece.isTable || around.expects(piece),
            };
          });
        });
    }),
  );
  const best = bestOf(candidates);
  const isGuess =
    !piece.isTable &&
    best?.mendings.some(({ isSure, isRounding }) => !isSure && !isRounding) &&
    !/a$/i.test(piece.name);
  if (!best || best.outcomes[0].order < (isGuess ? 3 : 2) + best.form.guessedRows) return undefined;
  const { form, stages, other, weights, m, mendings, tolerance } = best;
  const reading = {
    pieces: [piece, other, ...(weights ? [weights] : [])],
    conditions: [...best.conditions],
    assumptions: [
      form.description,
      weights ? `${shownName(weights)} holds the weights` : "the result is the last stage plus its increment",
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
      const { A, C, gamma } = form;
      const sums = rosenbrockTheory.sums(terms, { A, C, gamma: [gamma], b: A[0] });
      const mHat = companions.embedded(m)?.slots ?? (weights ? undefined : A.at(-1));
      return [
        {
          kind: "rosenbrock",
          gamma,
          A,
          C,
          m,
          mHat: mHat && padded(mHat, m.length),
          c: companions.listed("c", sums.c),
          d: companions.listed("d", sums.d!),
        },
      ];
    },
  };
}
