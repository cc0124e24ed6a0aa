import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { browserTest } from "../support/browser.js";
import { cli, fileOf, ROOT, scratch } from "../support/helpers.js";

const example = (name) => join(ROOT, "examples", name);

async function open(page, path, ...args) {
  expect(cli("report", ...args, "-o", path("page.html")).exit).toBe(0);
  await page.goto(pathToFileURL(path("page.html")).href);
  await page.evaluate("document.fonts.ready");
}

const titlesOn = async (page) => (await page.locator("figcaption b").allTextContents()).join(" ");

browserTest("a page shows each part, and asks for nothing but itself", async ({ page, complaints, requests }) => {
  await open(page, scratch(), "rk4", "bdf:2", example("paper.tex"), "--problem", example("lorenz.ode"));
  expect(await page.locator(".mark").allTextContents()).toEqual(["OK", "OK", "FAILS"]);
  expect(await page.getByRole("row", { name: "a[6,3]" }).textContent()).toContain("46732/5247");
  expect(await page.getByRole("row", { name: "real stability" }).textContent()).toContain("2.785");
  expect(await page.locator(".katex-display").count()).toBeGreaterThanOrEqual(3);
  expect(await page.evaluate("document.fonts.check('1em KaTeX_Main')")).toBe(true);
  expect(await titlesOn(page)).toMatch(/Stability.*loc.*Convergence.*Work.*star.*tree/is);
  await page.getByText("rk4", { exact: true }).last().click();
  expect(await page.locator("details[open] code").textContent()).toContain("export function solve");

  await open(page, scratch(), "jacobi", "gauss-seidel", "lax-wendroff");
  expect(await titlesOn(page)).toMatch(/Smoothing/);
  await page.setViewportSize({ width: 380, height: 700 });
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(380);
  expect(requests.filter((url) => !/^data:|page\.html$/.test(url))).toEqual([]);
  expect(complaints).toEqual([]);
});

browserTest("users' text stays text, on a page and in a figure", async ({ page, complaints }) => {
  const text = `</text></style><img src=x><script>x()</script> $\\href{a}{b}$ {{title}} & -->`;
  const path = scratch({
    "m.json": { ...fileOf("heun"), name: text, source: `${text}\n${text}` },
    "p.json": { name: text, equations: { y: "-y" }, initial: { y: 1 }, span: [0, 1] },
  });
  await open(page, path, path("m.json"), "--problem", path("p.json"));
  expect(await page.locator("h1").textContent()).toBe(text);
  expect(await page.locator("header p").textContent()).toBe(`On ${text}`);
  expect(await page.locator("script, img, a[href=a]").count()).toBe(0);

  cli("analyze", path("m.json"), "--plot", path("m.svg"));
  await page.goto(pathToFileURL(path("m.svg")).href);
  expect(await page.locator("parsererror, script, img").count()).toBe(0);
  expect(await page.locator("svg").first().textContent()).toContain(text.slice(0, 20));
  expect(complaints).toEqual([]);
});

test("a picture replaces an earlier one, but no other file", () => {
  const path = scratch({ "own.svg": "<svg/>" });
  for (const method of ["rk4", "euler"]) expect(cli("analyze", method, "--plot", path("a.svg")).exit).toBe(0);
  expect(readFileSync(path("a.svg"), "utf8")).toContain("euler");
  expect(cli("analyze", "rk4", "--plot", path("own.svg")).exit).toBe(2);
  expect(readFileSync(path("own.svg"), "utf8")).toBe("<svg/>");
});

test.each([
  ["verify heun", "error"],
  ["solve lorenz.ode --show z --against x", ">x<"],
  ["analyze verlet rk4 --problem swing.ode --figure energy", "energy"],
  ["solve poisson.json --intervals 16", ">y<"],
  ["spectrum rod.mtx --pseudo 12", "Re "],
  ["analyze rod.mtx", "Gershgorin"],
  ["analyze rk4 --problem heat.json", "Re "],
])("%s draws a figure with no undefined place in it", (line, label) => {
  const path = scratch();
  const args = line.split(" ").map((word) => (word.includes(".") ? example(word) : word));
  expect(cli(...args, "--plot", path("a.svg")).exit).toBe(0);
  const svg = readFileSync(path("a.svg"), "utf8");
  expect(svg).toContain(label);
  expect(svg).not.toMatch(/NaN|undefined|Infinity/);
});
