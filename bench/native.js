import { execFileSync } from "node:child_process";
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
  return (...args) => JSON.parse(execFileSync(`${OUT}/${name}`, args.map(String), { encoding: "utf8" }));
}
