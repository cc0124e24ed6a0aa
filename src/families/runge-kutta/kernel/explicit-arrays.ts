// The unrolled and looped shapes: stages live in arrays, and the right-hand side is a call.
import { arraySum, readsOfAll } from "../../../kernels/array-sum.js";
import { code, identifier, type Code } from "../../../backends/typescript/code.js";
import { incrementCode, sumCode } from "../../../kernels/kernel-plan.js";
import { FROM, H, T, TO } from "../../../backends/typescript/names.js";
import { assign, declare, type Statement } from "../../../backends/typescript/statements.js";
import { termCode, type Scheme, type Term } from "./scheme.js";

const Y = identifier("y");

/** `evaluated` lists the stages after the first. Without a `size`, the sums are loops. With a `sharedSize`, the stages' arrays belong to the module. */
export function arraysView(
  scheme: Scheme,
  size: number | undefined,
  evaluated: readonly number[],
  sharedSize: number | undefined,
) {
  const last = scheme.endsOnLastStage ? scheme.stages.length - 1 : -1;
  const pointOf = (i: number): Code => (i === 0 ? FROM : i === last ? TO : code`this.${identifier(`point${i + 1}`)}`);
  const isShared = (i: number) => sharedSize !== undefined && i !== 0 && i !== last;
  const slope = (stage: number) => identifier(`k${stage + 1}`);
  const declarations = [
    declare(T, code`${FROM}.t`),
    declare(H, code`${TO}.t - ${T}`),
    ...scheme.factors,
    declare(Y, code`${FROM}.y`),
    ...scheme.stages.map((_, i) =>
      declare(slope(i), isShared(i) ? identifier(`stageSlope${i + 1}`) : code`${pointOf(i)}.dy`),
    ),
  ];
  const sumInto = (
    name: string,
    array: Code | undefined,
    terms: readonly Term[],
    combine: (old: Code, products: Code[]) => Code,
    after: Statement[] = [],
  ) =>
    arraySum({
      declarations: array ? [...declarations, declare(identifier(name), array)] : declarations,
      body: (i) => [
        assign(
          code`${identifier(name)}[${i}]`,
          combine(
            code`${Y}[${i}]`,
            termCode(terms, (j) => code`${slope(j)}[${i}]`),
          ),
        ),
      ],
      length: size ?? code`${identifier(name)}.length`,
      after,
    });

  const stages = evaluated
    .filter((i) => i !== last)
    .map((i) => {
      const { terms, time } = scheme.stages[i];
      const evaluate = [
        assign(code`${pointOf(i)}.t`, time(code`${TO}.t`)),
        { code: code`this.derivative(${pointOf(i)});` },
      ];
      const sum = sumInto(
        "stage",
        isShared(i) ? identifier("stageValue") : code`${pointOf(i)}.y`,
        terms,
        (old, products) => sumCode([old, ...products]),
        evaluate,
      );
      return { number: `${i + 1}`, usesTo: sum.reads.has(TO.text), ...sum };
    });
  const reuse = [{ code: code`this.derivative(to);` }, assign(code`to.hasDerivative`, code`true`)];
  const result = sumInto("yNew", code`to.y`, scheme.result, incrementCode, last < 0 ? [] : reuse);
  const estimate = scheme.error ? sumInto("error", undefined, scheme.error, (_, products) => sumCode(products)) : false;
  return {
    sharedSize: stages.length > 0 && sharedSize !== undefined && `${sharedSize}`,
    stages,
    result,
    estimate,
    reads: readsOfAll([...stages, result, estimate]),
  };
}
