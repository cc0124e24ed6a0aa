// The lists that stand beside a method's matrix and weights: nodes, a second row of weights, and interpolants.
import { transpose } from "../algebra/linear.js";
import { maximum, sortedBy, tabulate, total } from "../common/arrays.js";
import { type Piece, reachOf, type Slot } from "../formats/source/piece.js";
import { combined, sourcesOf, Term, valuation, ZERO_TERM } from "../formats/source/terms.js";
import { AS_WRITTEN, closenessOf, FINEST_TOLERANCE, numbersOf, outcomeOf, roundingIn } from "./conditions.js";
import { type Changes, costOf, mend, type Mending } from "./mend.js";
import { isNamedEmbedded, isNamedError, isNamedMatrix, isNamedNodes, isNamedWeights } from "./names.js";
import { changesOf, padded, type Reading, shownName, type Surroundings } from "./reading.js";
import { type Role, rolesOf, rowConditions, type Stages } from "./stages.js";

export interface Companion extends Role {
  readonly piece: Piece;
  readonly order: number;
}

interface Match extends Companion {
  readonly evidence: number;
  readonly mending?: Mending;
}

const MOST_ROWS = 12;
const FARTHEST_SOURCE = 100;
const MOST_MENDED_ROLES = 7;
const LEAST_EVIDENCE = 1.4;
const LEAST_MENDED_EVIDENCE = 2;

const DESCRIPTIONS: Readonly<Record<string, string>> = {
  c: "holds the nodes",
  d: "holds the weights of ∂f/∂t",
  weights: "holds more weights",
  difference: "holds differences and not weights",
  interpolant: "belongs to an interpolant",
};

function hintFor(piece: Piece, { role, slots }: Role, size: number): number {
  const isNamed =
    role === "c"
      ? isNamedNodes(piece) || /alpha$/i.test(piece.name)
      : role === "weights"
        ? isNamedEmbedded(piece) || isNamedWeights(piece)
        : role === "difference" && isNamedError(piece);
  return (isNamed ? 1.5 : 0) + (piece.isSparse || Math.abs(slots.length - size) <= 1 ? 0.5 : piece.isTable ? 0 : -0.5);
}

/** However many conditions a list meets, it can show no more than it has numbers. Small whole ones show little. */
const worthOf = (list: readonly Slot[], valueOf = AS_WRITTEN) =>
  total(
    numbersOf(list, valueOf).map((value) =>
      Math.abs(value) < 1e-12
        ? 0
        : Number.isInteger(value) && Math.abs(value) < 20
          ? 0.7
          : Number.isInteger(4 * value)
            ? 1
            : 1.5,
    ),
  );

export class Companions {
  readonly found: Companion[] = [];
  private readonly reading: Pick<Reading, "pieces" | "conditions" | "mendings" | "assumptions" | "tolerance">;
  private readonly stages: Stages;
  private readonly around: Surroundings;

  /** The roles that the reading has filled itself. */
  private readonly given: readonly string[];

  constructor(reading: Companions["reading"], stages: Stages, around: Surroundings, given: readonly string[] = []) {
    this.around = around;
    this.given = given;
    this.reading = reading;
    this.stages = stages;
  }

