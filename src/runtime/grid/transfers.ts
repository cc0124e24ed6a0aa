// Full weighting and linear interpolation between the grids of a stencil, a few rows at a time.
import type { Preconditioner } from "../linear/iterations.js";
import type { Coarsening } from "../linear/multigrid.js";
import { MatrixSystem } from "../linear/system.js";
import { newVectors } from "../linear/vectors.js";
import { StencilSystem } from "./stencil-system.js";

/** Adds ¼, ½ and ¼ of the rows that lie `apart` around `from`, times `weight`, thinned along x in the same way. */
function addThinned(
  target: Float64Array,
  first: number,
  count: number,
  source: Float64Array,
  from: number,
  apart: number,
  weight: number,
): void {
  const factor = weight / 16;
  let west = 2 * source[from + 1] + source[from + 1 - apart] + source[from + 1 + apart];
  for (let q = first + 1, p = from + 2, end = first + count; q < end; q++, p += 2) {
    const east = 2 * source[p + 1] + source[p + 1 - apart] + source[p + 1 + apart];
    target[q] += factor * (west + east + 2 * (2 * source[p] + source[p - apart] + source[p + apart]));
    west = east;
  }
}

/** The same, where x is not coarsened. */
function addWhole(
  target: Float64Array,
  first: number,
  count: number,
  source: Float64Array,
  from: number,
  apart: number,
  weight: number,
): void {
  for (let i = 1; i < count; i++)
    target[first + i] += (weight / 4) * (2 * source[from + i] + source[from + i - apart] + source[from + i + apart]);
}

/** Adds the sum of two coarse rows, times `weight`, with the nodes between filled in. */
function addFilled(
  target: Float64Array,
  first: number,
  count: number,
  source: Float64Array,
  from: number,
  apart: number,
  weight: number,
): void {
  let west = weight * (source[from + 1] + source[from + 1 + apart]);
  target[first + 1] += 0.5 * (weight * (source[from] + source[from + apart]) + west);
  for (let q = from + 2, p = first + 2, end = first + count; p < end; q++, p += 2) {
    const east = weight * (source[q] + source[q + apart]);
    target[p] += west;
    target[p + 1] += 0.5 * (west + east);
    west = east;
  }
}

function addPair(
  target: Float64Array,
  first: number,
  count: number,
  source: Float64Array,
  from: number,
  apart: number,
  weight: number,
): void {
  for (let i = 1; i < count; i++) target[first + i] += weight * (source[from + i] + source[from + i + apart]);
}

function copyEvery(
  stride: number,
  target: Float64Array,
  first: number,
  count: number,
  source: Float64Array,
  from: number,
): void {
  for (let i = 0; i < count; i++) target[first + i] = source[from + i * stride];
}

/** The emitted weights of the next grid. Residuals are restricted as they are formed, and never stored whole. */
export function rediscretised(fine: StencilSystem): Coarsening<StencilSystem> | undefined {
  if (fine.level + 1 === fine.stencil.grids.length) return undefined;
  const coarse = new StencilSystem(fine.stencil, fine.parameters, fine.level + 1, fine.isTransposed);
  const ratios = fine.intervals.map((count, axis) => (count > coarse.intervals[axis] ? 2 : 1));
  const [, ratioY, ratioZ] = ratios;
  const above = (i: number, j: number, k: number) =>
    ratios[0] * i + ratioY * j * fine.strides[1] + ratioZ * k * fine.strides[2];
  const [thin, fill] = ratios[0] === 2 ? [addThinned, addFilled] : [addWhole, addPair];
  const width = fine.strides[1];
  // The residuals of three neighbouring rows. The last of them becomes the first of the next three.
  const window = new Float64Array(3 * width);
  return {
    coarse,
    restrictResidual(x, b, coarseB) {
      coarseB.fill(0);
      const [, lines, planes] = coarse.intervals;
      for (let k = Math.min(1, planes); k < Math.max(1, fine.intervals[2]); k++) {
        const isBetween = k % ratioZ !== 0;
        for (let j = Math.min(1, lines); j < Math.max(1, lines); j++) {
          const middle = ratioY * j * width + k * fine.strides[2];
          if (ratioY === 2 && j > 1) window.copyWithin(0, 2 * width);
          for (let row = ratioY === 2 && j === 1 ? -1 : 0; row < ratioY; row++)
            fine.residualRow(x, b, middle + row * width, window, (row + 1) * width);
          for (let plane = Math.floor(k / ratioZ), last = plane + Number(isBetween); plane <= last; plane++) {
            const weight = ratioZ === 1 ? 1 : isBetween ? 0.25 : 0.5;
            if (planes === 0 || (plane > 0 && plane < planes))
              thin(
                coarseB,
                j * coarse.strides[1] + plane * coarse.strides[2],
                coarse.intervals[0],
                window,
                width,
                (ratioY - 1) * width,
                weight,
              );
          }
        }
      }
    },
    interpolate(coarseX, x) {
      const [, sy, sz] = coarse.strides;
      for (const [first, j, k] of fine.rows) {
        const from = (j >> (ratioY - 1)) * sy + (k >> (ratioZ - 1)) * sz;
        const [alongY, alongZ] = [(j % ratioY) * sy, (k % ratioZ) * sz];
        const isBoth = alongY > 0 && alongZ > 0;
        fill(x, first, fine.intervals[0], coarseX, from, alongY || alongZ, isBoth ? 0.25 : 0.5);
        if (isBoth) fill(x, first, fine.intervals[0], coarseX, from + alongZ, alongY, 0.25);
      }
    },
    pose(x, b, coarseX, coarseB) {
      const [nx, ny, nz] = coarse.intervals;
      for (let k = 0; k <= nz; k++) {
        for (let j = 0; j <= ny; j++) {
          const to = j * coarse.strides[1] + k * coarse.strides[2];
          copyEvery(ratios[0], coarseX, to, nx + 1, x, above(0, j, k));
          copyEvery(ratios[0], coarseB, to, nx + 1, b, above(0, j, k));
        }
      }
    },
  };
}

/** Lets a preconditioner that needs a matrix's entries serve a stencil. */
export function onMatrix(stencil: StencilSystem, create: (system: MatrixSystem) => Preconditioner): Preconditioner {
  const { system, nodes } = stencil.assembled();
  const precondition = create(system);
  const [right, change] = newVectors(2, nodes.length);
  return (r, z) => {
    for (let n = 0; n < nodes.length; n++) right[n] = r[nodes[n]];
    precondition(right, change);
    for (let n = 0; n < nodes.length; n++) z[nodes[n]] = change[n];
  };
}
