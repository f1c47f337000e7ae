// The built playground, in Chromium. Any error in the page or request to a network fails a test.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after, test } from "node:test";

import { launch, Reader } from "./browser.mjs";

const SUM = 'sum = sum "+" term | term ;\nterm = NUMBER ;\nNUMBER = /[0-9]+/ ;';
const TABS = ["Tree", "Steps", "Completion", "Sets and table", "Rewriting", "Diagrams", "Rust"];
const LINE = "#current [aria-current]";

const browser = await launch();
after(() => browser.close());

function scenario(name, use, options) {
  test(name, async () => {
    const reader = await Reader.open(browser, options);
    await use(reader, reader.page);
    await reader.close();
  });
}

scenario("a grammar is typed, broken and mended, and a parse is stepped through", async (reader, page) => {
  await reader.type("Grammar", SUM.replace("| term", "| trem"));
  assert.equal(await reader.text("#grammar-status"), "1 error");
  assert.equal(await reader.text("#grammar-editor .cm-lintRange-error"), "trem");
  assert.match(await reader.text("#stale"), /has errors/);
  await reader.click(/^Fix: .*term/);
  assert.equal(await reader.source("grammar"), SUM);
  assert.equal(await reader.text("#grammar-status"), "No problems");
  assert.deepEqual(await reader.texts("#grammar-editor .string"), ['"+"']);

  await reader.type("Input", "1 + + 2");
  assert.equal(await reader.text("#verdict"), 'Rejected: expected a number, found "+"');
  assert.equal(await reader.text("#input-editor .cm-lintRange-error"), "+");
  await reader.type("Input", "1 + 23");
  assert.equal(await reader.text("#verdict"), "Accepted");
  assert.deepEqual((await reader.texts(".tree text")).sort(), ["+", "1", "23", "sum", "sum", "term", "term"]);
  await page.getByLabel("Leftmost derivation").check();
  assert.match(await reader.text("#view pre"), /⇒ sum \+ term\n⇒ term \+ term\n/);

  await reader.tab("Steps");
  assert.match(await reader.text(LINE), /pub fn parse_sum/);
  await reader.stepTo(/read \+/);
  assert.match(await reader.text(LINE), /while p\.eat\(T::Plus\)/);
  await reader.stepTo(/read 23/);
  assert.deepEqual(await reader.texts("#stack li"), ["parse_sum", "parse_term"]);
  assert.match(await reader.text(LINE), /p\.expect\(T::Number\)/);
  await reader.click("parse_sum");
  assert.match(await reader.text(LINE), /^ {8}let term = parse_term\(p\)\?;/);

  await reader.tab("Sets and table");
  assert.deepEqual(await reader.texts("td.clash div"), ["✗ sum + term", "✗ term"]);
  await reader.tab("Rewriting");
  assert.equal(await reader.text("pre.after"), "sum → term sum'\nsum' → + term sum' | ε");
  await page.locator("#view a", { hasText: "term" }).first().click();
  await reader.settle();
  assert.equal(await page.locator(".railroad").count(), 2);
  await reader.tab("Rust");
  assert.match(await reader.text("#view .cm-line"), /pub fn parse_sum/);

  const [download] = await Promise.all([page.waitForEvent("download"), reader.click("Download parser.rs")]);
  assert.equal(download.suggestedFilename(), "parser.rs");
  assert.match(await readFile(await download.path(), "utf8"), /^\/\/ @generated[^]*pub fn parse_term[^]*\n}\n$/);
});

scenario("a broken input has a tree, and is repaired by clicks", async (reader) => {
  await reader.write('list = ( "let" NAME ";" )+ ;\nNAME = /[a-z]+/ ;', "let a\nlet b;\nlet c;\nlet ? d;");
  assert.match(await reader.text("#verdict"), /^Rejected: expected ";".*; and 1 more error$/);
  assert.deepEqual(await reader.texts(".tree .missing text"), ['MISSING ";"']);
  assert.equal(await reader.text("#input-editor .skipped"), "?");
  await reader.click(/^Fix: insert ";"/);
  assert.match(await reader.source("input"), /^let a;\n/);
  await reader.click(/^Fix: /);
  assert.deepEqual([await reader.text("#verdict"), await reader.text(".skipped, .missing")], ["Accepted", ""]);
});

scenario("completion follows the cursor, and a click writes the token", async (reader, page) => {
  await reader.write('loop = "😀" ( "while" | "until" ) test:name ;\nname = NAME ;\nNAME = /[a-z]+/ ;', "😀 whi");
  await reader.tab("Completion");
  assert.deepEqual(await reader.texts("#view td"), ['"while" ', "whi", "", "loop"]);
  await reader.click('"while"');
  await page.keyboard.type(" ");
  await reader.settle();
  assert.equal(await reader.source("input"), "😀 while ");
  assert.deepEqual(await reader.texts("#view td"), ["NAME ", "", "name", "loop.test"]);
  await page.keyboard.press("Home");
  await page.locator("#view button", { hasText: "😀" }).waitFor();
});

