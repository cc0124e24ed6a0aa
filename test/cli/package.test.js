import { execFileSync } from "node:child_process";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { expectNear, ROOT, scratch } from "../support/helpers.js";

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });

const BUNDLERS = ["vite", "rollup", "esbuild", "webpack"];

const application = {
  "app/package.json": { type: "module" },
  "app/spring.ode": "x'' = -x\nx(0) = 1\nx'(0) = 0\nt = 0..1",
  "app/main.js": `import { solve } from "./spring.js"; console.log(solve({ step: 0.001 }).y[0]);`,
  "app/typed.ts": `/// <reference types="methodsmith/client" />
    import { check } from "methodsmith";
    import { solveMany } from "methodsmith/pool";
    export const order: number = check("rk4").order;
    export const y: Float64Array = (await solveMany("spring.js", [{}]))[0].y;
    // @ts-expect-error
    check("rk4").odrer;`,
  "app/plugins.ts": BUNDLERS.map(
    (name) => `import ${name} from "methodsmith/${name}";
      ${name}({ method: "rk4" });
      // @ts-expect-error
      ${name}({ method: 4 });`,
  ).join("\n"),
  "app/entries.js": `import { solveMany } from "methodsmith/pool";
    import { check } from "methodsmith";
    for (const name of ${JSON.stringify(BUNDLERS)}) (await import("methodsmith/" + name)).default();
    await import("methodsmith/schemas/config.schema.json", { with: { type: "json" } });
    console.log(check("tsit5").order, (await solveMany("spring.js", [{ step: 0.1 }]))[0].status);`,
};

/** A copy of the sources, so that packing it cannot disturb the dist/ that other tests use. */
function checkout(path) {
  for (const file of run(ROOT, "git", "ls-files", "-co", "--exclude-standard", "--deduplicate", "-z").split("\0")) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), path(`source/${file}`));
  }
  return path("source");
}

function expectMainJobToWork(app, installable) {
  run(app, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", installable);
  const methodsmith = (line) => run(app, join(app, "node_modules/.bin/methodsmith"), ...line.split(" "));
  methodsmith("derive explicit --stages 4 --order 4 --set c2=1/3 --set c3=2/3 -o mine.json");
  methodsmith("emit mine.json --problem spring.ode -o spring.js");
  expectNear(Number(run(app, process.execPath, "main.js")), Math.cos(1), 1e-12);
  expect(methodsmith("check dopri5")).toContain("order 5");
  expect(run(app, process.execPath, "entries.js")).toBe("5 ok\n");

  const installed = join(app, "node_modules/methodsmith");
  expect(readdirSync(installed).filter((name) => ["src", "templates"].includes(name))).toEqual([]);
  const built = readdirSync(join(installed, "dist"), { recursive: true });
  expect(built.filter((name) => name.endsWith(".d.ts")).length).toBeLessThan(12);
  expect(built.length).toBeLessThan(40);
}

test("the packed tarball installs elsewhere, with its types", { timeout: 240_000 }, () => {
  const path = scratch(application);
  const source = checkout(path);
  // The test below builds it. This one takes the build that is there.
  cpSync(join(ROOT, "dist"), join(source, "dist"), { recursive: true });
  run(source, "npm", "pkg", "delete", "scripts.prepare");
  const tarball = run(source, "npm", "pack", "--silent", "--pack-destination", path()).trim().split("\n").at(-1);
  expectMainJobToWork(path("app"), path(tarball));
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  expect(run(path("app"), process.execPath, tsc, "--noEmit", "--strict", "--module", "nodenext", "typed.ts")).toBe("");
  // The bundlers, whose types these name, are not installed here.
  const flags = "--noEmit --strict --skipLibCheck --module nodenext plugins.ts".split(" ");
  expect(run(path("app"), process.execPath, tsc, ...flags)).toBe("");
});

test("it installs from a git URL", { timeout: 240_000 }, () => {
  const path = scratch(application);
  const source = checkout(path);
  run(source, "git", "init", "-q");
  run(source, "git", "add", ".");
  run(
    source,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.invalid",
    "-c",
    "commit.gpgsign=false",
    "commit",
    "-qm",
    "test",
  );
  expectMainJobToWork(path("app"), `git+${pathToFileURL(source)}`);
});
