import { resolve } from "node:path";
import type * as Chokidar from "chokidar";
import { lazyPackage } from "../common/lazy.js";
import { build, type BuildResult } from "./build.js";
import { CONFIG_FILE, readConfig } from "./config.js";

const chokidar = lazyPackage<typeof Chokidar>("chokidar");

export interface WatchOptions {
  readonly config?: string;
  readonly onBuild?: (result: BuildResult) => void;
  /** A build that fails leaves the last good output, and the watch goes on. */
  readonly onError?: (error: unknown) => void;
}

/** Editors save in several writes. */
const SETTLING_MS = 50;
const POLLING_MS = 100;

/** Builds now, and again whenever the configuration or a file that it names changes. */
export function watch({ config = CONFIG_FILE, onBuild, onError }: WatchOptions = {}): { close(): Promise<void> } {
  const watched = new Set<string>();
  const watchers: Chokidar.FSWatcher[] = [];
  let timer: NodeJS.Timeout | undefined;

  function schedule(): void {
    clearTimeout(timer);
    timer = setTimeout(rebuild, SETTLING_MS);
  }

  /** Polling a handful of files is cheap, and works on network and container mounts, where events are lost. */
  function follow(paths: readonly string[]): boolean {
    const added = paths.map((path) => resolve(path)).filter((path) => !watched.has(path));
    for (const path of added) watched.add(path);
    if (added.length === 0) return false;
    const watcher = chokidar().watch(added, { ignoreInitial: true, usePolling: true, interval: POLLING_MS, depth: 0 });
    // The build waits for "ready", so that no change can fall between reading a file and watching it.
    watchers.push(
      watcher
        .on("all", schedule)
        .on("ready", schedule)
        .on("error", (error) => onError?.(error)),
    );
    return true;
  }

  function rebuild(): void {
    try {
      const inputs = readConfig(config).kernels.flatMap(({ method, problem }) =>
        problem ? [method, problem] : [method],
      );
      if (follow(inputs)) return;
      const result = build({ config });
      onBuild?.(result);
    } catch (error) {
      onError?.(error);
    }
  }

  follow([config]);
  return {
    async close() {
      await Promise.all(watchers.map((watcher) => watcher.close()));
      clearTimeout(timer);
    },
  };
}
