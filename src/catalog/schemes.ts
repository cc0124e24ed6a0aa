import { schemeOfText, type TypedScheme } from "../families/scheme/method.js";

const ADVECTION = "a*k/h";
const DIFFUSION = "D*k/h^2";
const CENTRAL = "(u[n,j+1] - u[n,j-1])";
const SECOND = "(u[n,j+1] - 2*u[n,j] + u[n,j-1])";

/** Classical difference schemes, as [source, mesh ratio, equation]. */
export const SCHEMES: Readonly<Record<string, readonly [string, string, string]>> = {
  upwind: ["Courant, Isaacson and Rees, 1952", ADVECTION, "u[n+1,j] = u[n,j] - r*(u[n,j] - u[n,j-1])"],
  "lax-friedrichs": ["Lax, 1954", ADVECTION, `u[n+1,j] = (u[n,j+1] + u[n,j-1])/2 - (r/2)*${CENTRAL}`],
  "lax-wendroff": ["Lax and Wendroff, 1960", ADVECTION, `u[n+1,j] = u[n,j] - (r/2)*${CENTRAL} + (r^2/2)*${SECOND}`],
  "beam-warming": [
    "Warming and Beam, 1976",
    ADVECTION,
    "u[n+1,j] = u[n,j] - (r/2)*(3*u[n,j] - 4*u[n,j-1] + u[n,j-2]) + (r^2/2)*(u[n,j] - 2*u[n,j-1] + u[n,j-2])",
  ],
  leapfrog: ["classical; for equations of motion, see stormer-verlet", ADVECTION, `u[n+1,j] = u[n-1,j] - r*${CENTRAL}`],
  ftcs: ["classical", DIFFUSION, `u[n+1,j] = u[n,j] + r*${SECOND}`],
  "richardson-leapfrog": ["Richardson, 1910", DIFFUSION, `u[n+1,j] = u[n-1,j] + 2*r*${SECOND}`],
  "du-fort-frankel": [
    "Du Fort and Frankel, 1953",
    DIFFUSION,
    "u[n+1,j] = u[n-1,j] + 2*r*(u[n,j+1] - u[n+1,j] - u[n-1,j] + u[n,j-1])",
  ],
};

export function namedScheme(name: string): TypedScheme {
  const [source, r, equation] = SCHEMES[name];
  return schemeOfText({ name, source }, equation, { r });
}
