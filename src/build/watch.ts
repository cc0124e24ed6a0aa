import { statSync } from "node:fs";
import { build, type BuildResult } from "./build.js";
import { defaultConfig, readConfig } from "./config.js";

export interface WatchOptions {
  readonly config?: string;
  readonly onBuild?: (result: BuildResult) => void;
  /** A build that fails leaves the last good output, and the watch goes on. */
  readonly onError?: (error: unknown) => void;
}

/** Polling a handful of paths is cheap. Unlike events, it works on mounts, and for folders that come and go. */
const POLLING_MS = 60;

function stampOf(path: string): string {
  try {
    const { mtimeMs, ctimeMs, size, ino } = statSync(path);
    return `${mtimeMs} ${ctimeMs} ${size} ${ino}`;
  } catch {
    return "absent";
  }
}

/** Builds now, and again whenever the configuration or a file that it names changes. */
export function watch({ config = defaultConfig(), onBuild, onError }: WatchOptions = {}): { close(): Promise<void> } {
  /** Each is taken before its file is read, so that no change can fall between. */
  let built = new Map([[config, "unread"]]);
  let lastSeen = stampOf(config);

  function rebuild(): void {
    built = new Map([[config, stampOf(config)]]);
    try {
      for (const { method, problem = method } of readConfig(config).kernels) {
        for (const path of [method, problem]) built.set(path, stampOf(path));
      }
      const result = build({ config });
      onBuild?.(result);
    } catch (error) {
      onError?.(error);
    }
  }

  const timer = setInterval(() => {
    const seen = [...built.keys()].map(stampOf).join();
    // Editors save in several writes, so a change must have stood for one round.
    if (seen === lastSeen && seen !== [...built.values()].join()) rebuild();
    lastSeen = seen;
  }, POLLING_MS);
  return { close: () => Promise.resolve(clearInterval(timer)) };
}
