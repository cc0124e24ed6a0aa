// Any linear multistep method, from one list for the values and one for the slopes.
import { total } from "../common/arrays.js";
import { limits } from "../common/limits.js";
import { lastPart } from "../formats/source/references.js";
import type { Piece } from "../formats/source/piece.js";
import { ONE_TERM, type Term, terms, ZERO_TERM } from "../formats/source/terms.js";
import type { Conditions } from "./conditions.js";
import { MULTISTEP_WORDS } from "./names.js";
import { bestOf, padded, type Reading, shownName, type Surroundings } from "./reading.js";

type Row = readonly Term[];

const NEIGHBOURS = 3;

function conditionsOn(alpha: Row, beta: Row): Conditions {
  return {
    slots: [...alpha, ...beta],
    level(valueOf, power) {
      const parts = alpha.flatMap((_, j) => [
        valueOf(alpha[j]) * j ** power,
        power > 0 ? -power * valueOf(beta[j]) * j ** (power - 1) : 0,
      ]);
      return power < 2 * alpha.length
        ? { residuals: [total(parts)], scales: [total(parts.map(Math.abs)) + alpha.length] }
        : undefined;
    },
  };
}

/** Both oldest first. A formula that is solved for the new value leaves out its 1, and an explicit one its slope. */
function formsOf(values: Row, slopes: Row): { alpha: Row; beta: Row }[] {
  const solved = [...values.map(terms.neg), ONE_TERM];
  if (slopes.length === solved.length) return [{ alpha: solved, beta: slopes }];
  return slopes.length === values.length
    ? [
        { alpha: values, beta: slopes },
        { alpha: solved, beta: [...slopes, ZERO_TERM] },
      ]
    : [];
}

/** `piece` is taken to hold the weights of the slopes. */
export function readMultistepFrom(piece: Piece, around: Surroundings): Reading | undefined {
  const isList = ({ origin, rows, isTable }: Piece) => origin === "data" && !isTable && rows[0].length <= limits.steps;
  const isMeant = around.expects(piece) && around.speaksOf(piece, MULTISTEP_WORDS);
  const isNamed = (other: Piece) =>
    /^(?:beta|β|sigma)s?$/i.test(lastPart(piece.name)) && /^(?:alpha|α|rho)s?$/i.test(lastPart(other.name));
  if (!isList(piece) || piece.rows[0].length < 2) return undefined;
  const others = around
    .near(piece)
    .filter(
      (other, rank) =>
        isList(other) && (isNamed(other) || (isMeant && rank < NEIGHBOURS && other.scope === piece.scope)),
    );
  const best = bestOf(
    others.flatMap((other) =>
      ["oldest", "newest"].flatMap((first) => {
        const [values, slopes] = [other, piece].map(({ rows: [row] }) =>
          first === "oldest" ? padded(row, row.length) : padded(row, row.length).toReversed(),
        );
        return formsOf(values, slopes)
          .filter(({ alpha }) => alpha.at(-1)!.value !== 0)
          .map((form) => ({
            ...form,
            other,
            first,
            conditions: [conditionsOn(form.alpha, form.beta)],
            prior: (isNamed(other) ? 2 : 1.5) - Number(first === "newest") / 10,
            mayMend: isNamed(other) || slopes.length > 2,
          }));
      }),
    ),
  );
  if (!best) return undefined;
  const { alpha, beta, other, first, conditions, mendings, tolerance, evidence } = best;
  return {
    pieces: [piece, other],
    conditions: [...conditions],
    assumptions: [
      `${shownName(other)} and ${shownName(piece)} weigh the values and the slopes of a multistep method, ${first} first`,
    ],
    mendings,
    tolerance,
    evidence,
    isNamed: isNamed(other) && around.expects(piece),
    drafts: () => [{ alpha, beta }],
  };
}
