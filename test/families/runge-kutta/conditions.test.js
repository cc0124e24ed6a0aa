import { expect, test } from "vitest";
import { factorial } from "../../../src/algebra/integers.js";
import { orderConditions } from "../../../src/index.js";
import { countTrees, Forest, forest, formatTree } from "../../../src/theory/trees/forest.js";

test("trees are as many as Cayley counted, and all differ", () => {
  expect([1, 2, 3, 4, 5, 6, 7, 8].map((order) => forest.ofOrder(order).length)).toEqual([1, 1, 2, 4, 9, 20, 48, 115]);
  expect(forest.upTo(14)).toHaveLength(53272);
  expect(countTrees(14)).toBe(53272);
  expect(new Set(forest.upTo(9).map(formatTree)).size).toBe(486);
});

test("densities and symmetries count the labelled and the increasing trees", () => {
  for (let n = 1; n <= 11; n++) {
    const sum = (share) => forest.ofOrder(n).reduce((total, tree) => total + factorial(n) / share(tree), 0n);
    expect(sum(({ symmetry }) => symmetry)).toBe(BigInt(n) ** BigInt(n - 1));
    expect(sum(({ symmetry, density }) => symmetry * density)).toBe(factorial(n - 1));
  }
});

test("time appears only as a leaf", () => {
  expect(new Forest({ withTime: true }).ofOrder(3).map(formatTree)).toEqual([
    "[τ,τ]",
    "[τ,t]",
    "[t,t]",
    "[[τ]]",
    "[[t]]",
  ]);
});

const sides = (request) => orderConditions(request).map(({ weight, value }) => `${weight} = ${value}`);

test("the eight classical conditions", () => {
  expect(sides({ order: 4 })).toEqual([
    "Σ b_i = 1",
    "Σ b_i c_i = 1/2",
    "Σ b_i c_i^2 = 1/3",
    "Σ b_i a_ij c_j = 1/6",
    "Σ b_i c_i^3 = 1/4",
    "Σ b_i c_i a_ij c_j = 1/8",
    "Σ b_i a_ij c_j^2 = 1/12",
    "Σ b_i a_ij a_jk c_k = 1/24",
  ]);
});

test("in the entries of a tableau", () => {
  expect(sides({ order: 4, stages: 4 }).slice(3)).toEqual([
    "b3*a32*c2 + b4*(a42*c2 + a43*c3) = 1/6",
    "b2*c2^3 + b3*c3^3 + b4*c4^3 = 1/4",
    "b3*c3*a32*c2 + b4*c4*(a42*c2 + a43*c3) = 1/8",
    "b3*a32*c2^2 + b4*(a42*c2^2 + a43*c3^2) = 1/12",
    "b4*a43*a32*c2 = 1/24",
  ]);
  expect(sides({ order: 3, stages: 2 }).at(-1)).toBe("0 = 1/6");
  expect(orderConditions({ order: 3, stages: 1, implicit: true }).at(-1).latex).toBe(
    "b_{1} a_{11} c_{1} = \\frac{1}{6}",
  );
});

test("an order past the limit is refused without enumerating", () => {
  expect(() => orderConditions({ order: 1e6 })).toThrow(/limit/);
});
