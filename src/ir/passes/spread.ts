// Spreads a routine over lanes, so that it works on several problems at once. Each double becomes `copies` vectors of two,
// whose statements are interleaved, as one chain of dependent operations would leave the processor idle. A branch on
// doubles becomes a mask; only whole numbers and `any` still steer. Cell i of an array holds its value for every lane.

import { tabulate } from "../../common/arrays.js";
import { cached } from "../../common/lazy.js";
import type { Pass } from "../builder.js";
import { type Body, literal, operation, type Statement, Value, variable } from "../nodes.js";
import { mapped, operandsOf, replaced } from "../walk.js";

export const LANES_IN_A_VECTOR = 2;

const isUniform = ({ op, type, args }: Value): boolean =>
  type === "i32" || op === "any" || (type === "bool" && args.length > 0 && args.every(isUniform));

export const spread =
  (copies: number): Pass =>
  (body) => {
    const vectors = new Map<Value, Value[]>();
    const each = <T>(make: (copy: number) => T) => tabulate(copies, make);
    const typeOf = ({ type }: Value) => (type === "bool" ? "mask" : "f64x2");

    function uniform(value: Value): Value {
      return replaced(value, ({ op, args }) =>
        op === "any"
          ? operation(
              "any",
              each((copy) => widened(args[0], copy)).reduce((a, b) => a.or(b)),
            )
          : undefined,
      );
    }

    function widened(value: Value, copy: number): Value {
      const { op, args, details } = value;
      if (details.number !== undefined) return literal(details.number, typeOf(value));
      if (op === "variable") return cached(vectors, value, () => each(() => variable(value.name, typeOf(value))))[copy];
      if (op === "cell") return new Value(op, "f64x2", [args[0], args[1].times(copies).plus(copy)]);
      if (op === "toF64") return new Value(op, "f64x2", args);
      return new Value(
        op,
        typeOf(value),
        args.map((arg) => widened(arg, copy)),
      );
    }

    function visit(statements: Body, masks?: readonly Value[]): Body {
      return statements.flatMap((own): Body => {
        if (own.kind === "heading") return [];
        if ((own.kind === "let" || own.kind === "set") && own.target.type !== "i32") {
          return each((copy) => {
            const [target, value] = [widened(own.target, copy), widened(own.value, copy)];
            return {
              kind: own.kind,
              target,
              value: masks && own.kind === "set" ? masks[copy].choose(value, target) : value,
            };
          });
        }
        if (own.kind === "if" && !isUniform(own.value)) {
          const inner = each(() => variable("mask", "mask"));
          const conditions = inner.map((target, copy): Statement => {
            const value = widened(own.value, copy);
            return { kind: "let", target, value: masks ? masks[copy].and(value) : value };
          });
          return [...conditions, ...visit(own.body, inner)];
        }
        if (!operandsOf(own).every(isUniform) || (masks && !("body" in own)))
          throw new RangeError(`this ${own.kind} would differ between lanes`);
        return [{ ...mapped(own, uniform), ...("body" in own && { body: visit(own.body, masks) }) }];
      });
    }

    return visit(body);
  };
