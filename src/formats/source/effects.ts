// Calls that leave their result in an argument or in their receiver.
import { assign } from "./assignments.js";
import { Folder } from "./expression.js";
import { type Context, lastPart, type Reference, symbolFor } from "./references.js";
import { type Scope, STEP_NAME } from "./scope.js";
import { ONE_TERM, Term, ZERO_TERM } from "./terms.js";
import { isGroup, isSign, isWord, splitAtCommas, type Token } from "./tokens.js";
import { arithmetic, flattened, isMatrix, isSeveral, List, Sum, type Value, wholeOf } from "./values.js";

/** The names that a derivative usually has. */
const SLOPE_NAME = /^_?(?:m_)?(?:a?k|f|d(?![tx]$)[a-z]|rhs|slope|deriv)|(?:dot|prime|yp)\w?$/i;
const SETTER = /set(?:_?(?:entry|value|element|at|index))?$|^put$/i;
const COMBINER = /^add(?:_?scaled\w*)?$|axpb?y!?$|linear_?sum$|lin_?comb$/i;

/** Nothing, unless the tokens only name a place. */
function placeIn(tokens: readonly Token[], scope: Scope, context: Context): Reference | undefined {
  const rest = tokens.filter(
    (token, k) => !isSign(token, "&") && !isWord(token, /^mut$/) && !(k === 0 && isSign(token, "*")),
  );
  const folder = new Folder(rest, scope, context);
  const reference = rest[0]?.kind === "name" ? folder.reference() : undefined;
  return !folder.next || isSign(folder.next, ".") ? reference : undefined;
}

/** As f(t, y, k) does. `group` holds the arguments, and `result` is the symbol of the call. */
export function fillArgument(group: Token, result: Value, scope: Scope, context: Context): void {
  const parts = splitAtCommas(group.items);
  const places = parts.flatMap((own) => placeIn(own, scope, context) ?? []);
  const isSlope = ({ name }: Reference) =>
    name.split(".").some((part) => SLOPE_NAME.test(part)) && !/^f(?:cn|unc?\w*)?$/.test(name);
  const folder = new Folder([], scope, context);
  const isState = (place: Reference) => isSeveral(folder.read(place));
  // Failing a name, the slope follows the state, which is the last argument to be computed.
  const filled =
    places.find((place) => isSlope(place) && !isState(place)) ??
    (places.some(isState) ? places.at(places.findLastIndex(isState) + 1) : undefined) ??
    places.at(-1);
  const isConstant = filled && flattened(folder.read(filled)).some((own) => own instanceof Term && own.value !== 0);
  if (filled && parts.length > 1 && !STEP_NAME.test(filled.name) && !isConstant)
    scope.bind(symbolFor(filled), result, group.line);
}

/** `set(A, i, j, x)`. */
function setEntry([list, ...rest]: readonly Token[][], scope: Scope, context: Context): boolean {
  const folder = new Folder([], scope, context);
  const indices = rest.slice(0, -1).map((own) => wholeOf(folder.whole(own)));
  const { name } = placeIn(list, scope, context) ?? {};
  if (!name || indices.length === 0 || indices.includes(undefined)) return false;
  const [old, value] = [scope.lookUp(name), rest.at(-1)!];
  // The sizes in the call that made it are no entries.
  if (old instanceof List && !old.isSparse && isMatrix(old) !== indices.length > 1)
    scope.bind(name, new List([], true), value[0].line);
  const subscripts = indices.map((index) => ({ kind: "index", index: index! }) as const);
  assign(
    scope,
    { name, subscripts },
    folder.whole(value),
    `${name}(${indices.join()})`,
    value[0],
    context.language.base,
  );
  return true;
}

const isScalar = (value: Value) =>
  value instanceof Term ||
  (value instanceof Sum &&
    value.monomials.every(({ powers }) => [...powers.keys()].every((symbol) => STEP_NAME.test(lastPart(symbol)))));

/** `add(x, a, k, y)` and `axpy(a, k, y)`. Each scalar multiplies the vector after it. Of two vectors, one is added to. */
function combine(parts: readonly Token[][], scope: Scope, context: Context): boolean {
  const values = parts.map((own) => new Folder([], scope, context).whole(own));
  const vectors = values.flatMap((value, k) => (isScalar(value) ? [] : k));
  const areAllScaled = values.length === 2 * vectors.length && vectors[0] === 1;
  const addsOn = vectors.length === 2 || areAllScaled;
  const target = addsOn && (vectors[0] === 0 || vectors.length > 2) ? vectors[0] : vectors.at(-1)!;
  const place = vectors.length > 1 && placeIn(parts[target], scope, context);
  if (!place) return false;
  const scaled = (k: number) => arithmetic("*", k > 0 && isScalar(values[k - 1]) ? values[k - 1] : ONE_TERM, values[k]);
  const sum = vectors
    .filter((k) => addsOn || k !== target)
    .reduce((all: Value, k) => arithmetic("+", all, scaled(k)), ZERO_TERM);
  scope.bind(symbolFor(place), sum, parts[target][0].line);
  return true;
}

/** A state that is built up entry by entry is what each entry is. */
function appended([list, item]: readonly Token[][], scope: Scope, context: Context): boolean {
  const [place, value] = [placeIn(list, scope, context), new Folder([], scope, context).whole(item)];
  if (place && isSeveral(value)) scope.bind(symbolFor(place), value, item[0].line);
  return true;
}

/** Whether the statement is a call whose effect is known. That effect is then recorded. */
export function changedByCall(tokens: readonly Token[], scope: Scope, context: Context): boolean {
  const [callee, group] = tokens.slice(-2);
  if (callee?.kind !== "name" || !isGroup(group, "(") || group.items.length === 0 || isWord(tokens[0], /^return$/))
    return false;
  const isMethod = tokens.length > 3 && isSign(tokens.at(-3), ".", "->", "%");
  const parts = [...(isMethod ? [tokens.slice(0, -3)] : []), ...splitAtCommas(group.items)];
  if (parts.length < 2) return false;
  if (isMethod && /^(?:push|push_back|append)$/.test(callee.text)) return appended(parts, scope, context);
  return SETTER.test(callee.text)
    ? setEntry(parts, scope, context)
    : COMBINER.test(callee.text) && combine(parts, scope, context);
}
