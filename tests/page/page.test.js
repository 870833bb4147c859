// portfolio.html in Chromium. `QRA` names the program, and `SHOTS` a folder for screenshots. The slopes are invented.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { launch } from "./browser.js";

const MODEL = `format = 1
[project]
title = "Model"
date = 2026-12-20
criteria = "hk-geo-three-zone"
development = "existing"
[parameters]
rate = 1
[groups.all]
people = 2
[hazards.slide]
frequency = "rate"
tree = "t"
[[trees.t.outcomes]]
lethality = { all = 1 }
`;
const THREE = "id,name,district,rate,lon,lat\nA,Mühle,North,1e-5,8,47\nB,Pass,South,1e-3,8.1,47.1\nC,Kiln,north,2e-5,8.2,47\n";
const MARKUP = "</script><img src=x onerror=alert(1)><!-- /* data */ &amp;";

const qra = process.env.QRA ?? fileURLToPath(new URL("../../target/release/qra-under-test", import.meta.url));
const root = mkdtempSync(join(tmpdir(), "qra-page-"));
const browser = await launch();
/** Errors of the script, dialogs, and requests for anything but the page. @type {string[]} */
const faults = [];

after(async () => {
  await browser.close();
  rmSync(root, { recursive: true });
  assert.deepEqual(faults, []);
});

/** @param {string} rows @param {string} title */
async function open(rows, title = "Slopes") {
  const folder = mkdtempSync(join(root, "p"));
  const keys = `title = '${title}'\ndate = 2026-12-20\nregister = "slopes.csv"\nmodel = "model.toml"\ngroup_by = ["district"]`;
  writeFileSync(join(folder, "portfolio.toml"), `format = 1\n[portfolio]\n${keys}\n`);
  writeFileSync(join(folder, "model.toml"), MODEL);
  writeFileSync(join(folder, "slopes.csv"), rows);
  const ran = spawnSync(qra, ["report", folder, "--top", "1", "--out", join(root, "out")], { encoding: "utf8" });
  const file = join(folder.replace(root, join(root, "out")), "portfolio.html");
  assert.ok(existsSync(file), ran.stderr ?? String(ran.error));

  const page = await browser.newPage();
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  await page.goto(pathToFileURL(file).href);
  page.on("request", (request) => faults.push(request.url()));
  return {
    page,
    ids: () => page.locator("#rows button").allTextContents(),
    totals: () => page.locator("#totals dd").allTextContents(),
    map: () => page.locator("#map").evaluate((it) => /** @type {HTMLCanvasElement} */ (it).toDataURL()),
  };
}

test("the table, the totals and the map follow a search and a filter", async () => {
  const { page, ids, totals, map } = await open(THREE);
  const whole = await map();
  assert.deepEqual(await ids(), ["B", "C", "A"]);
  assert.deepEqual(await totals(), ["3", "1", "2.06 × 10⁻³", "100.0%"]);
  await page.getByRole("combobox", { name: "district" }).selectOption({ index: 1 });
  assert.deepEqual(await totals(), ["2", "0", "6.00 × 10⁻⁵", "2.9%"]);
  assert.notEqual(await map(), whole);
  await page.getByRole("searchbox").fill("MUHLE");
  assert.deepEqual(await ids(), ["A"]);
  if (process.env.SHOTS) await page.screenshot({ path: join(process.env.SHOTS, "filtered.png") });
  await page.getByRole("button", { name: "Clear" }).click();
  await page.getByText("1 to 3 of 3").waitFor();
});

test("it sorts, pages, moves the map and opens a slope by keyboard alone", async () => {
  const rows = Array.from({ length: 120 }, (_, at) => `S${at + 1},North,${(at + 1) ** 2}e-9,8,${47 + at / 1000}\n`);
  const { page, ids, map } = await open(`id,district,rate,lon,lat\n${rows.join("")}`);
  /** @param {string} selector */
  const tabTo = async (selector) => {
    for (let left = 130; (await page.locator(selector).and(page.locator(":focus")).count()) === 0; left--) {
      assert.ok(left > 0, `${selector} cannot be reached`);
      await page.keyboard.press("Tab");
    }
  };
  const before = await map();
  await tabTo("#map");
  await page.keyboard.press("ArrowUp");
  assert.notEqual(await map(), before);
  await tabTo("#next");
  await page.keyboard.press("Enter");
  assert.deepEqual([(await ids()).length, (await ids())[0]], [50, "S70"]);
  await page.keyboard.press("Enter");
  assert.deepEqual([(await ids()).length, (await ids())[0]], [20, "S20"]);
  await tabTo("th:nth-child(2) button");
  await page.keyboard.press("Enter");
  assert.deepEqual((await ids()).slice(8, 11), ["S9", "S10", "S11"]);
  await page.keyboard.press("Space");
  await tabTo("#rows button");
  await page.keyboard.press("Enter");
  assert.match(await page.locator("#details").innerText(), /S120[^]*2\.88 × 10⁻⁵/);
  await page.keyboard.press("Tab");
  assert.ok(existsSync(new URL((await page.locator("a:focus").getAttribute("href")) ?? "", page.url())));
  await page.keyboard.press("Escape");
  assert.equal(await page.locator(":focus").textContent(), "S120");
});

test("a click on the map chooses the slope that is there", async () => {
  const { page } = await open(THREE);
  await page.getByRole("searchbox").fill("kiln");
  await page.getByRole("button", { name: "Fit" }).click();
  await page.locator("#map").click();
  assert.equal(await page.locator("#details h2").textContent(), "C");
});

test("users' text stays text, and a slope that was not assessed is not hidden", async () => {
  const { page, ids } = await open(`id,name,district,rate\n${MARKUP},${MARKUP},${MARKUP},1e-5\nB,Pass,South,often\n`, MARKUP);
  assert.deepEqual([await page.title(), await ids()], [MARKUP, ["B", MARKUP]]);
  await page.locator("#rows button").last().click();
  assert.equal(await page.locator("img").count(), 0);
  assert.ok(existsSync(new URL((await page.locator("#details a").getAttribute("href")) ?? "", page.url())));
  assert.match(await page.locator("#incomplete").innerText(), /1 of the 2 slopes could not be assessed/);
  await page.getByRole("combobox", { name: "district" }).selectOption("South");
  assert.match(await page.locator("#totals").innerText(), /\(incomplete\)/);
  await page.locator("#rows button").first().click();
  assert.match(await page.locator("#details").innerText(), /Not assessed[^]*often/);
  if (process.env.SHOTS) await page.screenshot({ path: join(process.env.SHOTS, "incomplete.png") });
});
