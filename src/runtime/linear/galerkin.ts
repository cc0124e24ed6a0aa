// Coarsening for any matrix on a grid. The unknowns of even index stay, the others are interpolated from them, and the
// coarse matrix is PᵀAP. That needs nothing of the boundary, the region or the number of intervals.
import { stepBetween, type Geometry } from "./geometry.js";
import { geometryOf } from "./matrix-iterations.js";
import type { Coarsening } from "./multigrid.js";
import { matrixSum, RowBuilder, type SparseMatrix } from "./sparse.js";
import { MatrixSystem } from "./system.js";
import { addMultiple } from "./vectors.js";

export interface GalerkinOptions {
  /** Weights of a half, in place of those that the matrix gives, which follow jumps in the coefficients. */
  readonly isLinear: boolean;
  /** Coarsens only along the axes on which the unknowns are strongly coupled, and only while waves are resolved. */
  readonly isSelective: boolean;
  /** No grid with at most this many unknowns is coarsened. */
  readonly coarsest: number;
}

/** A point smoother damps what oscillates along an axis only if that has this share of the strongest coupling. */
const STRONG_SHARE = 0.4;

/** For −Δu − k²u, the row sums reach this share of the diagonal at about 18 points to a wavelength. */
const RESOLVED_SHARE = 0.03;

/** A coarser grid would give such waves the wrong length, and its corrections the wrong sign. */
function hasShortWaves({ starts, columns, values, height }: SparseMatrix, { fields }: Geometry): boolean {
  let wavy = 0;
  for (let i = 0; i < height; i++) {
    let [rowSum, diagonal] = [0, 0];
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      if (columns[k] === i) diagonal = values[k];
      if (fields[columns[k]] === fields[i]) rowSum += values[k];
    }
    if (rowSum / diagonal < -RESOLVED_SHARE) wavy++;
  }
  return wavy > height / 8;
}

/** As bits. */
function axesToCoarsen(
  { starts, columns, values, height }: SparseMatrix,
  geometry: Geometry,
  isSelective: boolean,
): number {
  const strengths = geometry.indices.slice(0, geometry.dimension).map((indices, axis) => {
    let [least, greatest, strength] = [Infinity, 0, 0];
    for (let i = 0; i < height; i++) {
      least = Math.min(least, indices[i]);
      greatest = Math.max(greatest, indices[i]);
    }
    for (let i = 0; i < height; i += 1 + (height > 4096 ? 6 : 0)) {
      let [across, diagonal] = [0, 0];
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        if (columns[k] === i) diagonal = values[k];
        else if (indices[columns[k]] !== indices[i] && geometry.fields[columns[k]] === geometry.fields[i])
          across += values[k];
      }
      strength += Math.abs(across / diagonal) || 0;
    }
    return greatest - least >= 2 && geometry.periods[axis] !== 2 ? strength + 1e-300 : 0;
  });
  const least = isSelective ? STRONG_SHARE * Math.max(...strengths) : 0;
  return strengths.reduce((bits, strength, axis) => (strength > least ? bits | (1 << axis) : bits), 0);
}

/**
 * Dendy's interpolation. An unknown that is odd along some axes takes its weights from its own equation, summed over
 * the other axes, in terms of neighbours that are odd along fewer.
 */
