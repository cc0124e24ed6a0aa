/** The least time of one call in milliseconds, over batches of about 20 ms, after a warm-up. */
export function bestTime(action, budgetMs = 400) {
  const once = (calls) => {
    const start = performance.now();
    for (let call = 0; call < calls; call++) action();
    return (performance.now() - start) / calls;
  };
  const begun = performance.now();
  let best = once(1);
  for (let round = 0; round < 2 || performance.now() - begun < budgetMs; round++) {
    best = Math.min(best, once(Math.ceil(20 / best)));
  }
  return best;
}

/** Quarter decades. The achieved error is erratic in the tolerance, so single runs would compare luck. */
export function tolerances(loosest = 4, tightest = 13) {
  return Array.from({ length: 4 * (tightest - loosest) + 1 }, (_, k) => 10 ** -(loosest + k / 4));
}

export function nearTo(target, runs) {
  return runs.filter(({ error }) => Math.abs(Math.log10(error / target)) <= 1.5);
}

/**
 * The cost at which a solver achieves `target`. A power law in the tolerance is fitted to the errors of the runs
 * that come within 1.5 decades of it, and another to their costs. Nothing, if too few come that near.
 */
export function costAtError(runs, target, cost) {
  const near = nearTo(target, runs);
  if (near.length < 3 || near.every(({ error }) => error > 2 * target)) return undefined;
  const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
  const x = near.map(({ tolerance }) => Math.log(tolerance));
  const fit = (y) => {
    const slope = mean(x.map((v, i) => (v - mean(x)) * (y[i] - mean(y)))) / mean(x.map((v) => (v - mean(x)) ** 2));
    return { slope, offset: mean(y) - slope * mean(x) };
  };
  const errors = fit(near.map(({ error }) => Math.log(error)));
  const costs = fit(near.map((run) => Math.log(cost(run))));
  return Math.exp(costs.offset + (costs.slope * (Math.log(target) - errors.offset)) / errors.slope);
}

export function printTable(title, rows) {
  const widths = rows[0].map((_, j) => Math.max(...rows.map((row) => `${row[j] ?? ""}`.length)));
  const pad = (cell = "", j) => (j === 0 ? `${cell}`.padEnd(widths[j]) : `${cell}`.padStart(widths[j]));
  console.log(`\n${title}\n${rows.map((row) => `  ${row.map(pad).join("  ")}`).join("\n")}`);
}

export function reportTarget(description, met) {
  console.log(`  target: ${description}: ${met ? "met" : "MISSED"}`);
}
