import { compile, loadProblem } from "../dist/library/index.js";
import { bestTime, printTable, reportTarget } from "./measure.js";
import { nativePeer } from "./native.js";

const [STEPS, STEP] = [100_000, 10];

export default function () {
  const problem = loadProblem("examples/outer-solar-system.ode");
  const native = nativePeer("verlet", "nothing else");
  const [G, ...masses] = problem.parameters.map(({ value }) => value);
  const rows = [
    ["stormer-verlet", 2],
    ["triple-jump:4", 4],
  ].map(([method, order]) => {
    const { solve } = compile(method, { problem });
    const { y } = solve({ span: [0, 0] });
    const bodies = masses.flatMap((mass, i) => [
      mass,
      ...y.slice(3 * i, 3 * i + 3),
      ...y.slice(18 + 3 * i, 21 + 3 * i),
    ]);
    const run = () => solve({ span: [0, STEPS * STEP], step: STEP });
    const rounds = [1, 2, 3].map(() => ({ own: bestTime(run), peer: native?.(order, STEPS, STEP, G, ...bodies) }));
    const [own, peer] = [(round) => round.own, (round) => round.peer?.ms ?? NaN].map((time) =>
      Math.min(...rounds.map(time)),
    );
    return { method, own, peer, apart: Math.abs(run().y[3] - rounds[0].peer?.jupiter) };
  });
  printTable(`The outer solar system, ${STEPS} steps, in ms`, [
    ["method", "emitted", "C++", "ratio", "Jupiter differs by"],
    ...rows.map(({ method, own, peer, apart }) => [
      method,
      own.toFixed(1),
      peer.toFixed(1),
      (own / peer).toFixed(2),
      apart.toExponential(0),
    ]),
  ]);
  for (const { method, own, peer } of rows) reportTarget(`${method} within 1.3 times C++`, own <= 1.3 * peer);
}
