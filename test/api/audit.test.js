import { spawnSync } from "node:child_process";
import { basename } from "node:path";
import { expect, test } from "vitest";
import { audit } from "../../src/index.js";
import { COMMAND, scratch } from "../support/helpers.js";

const SOUND = "A = [[], [1/2], [0, 3/4]]\nb = [2/9, 1/3, 4/9]\n";
const FAULTY = SOUND.replace("4/9", "4/7");
const placesOf = (all) => all.map(({ file, line }) => `${basename(file)}:${line}`);
const command = (folder, ...flags) =>
  spawnSync(process.execPath, [COMMAND, "audit", ".", ...flags], { cwd: folder, encoding: "utf8" });

test("files that git ignores are left out, unless they are named", async () => {
  const path = scratch({
    ".gitignore": "build/\n*.gen.py\n",
    "lib/.gitignore": "!kept.gen.py\n",
    "build/copy.py": FAULTY,
    "node_modules/other/rk.js": FAULTY,
    "lib/lost.gen.py": FAULTY,
    "lib/kept.gen.py": SOUND,
    "lib/method.json": { A: [[], ["1"]], b: ["1/2", "1/2"] },
  });
  const { holds, methods } = await audit([path()]);
  expect([holds, placesOf(methods)]).toEqual([true, ["kept.gen.py:1", "method.json:1"]]);
  expect((await audit([path("build/copy.py")])).holds).toBe(false);
});

test("ordinary arrays raise no alarm", async () => {
  const path = scratch({
    "colour.js":
      "const A = [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]];\nconst b = [0.299, 0.587, 0.114];",
    "quadrature.c": "double c[] = {0.112701665, 0.5, 0.887298335};\ndouble w[] = {5./18, 8./18, 5./18};",
    "test_solve.py":
      "def test_triangle():\n    a = [[1, 0, 0], [0.25, 1, 0], [0.125, 0.37501, 1]]\n    b = [1.5, 2.25001, 3.12501]\n    assert_equal(work1([0.5, 0.5]), [1, -1])",
    "constant.py": "def euler_gamma(n):\n    return total - n * log(n) + 1/12 - 1/120 + 1/252",
    "binary.c": Buffer.from([0, 255, 0, 1, 2, 0, 0, 0, 7]),
  });
  expect(await audit([path()])).toMatchObject({ holds: true, files: 5, methods: [], unread: [] });
});

test("files as people save them give the same places", async () => {
  const crlf = FAULTY.replaceAll("\n", "\r\n");
  const path = scratch({ "a.py": FAULTY, "b.py": `\ufeff${crlf}`, "c.py": Buffer.from(`\ufeff${crlf}`, "utf16le") });
  const { methods } = await audit([path()]);
  expect(methods.map(({ suspects: [{ line, column, suggested }] }) => [line, column, suggested])).toEqual(
    Array(3).fill([2, 16, "4/9"]),
  );
});

test("threads give the result of one, in the order of the files, and report progress", async () => {
  const path = scratch(
    Object.fromEntries(Array.from({ length: 30 }, (_, k) => [`m${10 + k}.py`, k === 7 ? FAULTY : SOUND])),
  );
  const progress = [];
  const alone = await audit([path()], { jobs: 1, onProgress: (_, done) => progress.push(done) });
  expect(placesOf(alone.methods.filter(({ holds }) => !holds))).toEqual(["m17.py:1"]);
  expect(progress.at(-1)).toBe(30);
  expect(await audit([path()], { jobs: 2 })).toEqual(alone);
});

test("SARIF and GitHub's annotations point at the wrong number", () => {
  const folder = scratch({ "my code/a,b.py": FAULTY })();
  const sarif = command(folder, "--format", "sarif");
  const { version, runs } = JSON.parse(sarif.stdout);
  expect([sarif.status, version]).toEqual([1, "2.1.0"]);
  expect(runs[0].results).toMatchObject([
    {
      level: "error",
      locations: [
        {
          physicalLocation: {
            artifactLocation: { uri: "my%20code/a%2Cb.py" },
            region: { startLine: 2, startColumn: 16 },
          },
        },
      ],
    },
  ]);
  expect(command(folder, "--format", "github").stdout).toMatch(
    /^::error file=my code\/a%2Cb.py,line=2,col=16,.*should be 4\/9/,
  );
});

test("a path that is missing is named", async () => {
  await expect(audit([scratch()("absent")])).rejects.toThrow(/absent/);
});
