// The forms in which a Runge-Kutta method is given by a few lists, each turned into its matrix.
import { maximum, tabulate } from "../common/arrays.js";
import { listed } from "../common/words.js";
import { fromShuOsher, fromWilliamson } from "../families/runge-kutta/registers.js";
import { lastPart } from "../formats/source/references.js";
import { type Piece, reachOf, valueIn } from "../formats/source/piece.js";
import { ONE_TERM, Term, terms, ZERO_TERM } from "../formats/source/terms.js";
import { rowSums, type Tableau } from "../theory/one-step/tableau.js";
import { isLower } from "./layouts.js";
import { isNamedMatrix, isNamedNodes, isNamedWeights } from "./names.js";
import { isNear, padded, shownName, squared, sumIn, type Surroundings } from "./reading.js";
import type { Skeleton } from "./skeletons.js";

const MOST_STAGES = 24;
const NEIGHBOURS = 6;

type Row = readonly Term[];

const added = (a: Row, factor: Term, b: Row) => a.map((entry, j) => terms.add(entry, terms.mul(factor, b[j])));
const unit = (size: number, k: number) => tabulate(size, (j) => (j === k ? ONE_TERM : ZERO_TERM));

function skeleton(
  { A, b }: Tableau<Term>,
  pieces: readonly Piece[],
  form: string,
  prior: number,
  shares?: readonly Term[],
): Skeleton {
  return {
    rows: A,
    weights: b,
    pieces,
    shares,
    prior,
    assumptions: [`${listed(pieces.map((piece) => shownName(piece)))} are those of ${form}`],
  };
}

const split = (rows: readonly Row[]): Tableau<Term> => ({ A: rows.slice(0, -1), b: rows.at(-1)! });

/** u ← u + h·(γᵢ·fᵢ + ζᵢ·fᵢ₋₁). */
function fromWray(gamma: Row, zeta: Row): Tableau<Term> {
  const rows = [unit(gamma.length, -1)];
  gamma.forEach((own, i) =>
    rows.push(added(added(rows[i], own, unit(gamma.length, i)), zeta[i], unit(gamma.length, i - 1))),
  );
  return split(rows);
}

/** The forms that two lists can make. The first may leave out its leading zero. */
function pairForms(first: Piece, second: Piece): Skeleton[] {
  // Lists of a fixed size are filled up with zeros.
  const spare = Math.min(...[first, second].map(({ rows: [row] }) => row.length - reachOf(row)));
  const b = padded(second.rows[0], second.rows[0].length - spare);
  const given = first.rows[0].slice(0, first.rows[0].length - spare);
  const isWhole = given.length === b.length && valueIn(given[0]) === 0;
  if (b.length < 2 || !(isWhole || given.length === b.length - 1)) return [];
  const a = padded(isWhole ? given : [undefined, ...given], b.length);
  const pieces = [first, second];
  const negatives = a.filter(({ value }) => value < 0).length;
  const naming = isNamedMatrix(first) && (isNamedWeights(second) || /beta/i.test(second.name)) ? 1 : -0.5;
  const isNodes = isNamedNodes(first) || isNamedMatrix(first);
  const below = (fill: (j: number) => Term) => ({
    A: a.map((entry, i) => tabulate(b.length, (j) => (j === i - 1 ? entry : j < i ? fill(j) : ZERO_TERM))),
    b,
  });
  return [
    ...(2 * negatives >= a.length - 1 - Number(naming > 0) && negatives > 0
      ? [
          skeleton(fromWilliamson(terms, a, b), pieces, "Williamson's form", naming),
          ...(b.length <= 5 ? [skeleton(fromWray(b, a), pieces, "Wray's form", -0.5)] : []),
        ]
      : []),
    ...(4 * negatives < b.length && naming > 0 && b.length > 2
      ? [
          {
            ...skeleton(
              fromWilliamson(terms, a.map(terms.neg), b),
              pieces,
              "Williamson's form, with the first negated",
              naming - 0.5,
            ),
            doubts: [
              `${shownName(first)} has the opposite of the usual signs, so it is right only if the step subtracts it`,
            ],
          },
        ]
      : []),
    ...(b.length > 3 && (isNear(sumIn(b), 1) || naming > 0)
      ? [
          skeleton(
            below((j) => b[j]),
            pieces,
            "van der Houwen's form with two registers",
            naming - 1,
          ),
        ]
      : []),
    // Where each stage uses only the one before, its node is its one entry.
    ...(b.length <= 4 && negatives === 0 && isNodes && (isNear(sumIn(b), 1) || isNamedWeights(second))
      ? [
          skeleton(
            below(() => ZERO_TERM),
            pieces,
            "a method whose stages each use only the one before",
            -0.5,
          ),
        ]
      : []),
  ];
}

