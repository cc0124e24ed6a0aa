// The order that a file states for a method: in its name, in a constant beside it, or in a comment. Such statements often
// name several orders, of a pair or of an interpolant, so only the least of them is held against the method.
import { maximum, sortedBy } from "../common/arrays.js";
import { lastPart } from "../formats/source/references.js";
import type { Constants } from "../formats/source/extract.js";
import { wholeOf } from "../formats/source/values.js";
import { wordsIn } from "./names.js";
import type { Reading } from "./reading.js";
import { commentsAbove } from "./surroundings.js";

export interface Stated {
  /** What the file calls it. */
  readonly name: string | undefined;
  readonly claim?: {
    readonly order: number;
    readonly where: string;
    readonly isFromName?: boolean;
    readonly isConstant?: boolean;
  };
}

const ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"];
const CARDINALS = ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"];
/** Orders of other things. */
const OTHER_ORDER =
  /(?:stage|linear|derivative of|equations? of|error of|local)[ -]order\W+\w+|\w+[ -]order(?: \w+){0,2}? (?:odes?|differential|equations?|systems?|derivatives?|problems?|initial)\b/g;
const ORDER = new RegExp(
  `\\b(\\d{1,2})(?:st|nd|rd|th)\\b|\\b(${ORDINALS.join("|")})(?=[ -]*(?:order|and|\\(|/))|\\borders?(?: of| is|:)? *=? *\\(?(\\d{1,2}|${CARDINALS.join("|")})\\b(?![./]\\d)|\\b(\\d) ?\\((\\d)\\)`,
  "g",
);
const NUMBERED_NAME =
  /^(?:[a-z]{0,5}rk[a-z]{0,3}|heun|kutta|ralston|dopri|dp|tsit\w*|vern\w*|bs|ros|rodas|kencarp|kvaerno|ruth|yoshida|nystrom|fehlberg|merson|order|ode)$/;
const ORDER_CONSTANT = /^(?:_?(?:method_?|m_)?order(?:_?value)?_?|.*\.[pq])$/i;

function ordersIn(comment: string): number[] {
  const text = comment
    .toLowerCase()
    // The head of a table does not run on into its first row.
    .replace(/order\s*\n(?=\W*\d)/g, "order; ")
    .replace(/\s*\n\W*/g, " ")
    .replace(OTHER_ORDER, "");
  if (!/order/.test(text) || /linear/.test(text)) return [];
  const numberOf = (word: string) => Math.max(ORDINALS.indexOf(word), CARDINALS.indexOf(word)) + 1 || Number(word);
  return [...text.matchAll(ORDER)]
    .flatMap((match) => match.slice(1).filter(Boolean).map(numberOf))
    .filter((order) => order > 0);
}

function ordersInName(name: string): number[] {
  const words = wordsIn(name);
  const start = words.findIndex((word, k) => NUMBERED_NAME.test(word) && /^\d/.test(words[k + 1] ?? ""));
  return start < 0
    ? []
    : words
        .slice(start + 1)
        .flatMap((word) => word.match(/10|[1-9]/g) ?? [])
        .map(Number);
}

export const linesOfReading = ({ pieces }: Reading) => [
  Math.min(...pieces.map(({ line }) => line)),
  Math.max(...pieces.map(({ lastLine }) => lastLine)),
];

export function statedFor(reading: Reading, all: readonly Reading[], { comments, scalars }: Constants): Stated {
  const [anchor] = reading.pieces;
  const others = all.filter((other) => other !== reading);
  // What a function or a class says is about this method only if it holds no other.
  const own = anchor.scope.chain.filter((scope) => !others.some(({ pieces }) => pieces[0].scope.chain.includes(scope)));
  const names = [...own.map(({ name }) => name).filter(Boolean), ...(anchor.origin === "data" ? [anchor.name] : [])];
  const name =
    names.find((one) => ordersInName(one).length > 0) ??
    own.find(
      (scope) =>
        scope.name &&
        /unit|group/.test(scope.kind) &&
        reading.pieces.slice(0, 2).every((piece) => piece.isAlias || piece.scope.chain.includes(scope)),
    )?.name ??
    (wordsIn(anchor.name).length > 1 && anchor.origin === "data" ? anchor.name : undefined);
  if (reading.order !== undefined) return { name, claim: { order: reading.order, where: "its form" } };

  const [first, last] = [anchor.line, anchor.lastLine];
  const previous = maximum(others.map(({ pieces }) => pieces[0].lastLine).filter((line) => line < first));
  const home = own.find((scope) => scope.parent && scope.kind !== "loop" && scope.name);
  const start = Math.max(
    previous + 1,
    Math.min(...reading.pieces.filter(({ scope }) => scope === anchor.scope).map(({ line }) => line)),
  );
  const inside = comments.filter(
    ({ line }) =>
      line >= (home?.line ?? start) &&
      line <= Math.max(last, Math.min(home?.lastLine ?? 0, linesOfReading(reading)[1])),
  );
  const beside = [...commentsAbove(comments, home?.line ?? start), ...inside].filter(({ line }) => line > previous);
  const constants = scalars.filter(
    ({ name: key, scope, value }) =>
      own.includes(scope) &&
      ORDER_CONSTANT.test(/\.[pq]$/.test(key) ? key : lastPart(key)) &&
      wholeOf(value)! > 0 &&
      value.value < 20,
  );
  // Of p and q, one is the order and the other the embedded one.
  const constant = sortedBy(constants, ({ name: key, value }) => (/order/i.test(key) ? value.value : -value.value))[0];
  const stated = [
    {
      orders: constant ? [constant.value.value] : [],
      where: `${constant?.name} on line ${constant?.line}`,
      isConstant: true,
    },
    {
      orders: ordersIn(beside.map(({ text }) => text).join("\n")),
      where: `the comment on line ${beside.find(({ text }) => /order/i.test(text))?.line}`,
    },
    { orders: ordersInName(name ?? ""), where: `the name ${name}`, isFromName: true },
  ].flatMap(({ orders, ...rest }) => (orders.length > 0 ? [{ order: Math.min(...orders), ...rest }] : []));
  return { name, claim: sortedBy(stated, ({ order }) => -order)[0] };
}
