// Which pieces of a file may belong together.
import { basename } from "node:path";
import { sortedBy, total } from "../common/arrays.js";
import { cached } from "../common/lazy.js";
import type { Constants } from "../formats/source/extract.js";
import type { Piece } from "../formats/source/piece.js";
import type { Comment } from "../formats/source/tokens.js";
import type { Surroundings } from "./reading.js";

const MOST_NEIGHBOURS = 16;
/** Pieces are compared only with so many before and after them, so that the work grows in step with the file. */
const WINDOW = 60;
export const FARTHEST = 8;

const ROLE_WORD =
  /^(?:.|[a-z]?\d*|alpha|beta|gamma|delta|hat|bhat|star|err|error|nodes?|weights?|matrix|get|coeff?s?|coefficients|sol|lower)$/;

/** What is left of a name without its role, such as rk4 in rk4_b. */
function markOf({ name }: Piece): string {
  const owner = name.slice(0, name.lastIndexOf(".") + 1);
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
    Number(markOf(a) !== markOf(b)) / 2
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

export function surroundingsOf(constants: Constants, isExpected: boolean, file: string): Surroundings {
  const { pieces, comments } = constants;
  const data = pieces.filter(({ origin }) => origin === "data");
  const neighbours = new Map<Piece, Piece[]>();
  function near(piece: Piece): Piece[] {
    const place = data.findLastIndex(({ line }) => line <= piece.line);
    const others = data.slice(Math.max(0, place - WINDOW), place + WINDOW).filter((other) => other !== piece);
    const distances = new Map(others.map((other) => [other, distanceBetween(piece, other)]));
    return sortedBy(
      others.filter((other) => distances.get(other)! <= FARTHEST),
      (other) => distances.get(other)!,
    ).slice(0, MOST_NEIGHBOURS);
  }
  return {
    ...constants,
    isExpected,
    near: (piece) => cached(neighbours, piece, () => near(piece)),
    wordsAround({ name, scope, line, lastLine }) {
      const { chain, unit } = scope;
      const inside = comments.filter(
        (comment) => comment.line >= (unit.parent ? Math.max(unit.line, line - 40) : line) && comment.line <= lastLine,
      );
      const beside = [...commentsAbove(comments, line), ...commentsAbove(comments, unit.line), ...inside];
      return [name, ...chain.map((own) => own.name), basename(file), ...beside.map(({ text }) => text)].join(" ");
    },
  };
}