/** Ketcheson's 2S and 3S* forms: S₂ ← S₂ + δᵢS₁, and then S₁ ← γ₁S₁ + γ₂S₂ + γ₃u + βᵢ·h·f(S₁). */
function registerForms(beta: Piece, near: readonly Piece[]): Skeleton[] {
  const named = (pattern: RegExp) => near.find(({ name }) => pattern.test(lastPart(name)));
  const [delta, gamma] = [
    named(/delta|δ/i),
    near.find((piece) => piece.isTable && /g(?:am(?:ma)?)?$|γ/i.test(piece.name)),
  ];
  if (!/b(?:eta)?$|β/i.test(beta.name) || !gamma || gamma.rows.length < 2 || gamma.rows.length > 3) return [];
  return [0, 1].flatMap((skipped) => {
    const size = beta.rows[0].length - skipped;
    const [b, g1, g2, g3] = [beta.rows[0], ...gamma.rows, []].map((row) => padded(row.slice(skipped), size));
    const d = padded(delta?.rows[0] ?? [ONE_TERM], size);
    // The last entry of a register is its share of the state.
    const state = unit(size + 1, size);
    const [rows, zero] = [[state], unit(size + 1, -1)];
    let second: Row = zero;
    for (let i = 0; i < size; i++) {
      second = added(second, d[i], rows[i]);
      rows.push(added(added(added(added(zero, g1[i], rows[i]), g2[i], second), g3[i], state), b[i], unit(size + 1, i)));
    }
    const pieces = [beta, gamma, ...(delta ? [delta] : [])];
    return size > 1
      ? [
          skeleton(
            split(rows.map((row) => row.slice(0, size))),
            pieces,
            "Ketcheson's form",
            1,
            rows.slice(1).map((row) => row[size]),
          ),
        ]
      : [];
  });
}

/** Van der Houwen's form with three registers: two diagonals below the main one, and the weights below those. */
function threeRegisterForms(diagonals: Piece, near: readonly Piece[]): Skeleton[] {
  const size = diagonals.rows[0].length + 1;
  const lists =
    diagonals.rows.length === 2 && size > 3
      ? near.filter((own) => !own.isTable && own.rows[0].length === size && isNamedWeights(own))
      : [];
  return lists.slice(0, 2).map((weights) => {
    const b = padded(weights.rows[0], size);
    const A = b.map((_, i) =>
      b.map((weight, j) => (j >= i ? ZERO_TERM : j < i - 2 ? weight : (diagonals.rows[i - j - 1][j] ?? ZERO_TERM))),
    );
    return skeleton({ A, b }, [diagonals, weights], "van der Houwen's form with three registers", -1);
  });
}

/** Each stage is a·u + a′·(the stage before) + b·h·f. A table has a and a′, and b is its third column or a list. */
function shortShuOsherForms(table: Piece, near: readonly Piece[]): Skeleton[] {
  const { rows } = table;
  const isFit =
    rows.length > 1 &&
    rows.every(({ length }) => length === rows[0].length) &&
    rows.filter((row) => !isNear(sumIn(row.slice(0, 2)), 1)).length < 2;
  const lists = !isFit
    ? []
    : rows[0].length === 3
      ? [table]
      : near.filter(
          (own) => rows[0].length === 2 && !own.isTable && own.rows[0].length === rows.length && !isNamedNodes(own),
        );
  return lists.map((list) => {
    const slopes = list === table ? rows.map((row) => row[2]) : list.rows[0];
    const alpha = rows.map((row, i) =>
      added(
        added(unit(rows.length, -1), row[0] ?? ZERO_TERM, unit(rows.length, 0)),
        row[1] ?? ZERO_TERM,
        unit(rows.length, i),
      ),
    );
    const beta = rows.map((_, i) => added(unit(rows.length, -1), slopes[i] ?? ZERO_TERM, unit(rows.length, i)));
    return skeleton(
      fromShuOsher(terms, alpha, beta),
      [...new Set([table, list])],
      "Shu and Osher's form with two states in a stage",
      -rows.length / 2,
      rowSums(terms, alpha),
    );
  });
}

function shuOsherForms(alpha: Piece, near: readonly Piece[]): Skeleton[] {
  const skipped = Number(reachOf(alpha.rows[0]) === 0);
  const size = alpha.rows.length - skipped;
  const [shares, isNamed] = [squared(alpha.rows.slice(skipped), size), /al(?:pha)?$|α/i.test(alpha.name)];
  if (size < 2 || !isLower(alpha.rows.slice(skipped)) || shares.filter((row) => !isNear(sumIn(row), 1)).length > 1)
    return [];
  return near
    .filter((beta) => beta.isTable && beta.rows.length === alpha.rows.length && isLower(beta.rows.slice(skipped)))
    .map((beta) =>
      skeleton(
        fromShuOsher(terms, shares, squared(beta.rows.slice(skipped), size)),
        [alpha, beta],
        "Shu and Osher's form",
        isNamed ? 1 : -size / 2,
        rowSums(terms, shares),
      ),
    );
}

export function formSkeletons(piece: Piece, around: Surroundings): Skeleton[] {
  if (piece.origin !== "data" || maximum([piece.rows.length, piece.rows[0].length]) > MOST_STAGES) return [];
  const near = around.near(piece).filter(({ origin }) => origin === "data");
  if (piece.isTable)
    return [shuOsherForms, shortShuOsherForms, threeRegisterForms].flatMap((formsOf) =>
      formsOf(piece, near.slice(0, NEIGHBOURS)),
    );
  return [
    ...registerForms(piece, near),
    ...near.slice(0, NEIGHBOURS).flatMap((other) => (other.isTable ? [] : pairForms(piece, other))),
  ];
}
