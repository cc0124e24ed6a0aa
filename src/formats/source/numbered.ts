// Constants and lists whose indices stand in their names, such as a21, b_3 and row4.
import { sortedBy } from "../../common/arrays.js";
import { cached } from "../../common/lazy.js";
import { limits } from "../../common/limits.js";
import { byPowers, type Piece, pieceOf, slotsFor } from "./piece.js";
import { type Binding, Scope } from "./scope.js";
import { Term, termsIn } from "./terms.js";
import { isMatrix, List, type Value } from "./values.js";

interface Member {
  readonly digits: string;
  readonly value: Value;
  readonly line: number;
}

const NUMBERED = /^(.*?[^\d_]|)_*(\d+(?:_\d+)?)(\D*)$/u;
/** A wider gap parts a list such as c2, c3, c4 from a matrix c21, c31 of the same letter. */
const WIDEST_GAP = 8;

/** By scope and stem. Where a name is set anew, another family begins. */
function familiesIn(bindings: readonly Binding[]): { name: string; scope: Scope; members: Member[] }[] {
  const families: ReturnType<typeof familiesIn> = [];
  const latest = new Map<Scope, Map<string, Member[]>>();
  for (const { name, value, scope, line } of bindings) {
    const [, stem, digits, suffix] = (!/[[@]/.test(name) && NUMBERED.exec(name)) || [];
    if (!stem || digits.length > 5 || suffix.includes(".")) continue;
    const own = cached(latest, scope, () => new Map<string, Member[]>());
    const key = `${stem} ${suffix}`;
    const earlier = own.get(key)?.findIndex((member) => member.digits === digits) ?? -1;
    const old = own.get(key)?.[earlier]?.value;
    // A declaration, a zero to begin with, and a value that builds on the old one are not another method.
    const isUpdate =
      earlier >= 0 &&
      (!(old instanceof Term || old instanceof List) ||
        (old instanceof Term && (old.value === 0 || (value instanceof Term && termsIn([value]).includes(old)))));
    if (isUpdate) own.get(key)!.splice(earlier, 1);
    else if (earlier >= 0 || !own.has(key))
      families.push({ name: stem + suffix, scope, members: own.set(key, []).get(key)! });
    own.get(key)!.push({ digits, value, line });
  }
  return families;
}

/** a21 is row 2, column 1; a109 is row 10, column 9; and among few rows, d410 is row 4, column 10. */
function indicesIn(digits: string, hasManyRows: boolean): number[] {
  const cut = digits.length === 3 && !hasManyRows ? 1 : Math.ceil(digits.length / 2);
  return (digits.includes("_") ? digits.split("_") : [digits.slice(0, cut), digits.slice(cut)]).map(Number);
}

function tableOf(members: readonly Member[]): Value[][] {
  const hasManyRows =
    members.some(({ digits }) => /^(?:[89]\d|0\d\d)$/.test(digits)) || members.every(({ digits }) => digits.length > 2);
  const indices = members.map(({ digits }) => indicesIn(digits, hasManyRows));
  const base = indices.flat().includes(0) ? 0 : 1;
  const rows: Value[][] = [];
  indices.forEach(
    ([i, j], k) =>
      void (i <= limits.stages && j <= limits.stages && ((rows[i - base] ??= [])[j - base] = members[k].value)),
  );
  // Such as gamma222 and gamma233 are named after their methods.
  return rows.length > 2 * rows.filter(Boolean).length + 4 ? [] : Array.from(rows, (row = []) => row);
}

export function numberedPieces(bindings: readonly Binding[]): Piece[] {
  return familiesIn(bindings).flatMap(({ name, scope, members }) => {
    const piece = (
      given: readonly (readonly Value[])[],
      isTable: boolean,
      from: readonly Member[],
      isSparse = true,
    ): Piece[] => {
      const [line, powers] = [from[0].line, isTable ? undefined : byPowers(given[0])];
      const rows = powers ?? slotsFor(given, line);
      return rows
        ? [
            pieceOf(
              { name, scope, rows, isTable: isTable || powers !== undefined, isSparse, lastLine: from.at(-1)!.line },
              line,
            ),
          ]
        : [];
    };
    const lists = members.filter(({ value }) => value instanceof List && !isMatrix(value));
    // A helper such as s3 = sqrt(3) is no entry.
    const scalars = members.filter(
      ({ value, digits }) =>
        !(value instanceof List) &&
        !(
          value instanceof Term &&
          /^\w*(?:s|sq|r|rt|root)$/i.test(name) &&
          Number(digits) > 1 &&
          Math.abs(value.value ** 2 - Number(digits)) < 1e-9
        ),
    );
    const ordered = sortedBy(
      scalars.filter(({ digits }) => !digits.includes("_")),
      ({ digits }) => Number(digits),
    );
    const gap = ordered.findIndex(({ digits }, k) => Number(digits) - Number(ordered[k - 1]?.digits ?? 0) > WIDEST_GAP);
    const listed = ordered.slice(0, gap < 0 ? undefined : gap).filter(({ digits }) => digits.length < 3);
    const isList = listed.some(({ digits }) => digits.length === 1);
    const tabled = scalars.filter((member) => member.digits.length > 1 && !(isList && listed.includes(member)));

    const entries: Value[] = [];
    for (const { digits, value } of listed) entries[Number(digits) - Number(Number(listed[0].digits) > 0)] = value;
    const rows = sortedBy(lists, ({ digits }) => parseInt(digits)).map(({ value }) => {
      const { items, isSparse } = value as List;
      return isSparse && !(0 in items) ? items.slice(1) : items;
    });
    const startsWithScalar = scalars.length === 1 && rows[0]?.length === 2;
    return [
      ...(listed.length > 0
        ? piece(
            [entries],
            false,
            sortedBy(listed, ({ line }) => line),
          )
        : []),
      ...(tabled.length > 0 && !startsWithScalar ? piece(tableOf(tabled), true, tabled) : []),
      ...(startsWithScalar
        ? piece([[scalars[0].value], ...rows], true, members, false)
        : rows.length > 1 || rows[0]?.length === 1
          ? piece(rows, true, lists, false)
          : []),
    ];
  });
}
