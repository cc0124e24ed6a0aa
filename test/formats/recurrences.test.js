import { describe, expect, test } from "vitest";
import { formatMethod, InputError, loadMethod, parseMethod } from "../../src/index.js";
import { fileOf, scratch } from "../support/helpers.js";

const raw = String.raw;
const content = (method) => ({ ...fileOf(method), name: null, source: null, claims: null });

test.each([
  ["adams-moulton:2", raw`y_{n+2} = y_{n+1} + \frac{h}{12}\left(5f_{n+2} + 8f_{n+1} - f_n\right).`],
  ["ab4", "y(n+1) = y(n) + h/24*(55*f(n) - 59*f(n-1) + 37*f(n-2) - 9*f(n-3))"],
  ["nystrom:2", raw`u^{n+1} = u^{n-1} + 2\Delta t f(t_n, u^n)`],
  ["bdf:2", "(3y_{n+1} - 4y_n + y_{n-1})/(2h) = f(t_{n+1}, y_{n+1})"],
  ["ab2", "Adams-Bashforth, 2 steps\n\nyₙ₊₁ = yₙ + h(1.5fₙ\n   − 0.5fₙ₋₁)    (2.7)"],
  ["adams-moulton:1", raw`\begin{equation} x_{k+1} &= x_k + \tfrac12 h[x'_k + x'_{k+1}] \end{equation}`],
  ["bdf:1", "y_n+1 = y_n + h f_n+1"],
  ["ab2", "y[n+1] = y[n] + h/2 (3 f[n] - f[n-1]), n = 1, 2, ..."],
  ["ab2", "y_{n+1} = y_n + h/2 (3 f_n - f_{n-1}) + O(h^3) (2)"],
  ["ab2", raw`U^{n+2} = U^{n+1} + \frac{k}{2}\left(-f(U^n) \right. \\ & \left. + 3f(U^{n+1})\right)`],
])("%s is read from %j", (name, text) => expect(content(parseMethod(text))).toEqual(content(name)));

describe.each(["json", "text", "latex"])("what is written as %s", (format) => {
  test.each(["bdf:5", "milne-simpson:4", "adams-moulton:3,steps=variable", "pece:3,mode=P(EC)^2"])(
    "reads back for %s",
    (name) => {
      expect(content(parseMethod(formatMethod(name, { format })))).toEqual(content(name));
    },
  );
});

test.each(["ab5", "adams-moulton:4", "bdf:6", "nystrom:4"])("%s reads back from its differences", (name) => {
  expect(content(parseMethod(formatMethod(name, { format: "differences" })))).toEqual(content(name));
});

test("a file in a Markdown fence is the same", () => {
  expect(content(parseMethod("```json\n" + formatMethod("bdf:2", { format: "json" }) + "\n```\n"))).toEqual(
    content("bdf:2"),
  );
});

test("a recurrence saved as UTF-16 with CRLF is the same", () => {
  const path = scratch({ "m.txt": Buffer.from("\uFEFFEuler\r\ny[n+1] = y[n] + h f[n]\r\n", "utf16le") });
  expect(content(loadMethod(path("m.txt")))).toEqual(content("ab1"));
});

test.each([
  ["y[n+1] = y[n] + f[n]", /step h is missing/],
  ["y_{n+1} = y_n + h f(t_{n+1}, y_n)", /one index for its time/],
  ["y[n+1] = y[n] + h f[n]^2", /not linear/],
  ["y[n+1] = y[n] + h^2 f[n]", /multiplied by h once/],
  ["y[n+1] = y[n] + h f[n+2]", /newest f/],
  ['{"kind": "multistep", "alpha": [-1, 1], "beta": [1]}', /beta has 1 entries/],
  ['{"kind": "multistep", "alpha": [-1, 0], "beta": [1, 0]}', /cannot be 0/],
])("%s is refused", (text, message) => {
  expect(() => parseMethod(text)).toThrow(InputError);
  expect(() => parseMethod(text)).toThrow(message);
});
