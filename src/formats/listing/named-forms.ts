// Lists that are no Butcher tableau, known by their usual names together with their shapes. Each becomes a method file.
import { InputError, unlessUnusable } from "../../common/errors.js";
import { listed } from "../../common/words.js";
import { piecesIn } from "./assignments.js";
import { symbolKey, type Numbers } from "./numbers.js";
import { scanListing } from "./scan.js";
import type { Cell, Table, Vector } from "./types.js";
import { type Pieces } from "./types.js";

export interface NamedForm {
  /** As JSON would hold it. */
  readonly file: object;
  readonly description: string;
}

/** No method in one of these forms comes near this, and a longer text need not be scanned twice. */
const LONGEST_TEXT = 200_000;

export function namedForm(text: string): NamedForm | undefined {
  // What cannot be scanned is left to the other readers, to read or to refuse.
  const scanned =
    text.length <= LONGEST_TEXT &&
    unlessUnusable(() => {
      const { assignments, numbers } = scanListing(text);
      return { pieces: piecesIn(assignments, numbers), numbers };
    });
  if (!scanned) return undefined;
  const unused = new Set<Table | Vector>([...scanned.pieces.tables, ...scanned.pieces.vectors]);
  const form = formOf(scanned.pieces, scanned.numbers, unused);
  const names = [...new Set([...unused].map(({ name }) => name))];
  return (
    form && {
      ...form,
      description: `${form.description}${names.length > 0 ? `; ${listed(names)} ${names.length > 1 ? "are" : "is"} not used` : ""}`,
    }
  );
}

/** Takes the pieces that it uses out of `unused`. */
function formOf(
  { vectors, tables: given }: Pieces,
  numbers: Numbers,
  unused: Set<Table | Vector>,
): NamedForm | undefined {
  const tables = given.filter(({ rows }) => rows.some(({ length }) => length > 1));
  const texts = (cells: readonly Cell[]) => Array.from(cells, (cell) => (cell ? numbers.expand(cell.text) : "0"));
  function rowsOf(table: Table): string[][] {
    unused.delete(table);
    return table.rows.map(texts);
  }
  function list(vector: Vector): string[] {
    // A column is both a list and a table.
    for (const piece of unused)
      if (piece.name === vector.name && !tables.includes(piece as Table)) unused.delete(piece);
    return texts(vector.cells);
  }
  const isZero = (cell: Cell) => numbers.value(cell) === 0;
  const named = <T extends Table | Vector>(pieces: readonly T[], pattern: RegExp) =>
    pieces.find(({ name }) => pattern.test(symbolKey(name)));

  function optional(name: string, { cells }: Vector): string[] | undefined {
    const found = vectors.find((vector) => symbolKey(vector.name) === name && vector.cells.length === cells.length);
    return found && list(found);
  }

  const [alpha, beta] = [/^(?:alpha|al)$/, /^(?:beta|be)$/].map((name) => named(tables, name));
  if (alpha && beta) {
    const [shares, slopes] = [alpha, beta].map((table) => rowsOf(table).slice(Number(alpha.rows[0].every(isZero))));
    return {
      file: { shuOsher: { alpha: shares, beta: slopes } },
      description: "alpha and beta are those of Shu and Osher's form",
    };
  }

  const [A, C, Gamma] = [/^(?:a|alpha)$/, /^c$/, /^(?:g|gam|gamma)$/].map((name) => named(tables, name));
  const [m, mHat] = [/^m$/, /^mhat$/].map((name) => named(vectors, name));
  if (A && C && m && numbers.isNumber("gamma")) {
    const file = {
      gamma: numbers.expand("gamma"),
      A: rowsOf(A),
      C: rowsOf(C),
      m: list(m),
      mHat: mHat && list(mHat),
      c: optional("c", m),
      d: optional("d", m),
    };
    return { file, description: `${A.name}, ${C.name}, ${m.name} and gamma are those of a Rosenbrock method` };
  }
  if (A && Gamma && numbers.isNumber("gamma"))
    throw new InputError(
      `with ${Gamma.name} this is a Rosenbrock method in its original form. It is read in the form with A, C and m: see \`derive rodas-4 --json\``,
    );

  const hasDiagonal = ({ rows }: Table) => rows.some((row, i) => !isZero(row[i]));
  const weightsOf = ({ name }: Table) =>
    vectors.find((vector) => /^a/i.test(name) && symbolKey(vector.name) === `b${symbolKey(name).slice(1)}`);
  const pair = [tables.find((table) => !hasDiagonal(table)), tables.find(hasDiagonal)];
  if (
    tables.length === 2 &&
    pair.every(
      (table) =>
        table && weightsOf(table)?.cells.length === pair[0]!.rows.length && table.rows.length === pair[0]!.rows.length,
    )
  ) {
    const parts = pair.map((table) => {
      const [b, suffix] = [weightsOf(table!)!, symbolKey(table!.name).slice(1)];
      return { A: rowsOf(table!), b: list(b), c: optional(`c${suffix}`, b) ?? optional("c", b) };
    });
    return {
      file: { parts },
      description: `${pair[0]!.name} and ${pair[1]!.name} are the explicit and the implicit part of an additive method; --reading 1 takes one alone`,
    };
  }

  const lists = (...names: RegExp[]) => {
    const found = names.map((name) => named(vectors, name));
    const fits =
      tables.length === 0 &&
      found.every((own) => own && own.cells.length > 1 && own.cells.length === found[0]!.cells.length);
    return fits ? (found as Vector[]) : [];
  };
  const [rho, sigma] = lists(/^alpha$/, /^beta$/);
  if (rho && vectors.length === 2)
    return {
      file: { alpha: list(rho), beta: list(sigma) },
      description: "alpha and beta are those of a multistep method, oldest first",
    };
  const [, nodes] = lists(/^(?:\w*\d|rk|ls)?b$/, /^(?:\w*\d|rk|ls)?c$/) as (Vector | undefined)[];
  const [kept, added] = lists(/^(?:\w*\d|rk|ls)?a$/, /^(?:\w*\d|rk|ls)?b$/);
  if (kept && isZero(kept.cells[0]) && numbers.value(kept.cells[1]) < 0)
    return {
      file: { williamson: { A: list(kept), B: list(added) }, c: nodes && list(nodes) },
      description: `${kept.name} and ${added.name} are those of Williamson's form`,
    };
  if (lists(/^c$/, /^d$/).length === vectors.length && vectors.length > 0)
    throw new InputError(
      "c and d look like the drifts and kicks of a splitting method, which is read from JSON: see `derive stormer-verlet --json`",
    );
  return undefined;
}
