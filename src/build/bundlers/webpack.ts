import type { WebpackPluginInstance } from "webpack";
import type { PluginOptions } from "../plugin-options.js";
import { plugin } from "../plugin.js";

const methodsmith: (options?: PluginOptions) => WebpackPluginInstance = plugin.webpack;

// The second name is what `require` gives.
export { methodsmith as default, methodsmith as "module.exports" };
