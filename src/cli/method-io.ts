// Loading and saving methods for the commands.
import { basename } from "node:path";
import { shortened } from "../common/words.js";
import { isFile } from "../formats/text-file.js";
import type { Method } from "../library/families.js";
import { AUTO, loadIntegrator, loadMethod, type MethodLike } from "../library/methods.js";
import type { Terminal } from "./terminal.js";

const FORMAT_BY_ENDING = new Map(
  Object.entries({
    json: "json",
    txt: "text",
    tex: "latex",
    py: "python",
    jl: "julia",
    m: "matlab",
    c: "c",
    h: "c",
    f90: "fortran",
  }),
);

export function formatForFile(path: string | undefined): string | undefined {
  return FORMAT_BY_ENDING.get(path?.split(".").at(-1) ?? "");
}

/** For commands that run a method, and so also take `auto`. */
export function runnableMethod(name: string, flags: { readonly reading?: number }, terminal: Terminal): MethodLike {
  return name === AUTO ? name : loadIntegrator(loadAndTell(name, flags, terminal));
}

/** For commands that do not print findings, in which assumptions would otherwise show. */
export function loadAndTell(name: string, flags: { readonly reading?: number }, terminal: Terminal): Method {
  const method = loadMethod(name, flags);
  terminal.sayNotes([...(method.doubts ?? []), ...(method.notes ?? [])]);
  return method;
}

/** A method from a file that gives no name takes the file's. */
export function namedMethod(name: string, flags: { readonly reading?: number }): Method {
  const method = loadMethod(name, flags);
  return method.name ? method : ({ ...method, name: shortened(isFile(name) ? basename(name) : name) } as Method);
}
