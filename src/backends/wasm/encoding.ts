// WebAssembly's binary format, as far as kernels need it.

export type Bytes = readonly (number | Bytes)[];

export function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

export function signed(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 127] : [(value & 127) | 128, ...signed(value >> 7)];
}

export const flattened = (bytes: Bytes) => (bytes as unknown[]).flat(Infinity) as number[];

export const doubleBytes = (value: number) => {
  const view = new DataView(new ArrayBuffer(8));
  view.setFloat64(0, value, true);
  return [...new Uint8Array(view.buffer)];
};

export const list = (items: Bytes): Bytes => [unsigned(items.length), items];
export const sized = (content: Bytes): Bytes => list(flattened(content));
const name = (text: string) => list([...new TextEncoder().encode(text)]);

export const [I32, F64, V128] = [0x7f, 0x7c, 0x7b];

export interface Signature {
  readonly name: string;
  readonly parameters: readonly number[];
  readonly results: readonly number[];
}

export interface ModuleParts {
  /** Functions of `Math`. */
  readonly imports: readonly Signature[];
  readonly functions: readonly (Signature & { readonly code: Bytes })[];
  /** What memory starts with, and the least size of that in bytes. */
  readonly data: readonly number[];
  readonly memorySize: number;
}

const SECTIONS = { types: 1, imports: 2, functions: 3, memories: 5, exports: 7, code: 10, data: 11 };
const PAGE = 65_536;

/** It exports each function, and `memory`. */
export function encodeModule({ imports, functions, data, memorySize }: ModuleParts): Uint8Array {
  const indexOf = (k: number) => unsigned(imports.length + k);
  const sections: Record<keyof typeof SECTIONS, Bytes> = {
    types: [...imports, ...functions].map(({ parameters, results }) => [0x60, list(parameters), list(results)]),
    imports: imports.map((own, k) => [name("Math"), name(own.name), 0, unsigned(k)]),
    functions: functions.map((_, k) => indexOf(k)),
    memories: [[0, unsigned(Math.ceil(memorySize / PAGE))]],
    exports: [[name("memory"), 2, 0], ...functions.map((own, k) => [name(own.name), 0, indexOf(k)])],
    code: functions.map(({ code }) => sized(code)),
    data: [[0, 0x41, 0, 0x0b, list(data)]],
  };
  const content = Object.entries(sections).map(([key, items]) => [
    SECTIONS[key as keyof typeof SECTIONS],
    sized(list(items)),
  ]);
  return Uint8Array.from(flattened([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0, content]));
}