export function interpolationFor(matrix: SparseMatrix, geometry: Geometry, axes: number, isLinear: boolean) {
  const { starts, columns, values, height } = matrix;
  const { indices, fields, periods, dimension } = geometry;
  const [xs, ys, zs] = indices;
  const odd = new Uint8Array(height).map((_, n) => ((xs[n] & 1) | ((ys[n] & 1) << 1) | ((zs[n] & 1) << 2)) & axes);
  const kept = new Int32Array(height).map((_, n) => n).filter((n) => odd[n] === 0);
  const [nx, ny, nz] = indices.map((own) => own.reduce((most, index) => Math.max(most, index), 0) + 3);
  const placeOf = (n: number, di: number, dj: number, dk: number) => {
    const [i, j, k] = [xs[n] + di, ys[n] + dj, zs[n] + dk];
    return (
      (i === periods[0] ? 0 : i) +
      nx * ((j === periods[1] ? 0 : j) + ny * ((k === periods[2] ? 0 : k) + nz * fields[n]))
    );
  };
  const unknownAt = new Int32Array(nx * ny * nz * (fields[height - 1] + 1)).fill(-1);
  for (let n = 0; n < height; n++) unknownAt[placeOf(n, 0, 0, 0)] = n;

  // For each unknown, a weight for each corner of the coarse cell around it. Bit a of a corner is the high side of axis a.
  const corners = 1 << dimension;
  const weights = new Float64Array(corners * height);
  const collapsed = new Float64Array(27);
  for (const n of kept) weights[corners * n] = 1;
  for (const pattern of [1, 2, 4, 3, 5, 6, 7]) {
    const moves = Array.from(collapsed.keys(), (m) => [
      m,
      (m % 3) - 1,
      (Math.floor(m / 3) % 3) - 1,
      Math.floor(m / 9) - 1,
    ]).filter(([m, ...steps]) => m !== 13 && steps.every((step, axis) => step === 0 || pattern & (1 << axis)));
    for (let n = 0; n < height && (pattern & axes) === pattern; n++) {
      if (odd[n] !== pattern) continue;
      collapsed.fill(0);
      for (let k = starts[n]; k < starts[n + 1] && !isLinear; k++) {
        let m = 13;
        for (let axis = 0, place = 1; axis < dimension; axis++, place *= 3)
          if (pattern & (1 << axis)) m += place * Math.sign(stepBetween(geometry, axis, n, columns[k]));
        if (fields[columns[k]] === fields[n]) collapsed[m] += values[k];
      }
      let [sum, rowSum, present, isWhole] = [0, collapsed[13], 0, true];
      for (let k = 0; k < moves.length; k++) {
        const [m, di, dj, dk] = moves[k];
        const isThere = unknownAt[placeOf(n, di, dj, dk)] >= 0;
        const isAxial = Math.abs(di) + Math.abs(dj) + Math.abs(dk) === 1;
        rowSum += collapsed[m];
        collapsed[m] = !isThere ? 0 : isLinear ? Number(isAxial) : Math.max(0, -collapsed[m]) + (isAxial ? 1e-200 : 0);
        sum += collapsed[m];
        present += Number(isAxial);
        isWhole &&= isThere || !isAxial;
      }
      // Beside a Dirichlet side, the row sum is the weight of the neighbour that is missing.
      const total = isLinear ? present : sum + (isWhole ? 0 : Math.max(0, rowSum));
      for (let k = 0; k < moves.length; k++) {
        const [m, di, dj, dk] = moves[k];
        if (collapsed[m] === 0) continue;
        const other = corners * unknownAt[placeOf(n, di, dj, dk)];
        const high = (di > 0 ? 1 : 0) | (dj > 0 ? 2 : 0) | (dk > 0 ? 4 : 0);
        for (let corner = 0; corner < corners; corner++)
          weights[corners * n + (corner | high)] += (collapsed[m] / total) * weights[other + corner];
      }
    }
  }

  const coarseOf = new Int32Array(height);
  kept.forEach((n, coarse) => (coarseOf[n] = coarse));
  const rows = new RowBuilder(height, kept.length, 2 * height);
  for (let n = 0; n < height; n++) {
    const step = (corner: number, bit: number) => (odd[n] & bit ? (corner & bit ? 1 : -1) : 0);
    for (let corner = 0; corner < corners; corner++) {
      const weight = weights[corners * n + corner];
      if (weight > 0)
        rows.add(coarseOf[unknownAt[placeOf(n, step(corner, 1), step(corner, 2), step(corner, 4))]], weight);
    }
    rows.endRow();
  }
  const coarse: Geometry = {
    dimension,
    indices: indices.map((own, axis) => kept.map((n) => own[n] >> ((axes >> axis) & 1))),
    fields: Uint8Array.from(kept, (n) => fields[n]),
    periods: periods.map((period, axis) => (axes & (1 << axis) ? Math.ceil(period / 2) : period)),
  };
  return { interpolation: rows.matrix(), kept, coarse };
}

function matrixProduct(left: SparseMatrix, right: SparseMatrix): SparseMatrix {
  const rows = new RowBuilder(left.height, right.width, left.values.length);
  for (let i = 0; i < left.height; i++) {
    for (let k = left.starts[i]; k < left.starts[i + 1]; k++) rows.addRow(right, left.columns[k], left.values[k]);
    rows.endRow();
  }
  return rows.matrix();
}

/** Coarsening turns upwind differences into central ones, which no smoother damps. This adds the diffusion back. */
function upwinded(matrix: SparseMatrix, { fields }: Geometry): SparseMatrix {
  const { starts, columns, values, height } = matrix;
  const rows = new RowBuilder(height, height, values.length);
  for (let i = 0; i < height; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const mirrored = matrix.entry(columns[k], i);
      const excess = Math.abs(values[k] - mirrored) / 2 + Math.min(0, values[k] + mirrored) / 2;
      const diffusion = fields[i] === fields[columns[k]] ? Math.max(0, excess) : 0;
      rows.add(columns[k], values[k] - diffusion);
      rows.add(i, diffusion);
    }
    rows.endRow();
  }
  return rows.matrix();
}

export function galerkin({ isLinear, isSelective, coarsest }: GalerkinOptions) {
  return (system: MatrixSystem): Coarsening<MatrixSystem> | undefined => {
    const { matrix, isSymmetric } = system;
    const geometry = geometryOf(system);
    const guide = isSymmetric ? matrix : matrixSum(0.5, matrix, 0.5, matrix.transposed());
    const axes = system.size > coarsest ? axesToCoarsen(guide, geometry, isSelective) : 0;
    if (axes === 0 || (isSelective && hasShortWaves(guide, geometry))) return undefined;
    const { interpolation, coarse } = interpolationFor(guide, geometry, axes, isLinear);
    if (interpolation.width === 0) return undefined;
    const product = matrixProduct(matrixProduct(interpolation.transposed(), matrix), interpolation);
    const r = new Float64Array(system.size);
    return {
      coarse: new MatrixSystem(
        isSymmetric ? product : upwinded(product, coarse),
        system.isSingular,
        () => coarse,
        isSymmetric,
      ),
      restrictResidual(x, b, coarseB) {
        system.residual(x, b, r);
        interpolation.multiplyTransposed(r, coarseB);
      },
      interpolate(coarseX, x) {
        interpolation.multiply(coarseX, r);
        addMultiple(x, 1, r);
      },
      pose(x, b, coarseX, coarseB) {
        this.restrictResidual(x, b, coarseB);
        coarseX.fill(0);
      },
    };
  };
}
