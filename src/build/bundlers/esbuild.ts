import { plugin } from "../plugin.js";

const methodsmith = plugin.esbuild;

// The second name is what `require` gives.
export { methodsmith as default, methodsmith as "module.exports" };
