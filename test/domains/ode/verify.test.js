import { describe, expect, test } from "vitest";
import { emit, listMethods, parseProblem, verify } from "../../../src/index.js";
import { measureInDoubles, measureLifted } from "../../../src/verify/convergence.js";
import { TEST_PROBLEMS } from "../../../src/problems/test-problems.js";
import { expectNear, fileOf, methodOf } from "../../support/helpers.js";

test.each(listMethods().filter(({ type, order }) => type === "explicit" && ![10, 12].includes(order)))(
  "$name shows order $order",
  ({ name, order }) => {
    const result = verify(name);
    expect(result.passed).toBe(true);
    expectNear(
      result.runs.map(({ observedOrder }) => observedOrder),
      [order, order],
      0.3,
    );
  },
);

test("a method that is right on linear problems only shows order 2", () => {
  const method = methodOf({ A: [[], ["1/4"], [0, "1/3"], [0, 0, "1/2"]], b: [0, 0, 0, 1], claims: { order: 4 } });
  expect(verify(method)).toMatchObject({ passed: false, order: 4, observedOrder: expect.closeTo(2, 1) });
});

test("a wrong node shows", () => {
  expect(verify(methodOf({ ...fileOf("rk4"), c: ["0", "1/2", "2/5", "1"] })).passed).toBe(false);
});

describe.each([
  ["in doubles", measureInDoubles, "cash-karp", 5],
  ["lifted", measureLifted, "fehlberg-78", 8],
])("%s", (_, measure, method, order) => {
  describe.each(["fused", "unrolled", "looped"])("a %s kernel", (shape) => {
    const problem = parseProblem(TEST_PROBLEMS[0].text);
    const { text } = emit(method, { problem, shape })[0];
    const reference = problem.variables.map((variable) => variable.reference);
    const observed = (source) => measure({ source, reference, floor: 0, order }).observedOrder;

    test("passes as emitted", () => expectNear(observed(text), order, 0.3));

    test.each([
      ["one wrong coefficient", /(const a65 = )(\S+);/, (_, start, value) => `${start}${value * 1.0001};`],
      [
        "a weight cut to 9 digits",
        /(const b6 = )(\S+);/,
        (_, start, value) => `${start}${Number(value).toPrecision(9)};`,
      ],
      ["one wrong stage time", /t \+ c6 \* h/g, "t + c4 * h"],
      ["one wrong slope", /ha65 \* k5/g, "ha65 * k4"],
    ])("is caught with %s", (_, pattern, replacement) => {
      expect(text).toMatch(pattern);
      expect(observed(text.replace(pattern, replacement))).toBeLessThan(order - 0.5);
    });
  });
});

// The known orders: classical, on Prothero-Robinson, and of y and z at index 1 and 2.
test.each([
  ["gauss:2", 4, 2, [4, 2], [2, 0]],
  ["gauss:3", 6, 4, [6, 4], [4, 2]],
  ["radau-ia:3", 5, 3, [5, 3], [3, 2]],
  ["radau-iia:3", 5, 3, [5, 5], [5, 3]],
  ["lobatto-iiia:3", 4, 2, [4, 4], [4, 2]],
  ["lobatto-iiic:3", 4, 2, [4, 4], [4, 2]],
])("%s shows its stiff and algebraic orders", (name, ...orders) => {
  const { observedOrder, stiffOrder, daeOrders } = verify(name);
  const algebraic = Object.values(daeOrders).flatMap(({ y, z }) => [y, z]);
  expectNear([observedOrder, stiffOrder, ...algebraic], orders.flat(), 0.3);
});

test.each([
  ["rodas-4", 4],
  ["rodas-5p", 5],
  ["tr-bdf2", 2],
  ["kvaerno-5", 5],
  ["hairer-sdirk-4", 4],
  ["lobatto-iiib:3", 4],
  ["radau-i:2", 3],
])("%s shows order %i", (name, order) => {
  expectNear(verify(name).observedOrder, order, 0.3);
});
