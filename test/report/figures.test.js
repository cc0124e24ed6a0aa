import { expect, test } from "vitest";
import { deriveStencil, parseProblem, solve } from "../../src/index.js";
import { Rational } from "../../src/algebra/rational.js";
import { rationalResponse } from "../../src/theory/stability/response.js";
import { sampledForPlot, trajectoryFigure } from "../../src/report/figures/trajectory.js";
import { FIGURES } from "../../src/report/plot.js";
import { sceneOf } from "../../src/report/subject.js";
import { expectNear, gridProblem } from "../support/helpers.js";

const figureOf = (name, methods, options = {}) => FIGURES[name](sceneOf(methods, options))[0];

/** Each is [x, y, value]. */
function pointsOf({ x, y, width, values }) {
  const along = ([low, high], k, count) => low + ((high - low) * k) / (count - 1);
  return values.map((value, k) => [
    along(x, k % width, width),
    along(y, Math.floor(k / width), values.length / width),
    value,
  ]);
}

const misplaced = (samples, inside) =>
  pointsOf(samples).filter(([x, y, value]) => inside(x, y) * Math.sign(value) < -1e-6);

test("Euler's region is a disc, and the backward method's is the outside of one", () => {
  const { regions } = figureOf("stability", ["euler", "backward-euler"]);
  expect(misplaced(regions[0].samples, (x, y) => 1 - Math.hypot(x + 1, y))).toEqual([]);
  expect(misplaced(regions[1].samples, (x, y) => Math.hypot(x - 1, y) - 1)).toEqual([]);
});

test("Euler's order star", () => {
  const { regions } = figureOf("order-star", ["euler"]);
  expect(misplaced(regions[0].samples, (x, y) => Math.hypot(1 + x, y) - Math.exp(x))).toEqual([]);
});

test("the spectrum of diffusion is scaled by the step", () => {
  const problem = gridProblem(1, { equation: "u_t = u_xx", initial: "x*(1 - x)", span: [0, 1] });
  const [{ points }] = figureOf("stability", ["rk4"], { problem, step: 0.001 }).curves;
  expectNear(Math.min(...points.map(([re]) => re)), -4 * 16 * 16 * 0.001, 1e-9);
});

test("the locus of bdf:1 is a circle", () => {
  for (const [x, y] of figureOf("locus", ["bdf:1"]).curves[0].points) expectNear(Math.hypot(x - 1, y), 1, 1e-5);
});

test("central differences turn θ into sin θ", () => {
  const [{ points }] = figureOf("wavenumber", [deriveStencil({ operator: "u_x", accuracy: 2 })]).curves;
  for (const [theta, value] of points) expectNear(value, Math.sin(theta), 1e-5);
});

test("the symbol of damped Jacobi", () => {
  for (const [x, y, value] of pointsOf(figureOf("smoothing", ["jacobi:omega=4/5"]).map.samples))
    expectNear(value, Math.abs(0.2 + 0.4 * (Math.cos(x) + Math.cos(y))), 1e-9);
});

test("a polynomial of high degree is evaluated without cancellation", () => {
  // T₃₀(1 + z/900), which is stable from −1800 to 0.
  const coefficients = [Rational.ONE];
  for (let k = 0; k < 30; k++)
    coefficients.push(coefficients[k].mul(Rational.of(900 - k * k, 900 * (2 * k + 1) * (k + 1))));
  const { growth } = rationalResponse(coefficients, [Rational.ONE]);
  for (const re of [-5, -700, -1799])
    expectNear(growth({ re, im: 0 }), Math.abs(Math.cos(30 * Math.acos(1 + re / 900))), 1e-9);
});

test("the order star of order 16 has its 17 sectors close to the origin", () => {
  const { samples } = figureOf("order-star", ["gauss:8"], { box: [-1, 1, -1, 1] }).regions[0];
  // R(z) − exp z is −C·z¹⁷ to leading order, with C > 0.
  const leading = (x, y) => -Math.cos(17 * Math.atan2(y, x));
  expect(misplaced(samples, (x, y) => (Math.abs(leading(x, y)) > 0.3 ? leading(x, y) : 0))).toEqual([]);
});

test("a plotted solution keeps the peaks of a fast oscillation", () => {
  const problem = parseProblem("x'' = -(2*pi)^2*x; x(0) = 1; x'(0) = 0; t = 0..1000");
  const run = (at) => solve(problem, { at });
  const { x, curves } = trajectoryFigure(sampledForPlot(run, 0, run([])), { show: ["x"] });
  expect(x.isLog).toBe(false);
  expect(curves[0].points.filter(([, value]) => Math.abs(value) < 0.95)).toEqual([]);
});
