// Methods that a caller makes from other methods.
import { basename } from "node:path";
import { parseCoefficient } from "../algebra/coefficient.js";
import { surds } from "../algebra/surd.js";
import { composedOf } from "../catalog/derived.js";
import { loadIntegrator, type MethodLike } from "../catalog/load.js";
import { total } from "../common/arrays.js";
import { InputError } from "../common/errors.js";
import { count } from "../common/words.js";
import { familyOf, type Method, roleOf } from "../families/index.js";

/** The method whose step back undoes a step of this one. */
export function adjoint(methodLike: MethodLike): Method {
  const given = loadIntegrator(methodLike);
  const method = roleOf(given, "tableau") ?? given;
  const { name, source, claims } = method;
  const mirrored = familyOf(method).adjoint?.(method);
  if (!mirrored)
    throw new InputError(
      `${name ?? "this"} has no adjoint of its own kind, as its type is ${familyOf(method).summarize(method).type}`,
    );
  return {
    ...mirrored,
    name: name && `adjoint of ${name}`,
    source,
    claims: claims && { order: claims.order },
    notes: [],
    doubts: [],
  } as Method;
}

/** One step of each in turn, over its share of h. The shares are equal unless they are given. */
export function compose(methodLikes: readonly MethodLike[], shares?: readonly string[]): Method {
  const methods = methodLikes.map((method) => loadIntegrator(method));
  if (shares && shares.length !== methods.length)
    throw new InputError(`there are ${count(methods.length, "method")} but ${count(shares.length, "share")}`);
  const weights = methods.map((_, k) => parseCoefficient(shares?.[k] ?? `1/${methods.length}`));
  const whole = total(weights.map(({ value }) => surds.toNumber(value)));
  if (Math.abs(whole - 1) > 1e-6)
    throw new InputError(`the shares must sum to 1, as in 1/3,2/3, and these sum to ${Number(whole.toPrecision(8))}`);
  const names = methods.map(
    ({ name }, k) => name ?? (typeof methodLikes[k] === "string" ? basename(methodLikes[k]) : "unnamed"),
  );
  return composedOf(methods, weights, { name: names.join(" then ") });
}
