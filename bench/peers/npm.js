// The ODE solvers on npm, with right-hand sides written as in odeint.cpp.

export const rightHandSides = {
  arenstorf(t, y, dy) {
    const mu = 0.012277471;
    const a = y[0] + mu;
    const b = y[0] - (1 - mu);
    const p = a * a + y[2] * y[2];
    const q = b * b + y[2] * y[2];
    const earth = (1 - mu) / (p * Math.sqrt(p));
    const moon = mu / (q * Math.sqrt(q));
    dy[0] = y[1];
    dy[1] = y[0] + 2 * y[3] - a * earth - b * moon;
    dy[2] = y[3];
    dy[3] = y[2] - 2 * y[1] - y[2] * earth - y[2] * moon;
  },
  pleiades(t, y, dy) {
    for (let i = 0; i < 28; i += 2) {
      dy[i] = y[i + 1];
      dy[i + 1] = 0;
    }
    for (let i = 0; i < 7; i++) {
      for (let j = i + 1; j < 7; j++) {
        const dx = y[2 * j] - y[2 * i];
        const dz = y[14 + 2 * j] - y[14 + 2 * i];
        const square = dx * dx + dz * dz;
        const inverse = 1 / (square * Math.sqrt(square));
        dy[2 * i + 1] += (j + 1) * dx * inverse;
        dy[2 * j + 1] -= (i + 1) * dx * inverse;
        dy[2 * i + 15] += (j + 1) * dz * inverse;
        dy[2 * j + 15] -= (i + 1) * dz * inverse;
      }
    }
  },
};

const returning = (f) => (t, y) => {
  const dy = new Array(y.length);
  f(t, y, dy);
  return dy;
};

/** By package: given the module, a function from a problem and a tolerance to the final state. */
export const npmPeers = {
  dopri:
    ({ Dopri }) =>
    ({ f, y0, end }, tolerance) => {
      const solver = new Dopri(f, y0.length, { atol: tolerance, rtol: tolerance, maxSteps: 1e7 });
      solver.initialise(0, y0);
      return solver.run(end)([end])[0];
    },
  odex:
    ({ Solver }) =>
    ({ f, y0, end }, tolerance) => {
      const solver = new Solver(y0.length);
      Object.assign(solver, { absoluteTolerance: tolerance, relativeTolerance: tolerance, maxSteps: 1e7 });
      return solver.solve(returning(f), 0, y0, end).y;
    },
  mathjs:
    ({ solveODE }) =>
    ({ f, y0, end }, tolerance) =>
      solveODE(returning(f), [0, end], y0, { tol: tolerance, maxIter: 1e7 }).y.at(-1),
};
