import { plugin } from "../plugin.js";

const methodsmith = plugin.webpack;

// The second name is what `require` gives.
export { methodsmith as default, methodsmith as "module.exports" };
