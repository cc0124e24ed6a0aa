// What a file claims, and what is said where it cannot be read.
import { describe, expect, test } from "vitest";
import { cli, scratch } from "../support/helpers.js";
import { checkSource } from "../support/sources.js";

const RALSTON = "A = [[], [1/2], [0, 3/4]]\n    b = [2/9, 1/3, 4/9]\n";
/** Four stages, and order 3. */
const SSP43 = "A = [[], [1/2], [1/2, 1/2], [1/6, 1/6, 1/6]]\n    b = [1/6, 1/6, 1/6, 1/2]\n";

describe("claims", () => {
  test.each([
    ["a constant", `class Method:\n    order = 4\n    ${SSP43}`, "order on line 2"],
    ["a comment", `class Method:\n    # A fourth-order method\n    ${SSP43}`, "the comment on line 2"],
    ["a name", `class Kutta4:\n    ${SSP43}`, "the name Kutta4"],
  ])("an order in %s is tested", (_, text, where) => {
    const { holds, order, findings } = checkSource("py", text);
    expect([holds, order]).toEqual([false, 3]);
    expect(findings.map(({ message }) => message)).toContain(`${where} says order 4`);
  });

  test.each([
    ["stages beside the order", `class SSPRK43:\n    ${SSP43}`],
    ["the order of the equations", `class Method:\n    # For fourth-order equations\n    ${SSP43}`],
    ["the head of a table", `class Method:\n    # Stages  Order\n    #   4      3\n    ${SSP43}`],
    ["more than its stages allow", `class Method:\n    # Starts the method of order 5\n    ${RALSTON}`],
  ])("%s is no claim", (_, text) => expect(checkSource("py", text)).toMatchObject({ holds: true, order: 3 }));

  test("a stated order that only the embedded row has is a warning", () => {
    const text = "order = 2\nA = [[0, 0], [1, 0]]\nb = [1, 0]\nb_hat = [1/2, 1/2]\nc = [0, 1]";
    const { order, embeddedOrder, findings } = checkSource("py", text);
    expect([order, embeddedOrder]).toEqual([1, 2]);
    expect(findings.filter(({ severity }) => severity === "warning").map(({ code }) => code)).toEqual(["claim"]);
  });
});

describe("doubt", () => {
  const stray = "    d = [0.3141, -1.2718, 2.7183]\n";
  const run = (text, ...flags) => cli("check", scratch({ "code.py": text })("code.py"), ...flags);

  test("what is left over is in the first line, and --strict refuses it", () => {
    const text = `class Method:\n    ${RALSTON}${stray}`;
    expect(run(text).out).toMatch(/^PARTLY CHECKED .* order 3, exact; 1 part was not read/);
    expect(run(text, "--json").json().unread).toMatchObject([{ line: 4 }]);
    expect([run(text).exit, run(text, "--strict").exit]).toEqual([0, 2]);
  });

  test("a comment hides it", () => {
    expect(run(`class Method:\n    ${RALSTON}    # methodsmith: ignore\n${stray}`).out).toMatch(/^OK /);
  });

  test("numbers that no small repair makes a method get no verdict", () => {
    const { exit, err } = run("rows = [[0.31], [0.17, 0.43], [0.29, 0.11, 0.83]]\nlast = [0.13, 0.37, 0.19, 0.47]");
    expect(exit).toBe(2);
    expect(err).toContain("no method could be read: on line 1, rows, a table of 3 rows");
  });

  test("a constant whose sign is applied where it is used has not lost it", () => {
    const text =
      "ab_1 = 23/12\nab_2 = 16/12\nab_3 = 5/12\nupdate(lambda: ab_1 * now() - ab_2 * old() + ab_3 * older())";
    expect(run(text).exit).not.toBe(1);
  });

  test("a table that a later statement changes is not accused", () => {
    const { exit, err } = run("A = [[0, 0, 0], [0.5, 0, 0], [0.3, 0.75, 0]]\nA[2][:] = solve(q)\nb = [2/9, 1/3, 4/9]");
    expect([exit, /changed on line 2/.test(err)]).toEqual([2, true]);
  });

  test.each([
    [
      "a stage that nothing uses",
      "A = [[], [1/2], [0, 3/4], [0.1, 0.2, 0.3], [0.4, 0.3, 0.2, 0.1]]\nb = [2/9, 1/3, 4/9]",
    ],
    ["an entry that is set again", "a21 = 1/2\nb1 = 0\nb2 = 1\na21 = 1"],
    ["a sound table that is then changed", "A = [[0, 0], [1, 0]]\nb = [1/2, 1/2]\nA[k][:] = other(q)"],
  ])("%s is not OK", (_, text) => expect(run(text).out).toMatch(/^PARTLY CHECKED/));

  test("a time that lacks its step size is a warning", () => {
    const { out } = run("def step(f, t, y, h):\n  k1 = f(t, y)\n  k2 = f(t + 0.5, y + h*k1/2)\n  return y + h*k2");
    expect(out).toContain("warning: on line 3, the time is not");
  });

  test("a list that doubles again and again is refused, and a sum without end is no constant", () => {
    expect(run(`x = [1.5, 2]\n${"x = np.concatenate([x, x])\n".repeat(40)}`).err).toContain("at most 1000000 entries");
    expect(run(`A = [[0, 0], [1${" + 1/3".repeat(20_000)}, 0]]\nb = [0.5, 0.5]`).exit).toBe(2);
  });

  test("brackets that are nested too deep are refused", () => {
    expect(run(`A = ${"[".repeat(300)}`).err).toContain("nested more than 200 deep");
  });
});
