import { spawn } from "node:child_process";
import { expect, test } from "vitest";
import { analyze, design, designPolynomial, emit, formatMethod, mergeDesigns } from "../../src/index.js";
import { cli, COMMAND, expectNear, fileOf, methodOf, scratch } from "../support/helpers.js";

const found = (request, options) => design({ structure: "explicit", ...request }, { jobs: 1, starts: 12, ...options });

test.each([
  [2, 1 / 6],
  [3, 0.0418091],
  [4, 0.0119775],
])("the least error with %i stages is the known one", async (stages, norm) => {
  const { analysis } = await found({ stages, order: stages });
  expect(analysis).toMatchObject({ order: stages, exact: true });
  expectNear(analysis.principalErrorNorm, norm, 3e-4 * norm);
});

test.each([
  ["explicit", 5, 4, 1.50818],
  ["explicit", 4, 3, 2],
  ["sdirk", 2, 2, 4],
])(
  "the largest SSP coefficient of an %s method with %i stages and order %i",
  async (structure, stages, order, radius) =>
    expectNear((await found({ structure, stages, order, maximize: "ssp" })).analysis.sspCoefficient, radius, 1e-5),
);

test("Alexander's L-stable SDIRK is found, with γ a root of its cubic", async () => {
  const { method, analysis } = await found({
    structure: "sdirk",
    stages: 3,
    order: 3,
    lStable: true,
    stifflyAccurate: true,
  });
  const gamma = Number(fileOf(method, 20).A[0][0]);
  expectNear(gamma ** 3 - 3 * gamma ** 2 + 1.5 * gamma - 1 / 6, 0, 1e-15);
  expect(analysis.lStable && analysis.digits >= 40).toBe(true);
});

test("the catalogue's own pair is what its command gives, and beats Tsitouras's norm", async () => {
  const { source, ...listed } = fileOf("methodsmith-5");
  const request = { stages: 7, order: 5, embeddedOrder: 4, fsal: true, maxCoefficient: 13, minRealStability: 3.5 };
  const { method, analysis } = await found(request, { seed: Number(/--seed (\d+)/.exec(source)[1]), starts: 1 });
  expect(fileOf(method)).toMatchObject({ A: listed.A, bHat: listed.bHat });
  expect(analysis.principalErrorNorm).toBeLessThan(7e-5);
});

test("a low-storage method keeps a fixed node, and runs in two arrays", async () => {
  const { method } = await found({
    stages: 5,
    order: 3,
    lowStorage: true,
    maximize: "real-stability",
    set: { c2: "1/5" },
  });
  expect(fileOf(method).c[1]).toBe("1/5");
  expect(emit(method)[0].text).toContain("in 2 arrays of its own in place of 5");
});

test("threads do not change the result, and ranges of seeds merge into it", async () => {
  const request = { stages: 4, order: 3, maxCoefficient: 2, minRealStability: 4 };
  const [whole, threaded, ...halves] = await Promise.all(
    [{}, { jobs: 2 }, { starts: 6 }, { seed: 7, starts: 6 }].map((options) => found(request, options)),
  );
  expect(fileOf(threaded.method)).toEqual(fileOf(whole.method));
  const merged = mergeDesigns(halves.map(({ method }) => methodOf(fileOf(method))));
  expect(fileOf(merged.method).design.starts).toBe(12);
  expectNear(merged.analysis.principalErrorNorm, whole.analysis.principalErrorNorm, 1e-5);
});

test("a search that finds nothing says how near it came, and one past a barrier does not start", async () => {
  await expect(found({ structure: "sdirk", stages: 2, order: 3, stifflyAccurate: true })).rejects.toThrow(
    /best residual was \d/,
  );
  await expect(found({ stages: 6, order: 5, maximize: "ssp" })).rejects.toThrow(/barrier/);
  expect((await found({ stages: 3, order: 2 })).analysis.order).toBe(3);
});

