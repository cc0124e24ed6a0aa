import fc from "fast-check";
import { expect, test } from "vitest";
import { deriveStencil, emit } from "../../../src/index.js";
import { loadModule } from "../../../src/verify/load.js";
import { expectNear } from "../../support/helpers.js";

const applier = (request, edges) => loadModule(emit(deriveStencil(request), { edges })[0].text).apply;
const sample = (f, [nx, ny = 1, nz = 1], h = 1) =>
  new Float64Array(nx * ny * nz).map((_, p) =>
    f(h * (p % nx), h * (Math.floor(p / nx) % ny), h * Math.floor(p / (nx * ny))),
  );
const shapes = (dimension) => fc.array(fc.integer({ min: 6, max: 13 }), { minLength: dimension, maxLength: dimension });

test.each([
  [{ operator: "u_xx + 2*u_x" }, 1, (x) => x * x, (x) => 2 + 4 * x],
  [{ operator: "u_x", offsets: ["-1/2", "1/2"] }, 1, (x) => x * x, (x) => 2 * x - 0.25],
  [{ operator: "u_xx + u_yy" }, 2, (x, y) => x ** 3 * y + y ** 3, (x, y) => 6 * x * y + 6 * y],
  [{ operator: "u_xy", accuracy: 4 }, 2, (x, y) => x ** 4 * y ** 3, (x, y) => 12 * x ** 3 * y ** 2],
  [{ operator: "u_xx + u_yy + u_zz" }, 3, (x, y, z) => x * y * z ** 3 + x * x, (x, y, z) => 6 * x * y * z + 2],
])("%j differentiates polynomials up to the edges", (request, dimension, f, wanted) => {
  const apply = applier(request);
  fc.assert(
    fc.property(shapes(dimension), (shape) => {
      const out = sample(() => NaN, shape);
      apply(sample(f, shape, 0.25), out, shape, 0.25);
      expectNear(out, sample(wanted, shape, 0.25), 1e-7);
    }),
    { numRuns: 6 },
  );
});

test.each(["periodic", "zero"])("%s edges agree with a plain loop", (edges) => {
  const apply = applier({ operator: "u_xx + u_yy + u_zz" }, edges);
  const f = (x, y, z) => Math.sin(x * x + 3 * y + z * y);
  fc.assert(
    fc.property(shapes(3), (shape) => {
      const at = (...point) => {
        const wrapped = point.map((index, axis) => (index + shape[axis]) % shape[axis]);
        return edges === "zero" && `${wrapped}` !== `${point}` ? 0 : f(...wrapped);
      };
      const out = sample(() => NaN, shape);
      apply(sample(f, shape), out, shape);
      const around = (x, y, z) =>
        [-1, 1].reduce((sum, d) => sum + at(x + d, y, z) + at(x, y + d, z) + at(x, y, z + d), -6 * f(x, y, z));
      expectNear(out, sample(around, shape), 1e-13);
    }),
    { numRuns: 4 },
  );
});

test("arrays that do not fit the shape are refused", () => {
  expect(() => applier({ operator: "u_xy" })(new Float64Array(9), new Float64Array(9), [5, 5])).toThrow(/25 values/);
});
