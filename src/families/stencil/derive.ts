// Weights from moments: the stencil must agree with the operator on as many Taylor terms as it can.
import { integer } from "../../algebra/field.js";
import { symbolsOf } from "../../algebra/formula.js";
import { Fractions, type Fraction } from "../../algebra/fractions.js";
import { maximum, range } from "../../common/arrays.js";
import { at, checkWhole, InputError, Refusal } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { accuracyOf } from "./accuracy.js";
import {
  AXES,
  derivativesOfOrder,
  gathered,
  keyOf,
  taylorTerm,
  type Offset,
  type Stencil,
  type Tap,
} from "./method.js";
import { dimensionOfOperator, functionalOf, parametersOfOperator, parseOperator, type Functional } from "./operator.js";

export interface StencilRequest {
  /** Such as "u_xx + u_yy", "u" to interpolate, or "integral(0, 1)". */
  readonly operator: string;
  /** Positions, which serve each axis, or else points such as "1,-1". They may name parameters. */
  readonly offsets?: readonly string[];
  /** The least order. Without offsets, the narrowest central stencil of that order is found. Default: 2. */
  readonly accuracy?: number;
  /** Also weights the operator's values: at `rhsOffsets`, or at the centre and its nearest neighbours. */
  readonly compact?: boolean;
  readonly rhsOffsets?: readonly string[];
}

/** Linear conditions in reduced form. Each row ends with its right side. */
class Conditions {
  private readonly field: Fractions;
  readonly rows: readonly { readonly pivot: number; readonly row: readonly Fraction[] }[];

  constructor(field: Fractions, rows: Conditions["rows"] = []) {
    this.field = field;
    this.rows = rows;
  }

  /** Nothing, if it conflicts with them. */
  and(given: readonly Fraction[]): Conditions | undefined {
    const { field } = this;
    const cleared = (row: readonly Fraction[], by: Conditions["rows"][number]) =>
      field.isZero(row[by.pivot]) ? row : row.map((x, j) => field.sub(x, field.mul(row[by.pivot], by.row[j])));
    const rest = this.rows.reduce(cleared, given);
    const pivot = rest.findIndex((x) => !field.isZero(x));
    if (pivot < 0) return this;
    if (pivot === rest.length - 1) return undefined;
    const added = { pivot, row: rest.map((x) => field.div(x, rest[pivot])) };
    return new Conditions(field, [...this.rows.map((old) => ({ ...old, row: cleared(old.row, added) })), added]);
  }
}

/**
 * Takes the conditions by order, and passes over those that conflict. Going on past the first conflict uses up any
 * freedom that is left, and so gives the symmetric stencil with the fewest error terms.
 */
function fit(
  field: Fractions,
  functional: Functional,
  offsets: readonly Offset[],
  rhsOffsets?: readonly Offset[],
): { taps: Tap[]; rhs?: Tap[] } {
  const unknowns = [...offsets, ...(rhsOffsets ?? [])];
  if (unknowns.length > limits.stencilUnknowns)
    throw new InputError(
      `${unknowns.length} weights would be solved for at once, and the limit is ${limits.stencilUnknowns}`,
    );
  let conditions = new Conditions(field);
  if (rhsOffsets)
    conditions = conditions.and([...unknowns.map((_, j) => (j < offsets.length ? field.zero : field.one)), field.one])!;
  for (
    let order = 0;
    conditions.rows.length < unknowns.length && order <= 2 * unknowns.length + functional.scaling;
    order++
  ) {
    for (const derivative of derivativesOfOrder(order, offsets[0].length)) {
      const right = rhsOffsets
        ? [...rhsOffsets.map((offset) => field.neg(functional.moment(derivative, offset))), field.zero]
        : [functional.moment(derivative)];
      conditions =
        conditions.and([...offsets.map((offset) => taylorTerm(field, offset, derivative)), ...right]) ?? conditions;
    }
  }
  const taps = unknowns.map((offset, j) => ({
    offset,
    weight: conditions.rows.find(({ pivot }) => pivot === j)?.row.at(-1) ?? field.zero,
  }));
  return { taps: taps.slice(0, offsets.length), rhs: rhsOffsets && gathered(field, taps.slice(offsets.length)) };
}

