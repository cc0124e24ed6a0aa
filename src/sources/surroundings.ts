// Which pieces of a file may belong together.
import { sortedBy, total } from "../common/arrays.js";
import { cached, lazy } from "../common/lazy.js";
import type { Scope } from "../formats/source/scope.js";
import type { Constants } from "../formats/source/extract.js";
import { slotsOf, type Piece } from "../formats/source/piece.js";
import type { Comment } from "../formats/source/tokens.js";
import type { Surroundings } from "./reading.js";
import { sourcesOf } from "../formats/source/terms.js";
import { INTEGRATOR_WORDS, SPLITTING_WORDS } from "./names.js";

const MOST_NEIGHBOURS = 16;
/** Pieces are compared only with so many before and after them, so that the work grows in step with the file. */
const WINDOW = 60;
export const FARTHEST = 8;

const ROLE_WORD =
  /^(?:.|[a-z]?\d*|alpha|beta|gamma|delta|hat|bhat|star|err|error|nodes?|weights?|matrix|get|coeff?s?|coefficients|sol|lower)$/;

const ownerOf = ({ name }: Pick<Piece, "name">) => name.slice(0, name.lastIndexOf(".") + 1);

const marks = new WeakMap<Piece, string>();
const markOf = (piece: Piece) => marks.get(piece) ?? marks.set(piece, markIn(piece)).get(piece)!;

/** What is left of a name without its role, such as rk4 in rk4_b. */
function markIn(piece: Piece): string {
  const [{ name }, owner] = [piece, ownerOf(piece)];
  return (
    owner +
    name
      .slice(owner.length)
      .toLowerCase()
      .split("_")
      .map((part) => part.replace(/^[abce](?=\d)|(?<=\d)[abce]$/, ""))
      .filter((part) => !ROLE_WORD.test(part) || /^\d\d/.test(part))
      .join()
  );
}

export function distanceBetween(a: Piece, b: Piece): number {
  const [first, second] = [a.scope.chain, b.scope.chain];
  const apart = [
    ...first.filter((scope) => !second.includes(scope)),
    ...second.filter((scope) => !first.includes(scope)),
  ];
  const lines = Math.max(0, a.line - b.lastLine, b.line - a.lastLine);
  const isNested = first.includes(b.scope) || second.includes(a.scope);
  return (
    total(apart.map(({ kind }) => (kind === "loop" ? 0 : 1))) +
    (isNested ? 0 : 1.5) +
    Math.log2(1 + lines) / 3 +
    (a.name === b.name || markOf(a) === markOf(b)
      ? 0
      : ownerOf(a) === ownerOf(b) && ![a, b].every((own) => /\d\d/.test(markOf(own)))
        ? 0.5
        : 3)
  );
}

/** The run of comments that ends just above a line. */
export function commentsAbove(comments: readonly Comment[], line: number): Comment[] {
  const found: Comment[] = [];
  for (
    let k = comments.findLastIndex(({ lastLine }) => lastLine < line), next = line;
    k >= 0 && comments[k].lastLine >= next - 3;
    k--
  ) {
    found.unshift(comments[k]);
    next = comments[k].line;
  }
  return found;
}

/** The pieces of one function, record or branch. Where a name is set anew, another passage begins. */
function passagesOf(pieces: readonly Piece[]): Map<Piece, Piece[]> {
  const latest = new Map<Scope, Piece[]>();
  return new Map(
    pieces.map((piece) => {
      const home = piece.scope.chain.find(({ kind }) => kind !== "loop")!;
      const isAgain = latest.get(home)?.some((other) => isNamesake(other, piece));
      if (isAgain ?? true) latest.set(home, []);
      latest.get(home)!.push(piece);
      return [piece, latest.get(home)!];
    }),
  );
}

const isNamesake = (a: Piece, b: Piece) =>
  a.name !== "" &&
  a.name === b.name &&
  !(a.isSparse && b.isSparse && a.isTable !== b.isTable) &&
  a.isSparse === b.isSparse;
const mayBeWhole = (passage: readonly Piece[]) =>
  passage.length > 2 || (passage.length === 2 && passage.some(({ isTable }) => isTable));