  /** A table is tried by its rows and by its columns. */
  adopt(piece: Piece, isUnchecked: (source: Term) => boolean, isWanted = false): boolean {
    const { size } = this.stages;
    const doubt = Math.min(...this.reading.pieces.map((own) => this.around.doubt(own, piece))) + (isWanted ? 2.5 : 0);
    // A flat list may hold an interpolant's table, for the stages with or without one at the result.
    const [flat] = piece.rows;
    const widths =
      piece.isTable || piece.isSparse
        ? []
        : [size - 1, size].filter((width) => width > 2 && flat.length > width && flat.length % width === 0);
    const tables = [
      piece.rows,
      ...widths.flatMap((width) =>
        [width, flat.length / width].map((own) =>
          tabulate(flat.length / own, (i) => flat.slice(i * own, (i + 1) * own)),
        ),
      ),
    ];
    const tried = tables
      .flatMap((rows) => (rows.length > 1 ? [rows, transpose(squaredOff(rows))] : [rows]))
      .map((lists) => lists.filter((list) => reachOf(list) > 0))
      .filter(
        (lists) =>
          lists.length > 0 && lists.length <= MOST_ROWS && lists.every((list) => reachOf(list) <= this.stages.size + 1),
      );
    const matches = tried.flatMap((lists) => {
      const sound = lists.map((list) => this.matchOf(piece, list));
      // Sound rows vouch for the others of their table.
      const support =
        lists.length > 1 ? Math.min(2, total(sound.map((match) => Math.max(0, (match?.evidence ?? 0) - 1)))) : 0;
      const all = lists.map((list, k) => this.mendedMatch(piece, list, sound[k], support, isUnchecked) ?? sound[k]);
      const evidence = all.map((match) => (match?.evidence ?? -Infinity) + (lists.length > 1 ? support / 2 : 0));
      // A second list of nodes must be whole and sound.
      const isFirst = ({ role, mending, slots }: Match) =>
        !(role in this.stages.implied(AS_WRITTEN)) ||
        (lists.length < 3 && (!this.hasRole(role) || (!mending && reachOf(slots) > size - 3)));
      return evidence.every((own) => own >= LEAST_EVIDENCE) &&
        total(evidence) >=
          LEAST_EVIDENCE + doubt * (all.some((match) => match!.mending && !match!.mending.slip) ? 2 : 1) &&
        all.every((match) => isFirst(match!)) &&
        all.filter((match) => match!.mending).length <= 1
        ? [all as Match[]]
        : [];
    });
    const [best] = sortedBy(matches, (all) => -total(all.map(({ evidence }) => evidence)));
    if (!best) return false;
    const { pieces, conditions, mendings, assumptions } = this.reading;
    // The first row of an interpolant sums to 1, and the others to 0.
    const isInterpolant = best.some(({ role }) => role === "interpolant") && best.length > 2;
    this.found.push(...best.map((match) => (isInterpolant ? { ...match, role: "interpolant" } : match)));
    pieces.push(piece);
    conditions.push(...best.map((match) => match.conditions));
    mendings.push(...best.flatMap(({ mending }) => mending ?? []));
    if (piece.origin === "data") assumptions.push(`${shownName(piece)} ${DESCRIPTIONS[best.at(-1)!.role]}`);
    return true;
  }

  /** The rows of weights that differ from `b`. */
  otherWeights(b: readonly Slot[]): Companion[] {
    const [own, valueOf] = [padded(b, this.stages.size), valuation(changesOf(this.reading.mendings))];
    const differs = (slots: readonly Slot[]) =>
      padded(slots, own.length).some((slot, j) => Math.abs(valueOf(slot) - valueOf(own[j])) > 1e-7);
    const inMatrix = new Set(sourcesOf(this.stages.slots));
    // The state of a stage at the end of the step has order 1 by itself.
    const isStage = ({ order, piece, slots }: Companion) =>
      order < 2 &&
      (piece.origin === "step"
        ? slots.length > 2
        : sourcesOf(slots).length > 0 && sourcesOf(slots).every((source) => inMatrix.has(source)));
    return this.found.filter((own) => own.role === "weights" && differs(own.slots) && !isStage(own));
  }

  /** The embedded weights for `b`. The sign of a row of differences is that which gives the higher order, or else the smaller weights. */
  embedded(b: readonly Slot[], side = 0): { slots: Slot[]; piece: Piece } | undefined {
    const valueOf = valuation(changesOf(this.reading.mendings));
    const rows = this.found
      .filter((own) => own.side === side)
      .flatMap((companion) => {
        const { role, slots, piece } = companion;
        if (this.otherWeights(b).includes(companion)) return [{ slots: [...slots], piece, isWeights: true }];
        const length = Math.max(b.length, slots.length);
        const signed = (["-", "+"] as const).map((sign) =>
          padded(b, length).map((weight, j) => combined(sign, weight, slots[j] ?? ZERO_TERM)),
        );
        const bySize = sortedBy(signed, (own) => Math.round(1e9 * total(numbersOf(own).map(Math.abs))));
        return role === "difference" && piece.rows.length < 3
          ? bySize.map((own) => ({ slots: own, piece, isWeights: false }))
          : [];
      });
    const ordered = rows.map((row) => ({
      ...row,
      order: outcomeOf(rowConditions(this.stages, side, row.slots), valueOf, this.reading.tolerance).order,
    }));
    return sortedBy(
      ordered,
      ({ order, isWeights, piece }) =>
        -order - Number(isWeights) / 4 - Number(isNamedError(piece) || isNamedEmbedded(piece)) / 2,
    )[0];
  }

  /** A list that the matrix implies, with what is left out of it filled in. */
  listed(key: string, implied: readonly Term[]): Term[] | undefined {
    const { slots } = this.found.find(({ role }) => role === key) ?? {};
    return slots && implied.map((own, i) => slots[i] ?? own);
  }

  private hasRole(role: string): boolean {
    return this.given.includes(role) || this.found.some((own) => own.role === role);
  }