/** Each term as a product of one-dimensional stencils. */
function byAxes(field: Fractions, { terms }: Functional, positionsFor: (times: number) => readonly Offset[]): Tap[] {
  return terms.flatMap(({ derivative, coefficient }) =>
    derivative.reduce(
      (taps: Tap[], times) => {
        const line = gathered(
          field,
          fit(field, functionalOf(field, times, [{ derivative: [times], coefficient: field.one }]), positionsFor(times))
            .taps,
        );
        if (taps.length * line.length > limits.stencilPoints)
          throw new InputError(`it would have more than ${limits.stencilPoints} points, which is the limit`);
        return taps.flatMap((tap) =>
          line.map(({ offset, weight }) => ({
            offset: [...tap.offset, ...offset],
            weight: field.mul(tap.weight, weight),
          })),
        );
      },
      [{ offset: [], weight: coefficient }],
    ),
  );
}

export function deriveStencil({ operator, offsets, accuracy, compact = false, rhsOffsets }: StencilRequest): Stencil {
  const listed = [...(offsets ?? []), ...(rhsOffsets ?? [])];
  const field = new Fractions([...new Set([...parametersOfOperator(operator), ...listed.flatMap(symbolsOf)])]);
  const dimension = maximum([dimensionOfOperator(operator), ...listed.map((point) => point.split(",").length)]);
  if (dimension > AXES.length) throw new InputError("a point has at most 3 coordinates");
  if (accuracy !== undefined) checkWhole("the accuracy", accuracy, limits.stencilUnknowns);
  const functionals = parseOperator(operator, field, dimension);
  const isCompact = compact || rhsOffsets !== undefined;
  if (isCompact && functionals.length > 1) throw new InputError("a compact scheme needs derivatives of one order");
  if (!offsets && functionals[0].terms.length === 0) throw new InputError("an integral needs offsets");

  const read = (points: readonly string[]) => {
    const parsed = points.map((point) => point.split(",").map((x) => at({}, "an offset", () => field.parse(x))));
    if (
      parsed.length === 0 ||
      parsed.some(({ length }) => length !== parsed[0].length || (length > 1 && length !== dimension))
    )
      throw new InputError(`each offset must be one position, or each a point with ${dimension} coordinates`);
    if (new Set(parsed.map((offset) => keyOf(field, offset))).size < parsed.length)
      throw new InputError("an offset is given twice");
    return parsed;
  };
  const central = (reach: number) => range(-reach, reach + 1).map((k) => [integer(field, k)]);
  const filling = (line: readonly Offset[]) =>
    line[0].length === dimension
      ? line
      : range(1, dimension).reduce((points) => points.flatMap((point) => line.map((x) => [...point, ...x])), line);
  const given = offsets && read(offsets);
  const wanted = accuracy ?? (given ? 1 : isCompact ? 4 : 2);
  const stencilOf = (members: Pick<Stencil, "taps" | "parts" | "rhs">): Stencil => ({
    kind: "stencil",
    field,
    dimension,
    operator,
    ...members,
    taps: gathered(field, members.taps),
  });

  function compactStencil(): Stencil {
    const star = filling(central(1)).filter((point) => point.filter((x) => !field.isZero(x)).length <= 1);
    const on = (line: readonly Offset[]) =>
      stencilOf(fit(field, functionals[0], filling(line), rhsOffsets ? filling(read(rhsOffsets)) : star));
    for (let reach = 1; !given; reach++) {
      const found = on(central(reach));
      if (accuracyOf(found).order >= wanted) return found;
    }
    return on(given);
  }

  function plainStencil(): Stencil {
    const positionsFor = (times: number) =>
      given ?? central(times === 0 ? 0 : Math.ceil(times / 2) + Math.ceil(wanted / 2) - 1);
    const tapsFor = (part: Functional) =>
      given?.[0].length === dimension ? fit(field, part, given).taps : byAxes(field, part, positionsFor);
    const parts = new Map(functionals.map((part) => [part.scaling, gathered(field, tapsFor(part))]));
    return stencilOf({ taps: [...parts.values()].flat(), parts: parts.size > 1 ? parts : undefined });
  }

  const stencil = isCompact ? compactStencil() : plainStencil();
  const { order } = accuracyOf(stencil);
  if (order === 0)
    throw new Refusal(
      `no weights on these offsets approximate ${operator}: along each axis, a derivative of order d needs d + 1 positions`,
      { order },
    );
  if (order < wanted) throw new Refusal(`the highest order on these offsets is ${order}, not ${wanted}`, { order });
  return { ...stencil, claims: Number.isFinite(order) ? { order } : undefined };
}
