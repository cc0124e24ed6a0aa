import { parseMatrix } from "../../src/index.js";

export const matrixOf = (n, entry) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));
export const laplacian = (n) => matrixOf(n, (i, j) => (i === j ? 2 : Math.abs(i - j) === 1 ? -1 : 0));
export const productOf = (a, b) =>
  matrixOf(a.length, (i, j) => a[i].reduce((sum, entry, k) => sum + entry * b[k][j], 0));

/** Five points on an n × n grid. `drift` makes it unsymmetric along the first axis. */
export function gridMatrix(n, drift = 0) {
  const lines = Array.from({ length: n * n }, (_, p) =>
    [
      [p, 4],
      p % n > 0 && [p - 1, -1 - drift],
      p % n < n - 1 && [p + 1, drift - 1],
      p >= n && [p - n, -1],
      p < n * n - n && [p + n, -1],
    ]
      .filter(Boolean)
      .map(([q, value]) => `${p + 1} ${q + 1} ${value}`),
  ).flat();
  return parseMatrix(
    `%%MatrixMarket matrix coordinate real general\n${n * n} ${n * n} ${lines.length}\n${lines.join("\n")}`,
  );
}

export function gridEigenvalues(n, drift = 0) {
  const cosine = (k) => 2 * Math.cos(((k + 1) * Math.PI) / (n + 1));
  return matrixOf(n, (i, j) => 4 - Math.sqrt(1 - drift * drift) * cosine(i) - cosine(j))
    .flat()
    .sort((a, b) => a - b);
}
