import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { onTestFinished, test } from "vitest";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

const executablePath =
  process.env.METHODSMITH_CHROMIUM ??
  process.env.PATH.split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name)))
    .find(existsSync);

/** Without a browser it is skipped, except in CI. */
export function browserTest(name, body) {
  test(name, async ({ skip }) => {
    skip(!executablePath && !process.env.CI, "put chromium on the PATH, or name it in METHODSMITH_CHROMIUM");
    const browser = await chromium.launch({ executablePath, args: ["--disable-quic"] });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const [complaints, requests] = [[], []];
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
    page.on("request", (request) => requests.push(request.url()));
    await body({ page, complaints, requests });
  });
}
