import { printModule } from "../../src/backends/wasm/print-module.js";

/** Runs a routine of one array in WebAssembly, and gives the array afterwards. */
export function runInWasm(routine, values) {
  const { bytes, freeFrom } = printModule([routine], 8 * values.length);
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { Math });
  const cells = new Float64Array(exports.memory.buffer, freeFrom, values.length);
  cells.set(values);
  exports[routine.name](freeFrom);
  return [...cells];
}