  private matchesOf(piece: Piece, list: readonly Slot[], changes: Changes, tolerance: number): Match[] {
    const valueOf = valuation(changes);
    return rolesOf(this.stages, list).map((role) => {
      const { met, missed, order } = outcomeOf(role.conditions, valueOf, tolerance);
      // A node that is off is a fault, and no reason to doubt the list, where the others match or its name says so.
      const isDoubtful = role.conditions.areSeparate
        ? missed > met + Number(isNamedNodes(piece))
        : met <= Number(piece.isTable && isNamedMatrix(piece));
      return {
        ...role,
        piece,
        order,
        evidence: isDoubtful
          ? -Infinity
          : Math.min(met, worthOf(list)) - missed / 2 - role.cost + hintFor(piece, role, this.stages.size),
      };
    });
  }

  private matchOf(piece: Piece, list: readonly Slot[]): Match | undefined {
    const matches = this.matchesOf(
      piece,
      list,
      changesOf(this.reading.mendings),
      Math.max(this.reading.tolerance, roundingIn(list)),
    );
    return sortedBy(matches, ({ evidence }) => -evidence)[0];
  }

  /** A match that needs one number changed, if that is clearly better than `sound`. */
  private mendedMatch(
    piece: Piece,
    list: readonly Slot[],
    sound: Match | undefined,
    support: number,
    isUnchecked: (source: Term) => boolean,
  ): Match | undefined {
    const changes = changesOf(this.reading.mendings);
    const valueOf = valuation(changes);
    const usual = Math.max(this.reading.tolerance, roundingIn(list));
    const outcome = sound && outcomeOf(sound.conditions, valueOf, usual);
    const noise = maximum(this.reading.conditions.map((own) => outcomeOf(own, valueOf, this.reading.tolerance).noise));
    // A slip in a late digit leaves a row that holds, but less well than its digits and its method do.
    const fine = Math.max(FINEST_TOLERANCE, 30 * noise, 3 * roundingIn(list));
    const isSound = sound && outcome!.missed === 0 && outcome!.met >= 4 && sound.cost < 2;
    if (isSound && outcome!.noise <= fine) return undefined;
    const tolerance = isSound ? fine : usual;
    // A number that is written far from both is another method's.
    const isNearby = ({ spot }: Term) =>
      [piece, this.reading.pieces[0]].some(
        ({ line, lastLine }) => spot!.line > line - FARTHEST_SOURCE && spot!.line <= lastLine + FARTHEST_SOURCE,
      );
    const own = sourcesOf([...list, ...this.stages.slots]).filter(
      (source) => isUnchecked(source) && (piece.origin === "step" || isNearby(source)),
    );
    if (own.length === 0 || reachOf(list) < 2) return undefined;
    const roles = isSound
      ? [sound]
      : sortedBy(
          rolesOf(this.stages, list),
          (role) => role.cost / 2 - hintFor(piece, role, this.stages.size) - closenessOf(role.conditions, valueOf),
        )
          .filter((role) => role.cost < 2)
          .slice(0, MOST_MENDED_ROLES);
    const matches = roles.flatMap((role): Match[] => {
      const mending = mend([role.conditions], changes, tolerance, own);
      if (!mending) return [];
      const after = valuation(new Map(changes).set(mending.source, mending.value));
      const { met, missed, order } = outcomeOf(role.conditions, after, tolerance);
      const hint = hintFor(piece, role, this.stages.size);
      const evidence = Math.min(met, worthOf(list, after), worthOf(list)) - role.cost + hint - costOf(mending);
      const isEnough =
        missed === 0 &&
        (mending.source.value * mending.value !== 0 || (hint > 1 && !piece.isTable)) &&
        (met > 2 || (this.stages.size <= 5 && !piece.isTable) || support > 0 || mending.isSure) &&
        evidence + support + Number(piece.scope === this.reading.pieces[0].scope && role.role === "c") / 2 >=
          LEAST_MENDED_EVIDENCE &&
        (mending.slip || !isSound || mending.spare > 3);
      return isEnough ? [{ ...role, piece, order, mending, evidence }] : [];
    });
    const [best] = sortedBy(matches, ({ evidence }) => -evidence);
    const isBetter =
      best &&
      (isSound || !sound || best.evidence > sound.evidence || (best.role === sound.role && outcome!.missed > 0));
    return isBetter ? best : undefined;
  }
}

const squaredOff = (rows: Piece["rows"]) =>
  rows.map((row) => tabulate(maximum(rows.map(({ length }) => length)), (j) => row[j]));
