import { expect, test } from "vitest";
import { ALIASES } from "../../src/catalog/aliases.js";
import { canonicalName } from "../../src/catalog/catalog.js";
import { check, emit, listMethods, loadMethod } from "../../src/index.js";

test.each(listMethods())(
  "$name has the orders that it claims, and no more",
  ({ name, order, embeddedOrder, source }) => {
    const result = check(name);
    expect(result).toMatchObject({ holds: true, order, suspects: [] });
    // Lobatto IIIB's embedded weights gain an order where f does not depend on t.
    expect(result.embeddedOrder).toBe(name === "lobatto-iiib-order-2" ? 2 : embeddedOrder);
    expect(source).toMatch(/\d{4}|classical/);
  },
);

test("each alias leads to its own method, however it is spelt", () => {
  for (const [name, aliases] of Object.entries(ALIASES)) {
    for (const alias of aliases) expect(canonicalName(alias.toUpperCase().replaceAll("-", "_"))).toBe(name);
  }
  expect(loadMethod("SSPRK(10,4)").name).toBe("ssprk-10-4");
});

test("a misspelt name gets a suggestion", () => {
  expect(() => loadMethod("dormand-prnce-5")).toThrow(/did you mean dormand-prince-5/);
  expect(() => loadMethod("feagin")).toThrow(/feagin-10, feagin-12 or feagin-14/);
  expect(() => loadMethod("constructor")).toThrow(/neither a file nor a known method/);
});

test("Verner's name and address reach emitted code", () => {
  for (const { name } of listMethods().filter((entry) => entry.name.startsWith("verner"))) {
    expect(emit(name)[0].text).toContain("Verner");
    expect(emit(name)[0].text).toContain("https://www.sfu.ca/~jverner/");
  }
});
