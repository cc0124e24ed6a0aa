import { expect, test } from "vitest";
import { gradients } from "../../src/expression/differentiate.js";
import { evaluateExpression } from "../../src/expression/evaluate.js";
import { Graph } from "../../src/expression/graph.js";
import { emptyScope, parseExpression } from "../../src/expression/parse.js";
import { expectNear } from "../support/helpers.js";

const FUNCTIONS =
  "sin cos tan sec csc cot asin acos atan sinh cosh tanh sech csch coth asinh atanh exp expm1 log log2 log10 log1p sqrt cbrt abs sign floor";

test.each([
  ...FUNCTIONS.split(" ").map((name) => `${name}(x*y) + x`),
  ..."acosh(1 + x/y); x^y; (-x)^3/y; 2^x*y^-1.5; atan2(x, -y); hypot(x, y); mod(5*x, y); abs(x - y)".split("; "),
  ..."min(x, y)*max(x, y)^2; x < y ? x^2*y : sin(x); (x > y)*x + log(x, y)".split("; "),
])("the gradient of %s matches central differences", (formula) => {
  const graph = new Graph();
  const root = parseExpression(graph, formula, { ...emptyScope, value: (name) => graph.symbol(name) });
  const at = (expression, x, y) => (expression ? evaluateExpression(expression, (name) => ({ x, y })[name]) : 0);
  const [gradient] = gradients(graph, [root], [graph.symbol("x"), graph.symbol("y")], 1000);
  const [x, y, h] = [0.45, 0.8, 1e-6];
  const differences = [at(root, x + h, y) - at(root, x - h, y), at(root, x, y + h) - at(root, x, y - h)];
  expect(differences.every(Number.isFinite)).toBe(true);
  expectNear(
    [0, 1].map((j) => at(gradient.get(j), x, y)),
    differences.map((value) => value / (2 * h)),
    1e-7,
  );
});
