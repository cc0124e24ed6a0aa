import type { Plugin } from "vite";
import type { PluginOptions } from "../plugin-options.js";
import { plugin } from "../plugin.js";

const methodsmith: (options?: PluginOptions) => Plugin = plugin.vite;

// The second name is what `require` gives.
export { methodsmith as default, methodsmith as "module.exports" };