test("Ctrl-C keeps the best so far", async () => {
  const child = spawn(process.execPath, [
    COMMAND,
    ..."design explicit --stages 4 --order 4 --starts 1000000 --jobs 1 --json".split(" "),
  ]);
  let out = "";
  child.stdout.on("data", (text) => (out += text));
  setTimeout(() => child.kill("SIGINT"), 4000);
  expect(await new Promise((resolve) => child.on("close", resolve))).toBe(0);
  expect(analyze(methodOf(JSON.parse(out))).order).toBe(4);
});

test.each([
  [10, 1, "real", 200],
  [20, 2, "real", 0.819 * 400],
  [5, 1, "imaginary", 4],
  [4, 4, "imaginary", Math.sqrt(8)],
  [6, 2, "disc", 5],
])("the polynomial of degree %i and order %i for the %s spectrum", (stages, order, spectrum, longest) => {
  const { extent, method } = designPolynomial({ stages, order, spectrum });
  expectNear(extent, longest, 3e-4 * longest);
  const analysis = analyze(methodOf(fileOf(method)));
  expect(analysis.order).toBe(order);
  if (spectrum !== "disc") expect(analysis[`${spectrum}StabilityInterval`]).toBeGreaterThanOrEqual(extent);
});

test("a spectrum is read from lists and from grid problems, and its polynomial is realised", async () => {
  const path = scratch({
    "list.csv": "Eigenvalues\r\nre,im\r\n-1,0\r\n-2,1\r\n-0.5 + 3i\r\n-4\r\n",
    "upwind.json": {
      equation: "u_t + u_x = 0",
      domain: { x: [0, 1] },
      intervals: 10,
      boundary: "periodic",
      initial: 0,
      upwind: true,
    },
  });
  // Euler's method is stable up to 2·|Re λ|/|λ|².
  expectNear(designPolynomial({ stages: 1, order: 1, spectrum: path("list.csv") }).extent, 1 / 9.25, 1e-5);
  const { extent, coefficients } = cli(
    "design",
    "polynomial",
    "--stages=4",
    "--order=2",
    `--spectrum=${path("upwind.json")}`,
    "--json",
  ).json();
  expectNear(extent, 0.3, 1e-4);
  const { method, analysis } = await found({ stages: 4, order: 2, polynomial: coefficients });
  expectNear(
    analysis.stabilityFunction.numerator.slice(3).map((text) =>
      text
        .split("/")
        .map(Number)
        .reduce((a, b) => a / b),
    ),
    coefficients.slice(3).map(Number),
    1e-12,
  );
  expect(formatMethod(method)).toContain("--polynomial");
});

test("an ESDIRK pair's estimate stays bounded on stiff components", async () => {
  const { method } = await design(
    { structure: "esdirk", stages: 4, order: 3, lStable: true, embeddedOrder: 2 },
    { starts: 30, jobs: 1 },
  );
  const { A, bHat } = fileOf(method);
  expect(Math.abs(analyze(methodOf({ A, b: bHat })).valueAtInfinity)).toBeLessThan(100);
});

test.each([
  [{ stages: 4, order: 4, maximize: "ssp" }, /Kraaijevanger/],
  [{ stages: 4, order: 4, embeddedOrder: 3 }, /b itself/],
  [{ stages: 3, order: 3, minRealStability: 4 }, /2\.5127/],
  [{ structure: "sdirk", stages: 2, order: 3, lStable: true }, /at most 2/],
])("%j is known to be impossible", (request, reason) =>
  expect(design({ structure: "explicit", ...request })).rejects.toThrow(reason),
);

test.each([
  [18, 2, "real"],
  [18, 4, "disc"],
])(
  "a polynomial of degree %d and order %d for a %s spectrum is realised from its factors",
  async (stages, order, spectrum) => {
    const { coefficients } = designPolynomial({ stages, order, spectrum });
    const { analysis } = await design({ structure: "explicit", stages, order, polynomial: coefficients });
    expect(analysis.order).toBe(order);
    const ratios = analysis.stabilityFunction.numerator.map((text, k) =>
      k > order ? Number(text) / Number(coefficients[k]) : 1,
    );
    expectNear(ratios, Array(stages + 1).fill(1), 1e-14);
  },
);
