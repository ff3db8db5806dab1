// Uses the pages that tests/it/corpus/browser.rs makes, as a reader would.
//
//     node check.mjs FULL.html EMPTY.html MARKUP
//
// CHROMIUM names the browser, if it is not `chromium` on the PATH.

/* global document, getComputedStyle -- used in functions that run in the page */

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const [full, empty] = process.argv.slice(2, 4).map((path) => pathToFileURL(path).href);
const markup = process.argv[4];
const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium")).find(existsSync);
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath, args: ["--disable-quic"] });

try {
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  /** @type {string[]} */
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => problems.push(message.text()));
  page.on("request", (request) => [full, empty].includes(request.url()) || problems.push(request.url()));
  const patterns = () => page.locator("code.pattern").allTextContents();
  const count = () => page.locator("#count").textContent();
  const click = (/** @type {string} */ name) => page.locator(`button:text-is("${name}")`).click();

  await page.goto(full);
  assert.equal(await count(), "1–100 of 100,000");
  assert.deepEqual((await patterns()).slice(0, 2), ["(?:(?:a+)+)+b", "(?:a|bc*d)*"]);
  assert.deepEqual(await page.locator("code.rewrite").allTextContents(), ["a+b"]);
  assert.equal(await page.locator('svg[aria-label="can go lower: 1"] rect').getAttribute("width"), "100%");

  await click("Next");
  assert.equal(await count(), "101–200 of 100,000");
  await click("#");
  const first = await patterns();
  assert.deepEqual([first[0], first[4]], [markup, ` \\u{202e}${"w".repeat(300)} `]);
  assert.equal(await page.locator("img").count(), 0);
  assert.equal(await page.title(), "Star height report");

  await page.setViewportSize({ width: 360, height: 700 });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await background();
  await page.emulateMedia({ colorScheme: "dark" });
  assert.notEqual(await background(), light);

  await click("#");
  assert.equal((await patterns())[0], "x99999y+");
  await page.fill("#search", "X77777Y+");
  assert.deepEqual(await patterns(), ["x77777y+"]);
  await page.fill("#search", "");
  await page.selectOption("#kind", "Errors");
  assert.ok((await page.locator("#body .red").first().textContent())?.includes(markup));
  await page.selectOption("#kind", "Nested");
  await page.selectOption("#dialect", "python");
  assert.deepEqual(await patterns(), ["(?:a|bc*d)*"]);

  await page.goto(empty);
  assert.equal(await count(), "No patterns match");
  assert.deepEqual(problems, []);
} finally {
  await browser.close();
}
