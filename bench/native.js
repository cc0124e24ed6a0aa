import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync } from "node:fs";

export const OUT = "bench/out";

/** Compiles a peer, and returns a function that runs it and parses its JSON. Nothing, if it cannot be built. */
export function nativePeer(name, needs, flags = []) {
  mkdirSync(OUT, { recursive: true });
  try {
    execFileSync(
      "g++",
      ["-O3", "-DNDEBUG", "-std=c++17", `bench/peers/${name}.cpp`, "-o", `${OUT}/${name}`, ...flags],
      { stdio: "pipe" },
    );
  } catch {
    console.log(`\nskipping ${name}: it needs g++ and ${needs}`);
    return undefined;
  }
  return runner(`${OUT}/${name}`);
}

export function cvodePeer() {
  return nativePeer("cvode", "libsundials-dev", ["-lsundials_cvode", "-lsundials_nvecserial"]);
}

/** The same for a script, with the first Python that has the package. */
export function pythonPeer(name, needs) {
  const python = ["python3", "/usr/bin/python3"].find(
    (path) => spawnSync(path, ["-c", `import ${needs}`]).status === 0,
  );
  if (python) return runner(python, `bench/peers/${name}.py`);
  console.log(`\nskipping ${name}: it needs Python with ${needs}`);
  return undefined;
}

function runner(program, ...first) {
  return (...args) => JSON.parse(execFileSync(program, [...first, ...args.map(String)], { encoding: "utf8" }));
}
