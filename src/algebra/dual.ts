import type { Ring } from "./field.js";

/** A double with its derivative in one direction. */
export type Dual = readonly [value: number, slope: number];

export const duals: Ring<Dual> = {
  zero: [0, 0],
  one: [1, 0],
  from: (value) => [value.toNumber(), 0],
  add: (a, b) => [a[0] + b[0], a[1] + b[1]],
  sub: (a, b) => [a[0] - b[0], a[1] - b[1]],
  mul: (a, b) => [a[0] * b[0], a[0] * b[1] + a[1] * b[0]],
  neg: (a) => [-a[0], -a[1]],
  isZero: (a) => a[0] === 0 && a[1] === 0,
  dot(a, b) {
    let [value, slope] = [0, 0];
    for (let i = 0; i < a.length; i++) {
      value += a[i][0] * b[i][0];
      slope += a[i][0] * b[i][1] + a[i][1] * b[i][0];
    }
    return [value, slope];
  },
};
