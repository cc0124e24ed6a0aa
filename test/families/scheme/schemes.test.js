import { expect, test } from "vitest";
import { analyze, check, deriveElement, formatMethod, parseMethod, setParameters } from "../../../src/index.js";
import { fileOf, methodOf } from "../../support/helpers.js";

test.each([
  ["upwind", 1, 1, "0 <= r <= 1"],
  ["lax-friedrichs", 1, 2, "|r| <= 1"],
  ["lax-wendroff", 2, 2, "|r| <= 1"],
  ["beam-warming", 2, 2, "0 <= r <= 2"],
  ["leapfrog", 2, 2, "|r| < 1"],
  ["ftcs", 1, 2, "r <= 1/2"],
  ["richardson-leapfrog", 2, 2, "never stable"],
  ["du-fort-frankel", 2, 2, "always stable"],
  ["u[n+1,j] = u[n,j] - (c/2)*(u[n,j+1] - u[n,j-1])", 1, 2, "never stable"],
  ["u(j,n+1) - 2u(j,n) + u(j,n-1) = r^2*(u(j+1,n) - 2u(j,n) + u(j-1,n))", 2, 2, "r < 1"],
  ["(u_j^{n+1} - u_j^n)/dt = (u_{j+1}^{n+1} - 2u_j^{n+1} + u_{j-1}^{n+1})/dx^2", 1, 2, "always stable"],
])("%s", (scheme, timeOrder, spaceOrder, stabilityCondition) =>
  expect(analyze(scheme)).toMatchObject({ holds: true, timeOrder, spaceOrder, stabilityCondition }),
);

test("modified equations are Warming and Hyett's", () => {
  expect(analyze("lax-wendroff").modifiedEquation).toBe("u_t = -a*u_x + (k^2*a^3/6 - h^2*a/6)*u_xxx + ...");
  expect(analyze("du-fort-frankel").modifiedEquation).toContain("(h^2*D/12 - k^2*D^3/h^2)*u_xxxx");
  expect(check("du-fort-frankel").findings).toContainEqual(
    expect.objectContaining({ code: "conditionally-consistent" }),
  );
});

test("the θ scheme is stable up to 1/(2 − 4θ), and reads back in each format", () => {
  const scheme = parseMethod(`The θ scheme
    r = D*k/h^2
    u[n+1,j] - u[n,j] = r*theta*(u[n+1,j+1] - 2*u[n+1,j] + u[n+1,j-1])
      + r*(1 - theta)*(u[n,j+1] - 2*u[n,j] + u[n,j-1])`);
  const member = setParameters(scheme, { theta: "1/3" });
  for (const format of ["json", "text"])
    expect(analyze(parseMethod(formatMethod(member, { format }))).stabilityCondition).toBe("r <= 3/2");
  expect(check(setParameters(scheme, { theta: "1/2" })).order).toBe(2);
});

test("a scheme that loses constants, or is not linear, is refused", () => {
  expect(() => check("u[n+1,j] = u[n,j] + r*(u[n,j+1] - u[n,j] + u[n,j-1])")).toThrow(/does not keep a constant/);
  expect(() => check("u[n+1,j] = u[n,j]^2")).toThrow(/must be linear/);
});

test("element matrices and stencils are the textbook ones", () => {
  const of = (element, dimension, lumped) => fileOf(deriveElement({ element, dimension, lumped }));
  expect(of("P2").stiffness[0]).toEqual(["7/3", "-8/3", "1/3"]);
  expect(of("P2").mass[0]).toEqual(["2/15", "1/15", "-1/30"]);
  expect(of("P2", 1, true).mass.map((row, i) => row[i])).toEqual(["1/6", "2/3", "1/6"]);
  expect(of("Q1", 2).stencils[0]).toMatchObject({
    stiffness: { "0,0": "8/3", "1,0": "-1/3", "1,1": "-1/3" },
    mass: { "0,0": "4/9", "1,1": "1/36" },
  });
  expect(of("P1", 2).stencils[0].mass).toMatchObject({ "0,0": "1/2", "1,1": "1/12" });
  expect(Object.values(of("P1", 3).stencils[0].stiffness).sort().join()).toBe("-1,-1,-1,-1,-1,-1,6");
  expect(of("Q1", 3).stencils[0].stiffness).toMatchObject({ "0,0,0": "8/3", "1,1,0": "-1/6", "1,1,1": "-1/12" });
  expect(check(methodOf(of("P3"))).order).toBe(4);
  expect(() => methodOf({ ...of("P1"), mass: [["1/3", "1/7"]] })).toThrow(/is 1\/6 for P1/);
});

test.each([
  ["u[n+1,j] = u[n,j] - r*(u[n,j+2] - 4*u[n,j+1] + 6*u[n,j] - 4*u[n,j-1] + u[n,j-2])", 1, 2],
  ["u[n+1,j] - 2*u[n,j] + u[n-1,j] = -r^2*(u[n,j+2] - 4*u[n,j+1] + 6*u[n,j] - 4*u[n,j-1] + u[n,j-2])", 2, 2],
  ["u[n+1,j] = u[n,j] - a*lambda*(u[n,j] - u[n,j-1])", 1, 1],
  ["u[n+1,j] = u[n,j] + 1/6*(u[n,j+1] - 2*u[n,j] + u[n,j-1])", 0, 0],
])("%s has the orders %d and %d", (scheme, timeOrder, spaceOrder) =>
  expect(analyze(scheme)).toMatchObject({ timeOrder, spaceOrder }),
);