scenario("the examples parse their inputs", async (reader) => {
  const names = await reader.texts("#examples optgroup option");
  assert.ok(names.length >= 10);
  for (const name of names) {
    await reader.example(name);
    const isFlawed = /ambiguous|dangling/.test(name);
    assert.match(await reader.text("#grammar-status"), isFlawed ? /warning/ : /No problems/, name);
    assert.deepEqual([await reader.text("#verdict"), await reader.text("#stale")], ["Accepted", ""], name);
    if (isFlawed) assert.equal((await reader.texts(".tree")).length, 2, name);
  }
  await reader.example("A hard decision");
  await reader.stepTo(/hard decision/);
  assert.match(await reader.text(LINE), /at_lambda\(p\)/);
  assert.equal(await reader.text("#seen"), "a, b, c) =>");
  await reader.click("Random");
  assert.notEqual(await reader.source("input"), "(a, b, c) => (c, a)");
  assert.equal(await reader.text("#verdict"), "Accepted");
});

scenario("the link keeps the state", async (reader, page) => {
  await reader.write(`${SUM} // é😀`, "7");
  await page.selectOption("#start", "term");
  await reader.tab("Steps");
  await reader.stepTo(/read 7/);
  await reader.click("Copy link");
  await page.getByText(/The link is/).waitFor();
  const address = page.url();

  const other = await Reader.open(browser, { address });
  assert.equal(await other.source("grammar"), `${SUM} // é😀`);
  assert.deepEqual([await other.text("#action"), await other.text("#stack li")], ["parse_term: read 7", "parse_term"]);
  await other.example("JSON");
  await other.page.goBack();
  await other.page.getByText("parse_term: read 7").waitFor();
  await other.page.goto(address.slice(0, -20));
  await other.page.getByText("This link is damaged").waitFor();
  await other.close();
});

scenario("text stays text", async (reader, page) => {
  const markup = "</script></textarea><!--<img/src=x/id=intruder>'&lt;";
  await reader.write(`/// ${markup}\ns = s s | "${markup}" | ANY ;\nANY = /<b>/ ;`, `${markup} <b> <b>`);
  assert.ok((await reader.text("#problems")).includes(markup));
  for (const tab of TABS) {
    await reader.tab(tab);
    assert.ok((await reader.text("#view")).includes(markup), tab);
    assert.equal(await page.locator("#intruder, #view b").count(), 0, tab);
  }
  await reader.tab("Tree");
  await reader.write(SUM, `1 + ${markup}`);
  assert.ok((await reader.text("#view")).includes(markup));
});

scenario("a slow grammar is given up at the next edit", async (reader, page) => {
  const rule = (_, n) => `r${n} = r${n} r${n + 1} | r${n + 1} "a" r${n} | [ r${n + 1} ] "b" | "(" r0 ")" ;`;
  const closed = page.workers()[0].waitForEvent("close", { timeout: 90_000 });
  await reader.paste("Grammar", `${Array.from({ length: 300 }, rule).join("\n")}\nr300 = "c" ;`);
  await page.getByText("Checking…").waitFor();
  await reader.write(SUM, "1 + 2");
  await closed;
  assert.deepEqual([await reader.text("#verdict"), await reader.text("#stale")], ["Accepted", ""]);

  await reader.write('s = "(" s ")" | "x" ;', "(".repeat(20_000));
  assert.match(await reader.text("#verdict"), /^Rejected: .*nest/);
});

scenario("the keyboard is enough", async (reader, page) => {
  const focused = () => page.evaluate(() => document.activeElement.id || document.activeElement.ariaLabel);
  const reached = [];
  while (reached.at(-1) !== "tab-tree" && reached.length < 20) {
    await page.keyboard.press("Tab");
    reached.push(await focused());
  }
  const controls = ["examples", "share", "download", "notation", "shape", "Grammar", "start", "sample", "Input", "tab-tree"];
  assert.deepEqual(reached.filter(Boolean), controls);
  await page.keyboard.press("ArrowRight");
  await reader.settle();
  for (const key of ["Tab", "ArrowRight", "ArrowRight", "ArrowLeft"]) await page.keyboard.press(key);
  assert.equal(await reader.text("#action"), "parse_expr: call parse_term");
});

scenario("it fits a phone, in the dark", async (reader, page) => {
  await reader.example("PL/0");
  for (const tab of TABS) {
    await page.getByRole("tab", { name: tab }).tap();
    await reader.settle();
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 340, tab);
  }
  assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(21, 23, 28)");
}, { viewport: { width: 340, height: 680 }, isMobile: true, hasTouch: true, colorScheme: "dark" });
