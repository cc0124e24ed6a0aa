// Trees with two kinds of vertex, for equations in two parts. Colour 1 is written with a prime.
import { Forest } from "./forest.js";

/** For y′ = f(y) + g(y), and for q′ = f(q, p), p′ = g(q, p), whose conditions are the same. */
export const twoColours = new Forest({ colours: 2 });

/** For q′ = f(p), p′ = g(q): colours alternate. */
export const separableForest = new Forest({ colours: 2, allows: (rest, child) => rest.colour !== child.colour });

/** For y″ = f(y, y′). Colour 0 is f. Colour 1 is y′, which is linear and so has at most one child. */
export const nystromForest = new Forest({
  colours: 2,
  allows: (rest, child) => rest.colour === 0 || (rest.order === 1 && child.colour === 0),
});

/** For y″ = f(y). */
export const specialNystromForest = new Forest({
  colours: 2,
  allows: (rest, child) => rest.colour !== child.colour && (rest.colour === 0 || rest.order === 1),
});

/** For an exponential method. Colour 1 is a product with its matrix, so it has one child. */
export const operatorForest = new Forest({
  colours: 2,
  allows: (rest, child) => (rest.colour === 0 || rest.order === 1) && !(child.colour === 1 && child.order === 1),
});
