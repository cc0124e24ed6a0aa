// Sums of slopes over arrays: a line for each equation, or a loop. Each sum is a small method of its own, so no
// number of stages can push a function past the size that V8 optimises.
import { range } from "../../common/arrays.js";
import { code, identifier, type Code } from "../code.js";
import { H, T } from "../names.js";
import { assign, declare, linesOf, prune, readsOf, type Statement } from "../statements.js";
import { termCode, type Scheme, type Term } from "./scheme.js";

const Y = identifier("y");

/** The view for the template `array-sum`. */
export interface ArraySum {
  readonly before: string;
  readonly loop: string;
  readonly after: string;
  readonly reads: ReadonlySet<string>;
}

export interface ArraySumRequest {
  readonly target: { readonly name: string; readonly array: Code };
  readonly terms: readonly Term[];
  /** Combines a component of the old state with the terms. */
  readonly combine: (old: Code, terms: Code[]) => Code;
  readonly after?: readonly Statement[];
}

/** `slopeOf` gives the array of a stage's slope. With a `size` the sum is unrolled. */
export function arraySum(
  scheme: Scheme,
  slopeOf: (stage: number) => Code,
  size: number | undefined,
  request: ArraySumRequest,
): ArraySum {
  const { terms, combine, after = [] } = request;
  const target = identifier(request.target.name);
  const slope = (stage: number) => identifier(`k${stage + 1}`);
  const line = (index: Code | number) =>
    assign(
      code`${target}[${index}]`,
      combine(
        code`${Y}[${index}]`,
        termCode(terms, (j) => code`${slope(j)}[${index}]`),
      ),
    );
  const lines = size === undefined ? [line(code`i`)] : range(0, size).map(line);
  const declarations = [
    declare(T, code`from.t`),
    declare(H, code`to.t - ${T}`),
    ...scheme.factors,
    declare(Y, code`from.y`),
    ...terms.map(({ stage }) => declare(slope(stage), slopeOf(stage))),
    ...(request.target.array.text === target.text ? [] : [declare(target, request.target.array)]),
  ];
  const before = prune(declarations, readsOf(lines, after));
  const loop = code`for (let i = 0; i < ${target}.length; i++) {\n  ${lines[0].code}\n}`;
  return {
    before: linesOf(before),
    loop: size === undefined ? loop.text : linesOf(lines),
    after: linesOf(after),
    reads: readsOf(before, lines, after),
  };
}
