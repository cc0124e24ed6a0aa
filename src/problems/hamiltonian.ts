import { InputError, type Place } from "../common/errors.js";
import { count } from "../common/words.js";
import { partial, scalarGradient } from "../expression/differentiate.js";
import { Graph, type Expression } from "../expression/graph.js";
import { dependsOn, isAffineIn, substituted } from "../expression/traverse.js";
import type { Named } from "./initial-value.js";

/** q′ = ∂H/∂p and p′ = −∂H/∂q. `symbols` holds the positions and then the momenta. */
export function hamiltonsEquations(
  graph: Graph,
  hamiltonian: Expression,
  symbols: readonly Expression[],
  time: Expression,
): Expression[] {
  const half = symbols.length / 2;
  const slopes = scalarGradient(graph, hamiltonian, symbols);
  const isVarying = (node: Expression) => node === time || symbols.includes(node);
  // The derivative of p²/(2m) is then p times one constant.
  const simplified = (slope: Expression, symbol: Expression) => {
    const isOwnMultiple =
      isAffineIn(slope, isVarying) && !dependsOn(slope, (node) => node !== symbol && isVarying(node));
    if (!isOwnMultiple) return slope;
    return graph.add(
      graph.mul(partial(graph, slope, symbol), symbol),
      substituted(graph, slope, (node) => (node === symbol ? graph.zero : undefined)),
    );
  };
  return [
    ...slopes.slice(half).map((slope, k) => simplified(slope, symbols[half + k])),
    ...slopes.slice(0, half).map((slope) => graph.neg(slope)),
  ];
}

/** Each variable stands as an equation that is filled in later. */
export function canonicalVariables(positions: readonly Named[], momenta: readonly Named[], place: Place): Named[] {
  if (positions.length !== momenta.length || positions.length === 0)
    throw new InputError(
      `a Hamiltonian needs as many momenta as positions, and has ${count(positions.length, "position")} and ${count(momenta.length, "momentum", "momenta")}`,
      place,
    );
  return [...positions, ...momenta].map((variable) => ({ ...variable, text: "0" }));
}
