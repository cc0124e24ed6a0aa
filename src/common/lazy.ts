import { createRequire } from "node:module";

/** Computes a value at its first use, and keeps it. */
export function lazy<T>(compute: () => T): () => T {
  let kept: { value: T } | undefined;
  return () => (kept ??= { value: compute() }).value;
}

/** A dependency that is slow to load, so that only the commands that use it pay for it. */
export function lazyPackage<T>(name: string): () => T {
  return lazy(() => createRequire(import.meta.url)(name) as T);
}

/** The map's value for `key`, computed and stored if it has none. */
export function cached<K, V>(map: Map<K, V>, key: K, compute: () => V): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = compute()));
  return value;
}
