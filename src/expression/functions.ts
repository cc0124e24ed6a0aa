/** The functions that an expression can hold, with their argument counts. Each has this name and meaning in `Math`. */
export const ARITY = {
  sin: 1,
  cos: 1,
  tan: 1,
  asin: 1,
  acos: 1,
  atan: 1,
  atan2: 2,
  sinh: 1,
  cosh: 1,
  tanh: 1,
  asinh: 1,
  acosh: 1,
  atanh: 1,
  exp: 1,
  expm1: 1,
  log: 1,
  log1p: 1,
  log2: 1,
  log10: 1,
  sqrt: 1,
  cbrt: 1,
  pow: 2,
  abs: 1,
  sign: 1,
  floor: 1,
  ceil: 1,
  round: 1,
  min: 2,
  max: 2,
} as const;

export type FunctionName = keyof typeof ARITY;

export function isFunctionName(name: string): name is FunctionName {
  return Object.hasOwn(ARITY, name);
}