/** What is known of a file beyond its constants. */
export interface Setting {
  /** Whether the user takes it to hold a method, so that less evidence will do. */
  readonly isAsked: boolean;
  readonly text: string;
  readonly file: string;
}

/** A word on integrators vouches for so many lines around it. */
const REACH_OF_WORDS = 150;

export function surroundingsOf(constants: Constants, { isAsked, text, file }: Setting): Surroundings {
  const { pieces, comments } = constants;
  const data = pieces.filter(({ origin }) => origin === "data");
  const fileName = `${file.split(/[/\\]/).at(-1)} `;
  const isAbout =
    isAsked ||
    [INTEGRATOR_WORDS, SPLITTING_WORDS, /tableau|(?<![a-z])(?:odes?|ivp|rk)(?![a-z])/i].some((words) =>
      words.test(fileName),
    );
  const mentions = lazy(() => text.split("\n").flatMap((line, k) => (INTEGRATOR_WORDS.test(line) ? k + 1 : [])));
  const neighbours = new Map<Piece, Piece[]>();
  const passages = passagesOf(data);
  /** Whether `other` stands with a method of its own. */
  function isForeign(piece: Piece, other: Piece): boolean {
    const [own, theirs] = [passages.get(piece) ?? [piece], passages.get(other)!];
    if (own === theirs) return false;
    if (piece.origin !== "data") {
      const used = new Set(sourcesOf(slotsOf(piece)));
      return (
        !piece.scope.chain.includes(other.scope) &&
        other.scope.unit !== piece.scope.unit &&
        !theirs.some((one) => sourcesOf(slotsOf(one)).some((source) => used.has(source)))
      );
    }
    const hasNamesake = (one: Piece) => own.some((mine) => isNamesake(mine, one));
    // What was set above, and not again, is still in force.
    if (piece.scope.chain.includes(other.scope))
      return (
        hasNamesake(other) ||
        (other.line > piece.line && theirs.some((one) => hasNamesake(one) && (one.isTable || !piece.isTable)))
      );
    return (
      theirs.some(hasNamesake) || (mayBeWhole(own) && mayBeWhole(theirs) && !other.scope.chain.includes(piece.scope))
    );
  }
  function near(piece: Piece): Piece[] {
    const place = data.findLastIndex(({ line }) => line <= piece.line);
    const others = data
      .slice(Math.max(0, place - WINDOW), place + WINDOW)
      .filter((other) => other !== piece && !isForeign(piece, other));
    const distances = new Map(others.map((other) => [other, distanceBetween(piece, other)]));
    return sortedBy(
      others.filter((other) => distances.get(other)! <= FARTHEST),
      (other) => distances.get(other)!,
    ).slice(0, MOST_NEIGHBOURS);
  }
  function wordsAround({ name, scope, line, lastLine, words: own = "" }: Piece): string {
    const { chain, unit } = scope;
    const inside = comments.filter(
      (comment) => comment.line >= (unit.parent ? Math.max(unit.line, line - 40) : line) && comment.line <= lastLine,
    );
    const beside = [...commentsAbove(comments, line), ...commentsAbove(comments, unit.line), ...inside];
    return [name, own, ...chain.map((outer) => outer.name), fileName, ...beside.map(({ text }) => text)].join(" ");
  }
  const words = new Map<Piece, string>();
  return {
    ...constants,
    isAsked,
    expects: ({ line, lastLine }) =>
      isAbout || mentions().some((own) => own > line - REACH_OF_WORDS && own < lastLine + REACH_OF_WORDS),
    near: (piece) => cached(neighbours, piece, () => near(piece)),
    doubt(piece, other) {
      if (other.origin !== "data" || other.isAlias) return 0;
      const isApart =
        piece.scope === other.scope &&
        passages.has(piece) &&
        passages.has(other) &&
        passages.get(piece) !== passages.get(other);
      return (
        Math.min(4, Math.max(0, distanceBetween(piece, other) - 2.5)) +
        2 * Number(isApart || (passages.has(other) && isForeign(piece, other))) +
        Number(piece.origin === "step")
      );
    },
    speaksOf: (piece, pattern) => pattern.test(cached(words, piece, () => wordsAround(piece))),
  };
}
