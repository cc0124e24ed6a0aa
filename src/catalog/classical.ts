import type { ExplicitRequest } from "../families/runge-kutta/derive-explicit.js";

export interface DerivedEntry extends ExplicitRequest {
  readonly source: string;
}

/** Methods that follow from the order conditions once their authors' free choices are made. */
export const CLASSICAL: Readonly<Record<string, DerivedEntry>> = {
  euler: { source: "Euler, 1768", stages: 1, order: 1 },
  "explicit-midpoint": { source: "Runge, 1895", stages: 2, order: 2, set: { c2: "1/2" } },
  "heun-2": { source: "Heun, 1900", stages: 2, order: 2, embeddedOrder: 1, set: { c2: "1", bHat2: "0" } },
  "ralston-2": { source: "Ralston, 1962", stages: 2, order: 2, set: { c2: "2/3" } },
  "heun-3": { source: "Heun, 1900", stages: 3, order: 3, set: { c2: "1/3", c3: "2/3" } },
  "kutta-3": { source: "Kutta, 1901", stages: 3, order: 3, set: { c2: "1/2", c3: "1" } },
  "ssprk-3-3": { source: "Shu and Osher, 1988", stages: 3, order: 3, set: { c2: "1", c3: "1/2" } },
  "bogacki-shampine-3": {
    source: "Bogacki and Shampine, 1989",
    stages: 4,
    order: 3,
    embeddedOrder: 2,
    fsal: true,
    set: { c2: "1/2", c3: "3/4", bHat4: "1/8", bHat3: "1/3" },
  },
  rk4: { source: "Kutta, 1901", stages: 4, order: 4, set: { c2: "1/2", c3: "1/2", b3: "1/3" } },
  "rk4-three-eighths": { source: "Kutta, 1901", stages: 4, order: 4, set: { c2: "1/3", c3: "2/3" } },
  "ralston-4": { source: "Ralston, 1962", stages: 4, order: 4, set: { c2: "2/5", c3: "7/8 - 3*sqrt(5)/16" } },
};

/** Family members that have names of their own, some with the embedded weights that libraries give them. */
export const NAMED_MEMBERS: Readonly<
  Record<string, { member: string; source?: string; embedded?: [order: number, weights: string[]] }>
> = {
  "backward-euler": { member: "radau-iia:1", source: "classical" },
  "implicit-midpoint": { member: "gauss:1", source: "classical" },
  trapezoidal: { member: "lobatto-iiia:2", source: "classical" },
  "gauss-order-4": { member: "gauss:2", source: "Hammer and Hollingsworth, 1955" },
  "gauss-order-6": { member: "gauss:3" },
  "radau-ia-order-3": { member: "radau-ia:2" },
  "radau-iia-order-3": { member: "radau-iia:2" },
  "radau-iia-order-5": { member: "radau-iia:3" },
  "lobatto-iiia-order-4": { member: "lobatto-iiia:3", embedded: [2, ["-1/2", "2", "-1/2"]] },
  "lobatto-iiib-order-2": { member: "lobatto-iiib:2", embedded: [1, ["1", "0"]] },
  "lobatto-iiic-order-2": { member: "lobatto-iiic:2", embedded: [1, ["1", "0"]] },
  "lobatto-iiic-order-4": { member: "lobatto-iiic:3", embedded: [2, ["-1/2", "2", "-1/2"]] },
};
