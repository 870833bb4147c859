// Prints the seconds that a page takes to open, and those of its slowest filter, each until it is drawn.

import { pathToFileURL } from "node:url";

import { launch } from "./browser.js";

const browser = await launch();
const page = await browser.newPage();
const drawn = () => page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));

/** @param {() => Promise<unknown>} act */
async function seconds(act) {
  const start = performance.now();
  await act();
  await drawn();
  return (performance.now() - start) / 1000;
}

const opening = await seconds(() => page.goto(pathToFileURL(process.argv[2] ?? "").href));
await page.locator("#rows tr").first().waitFor();
const filters = [];
await page.locator("#search").focus();
for (const key of ["c", "u", "Backspace", "Backspace", "7", "Backspace", "Tab", "ArrowDown", "ArrowUp", "Tab", "ArrowDown"]) {
  filters.push(await seconds(() => page.keyboard.press(key)));
}
console.log(opening, Math.max(...filters));
await browser.close();
