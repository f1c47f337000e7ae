// The state of the page, and the controls that change it.

import { fromBase64, gunzip } from "./bytes.js";
import { byId, element } from "./dom.js";
import { select, setText, sourceEditor } from "./editors.js";
import { Engine } from "./engine.js";
import { EXAMPLES, FIRST } from "./examples.js";
import { BLANK, fromHash, toHash } from "./link.js";
import { Refresher } from "./refresh.js";
import { listenToTabs, openTab, setStale, VIEWS } from "./views.js";

/** In milliseconds. Browsers limit how often a page may change its address. */
const SAVE_DELAY = 350;
const NOTICE_TIME = 6000;

let refresher, saveTimer, noticeTimer, wantedId;

const page = {
  state: { ...BLANK, cursor: 0 },
  grammar: sourceEditor(byId("grammar-editor"), "Grammar", 'greeting = "hello" "world" ;', (grammar) => edit({ grammar })),
  input: sourceEditor(byId("input-editor"), "Input", "Text to parse", (input) => edit({ input }), (cursor) => change({ cursor })),
  selectInput: (from, to) => select(page.input, from, to),
  /** Changes fields that no answer depends on. */
  remember(fields) {
    Object.assign(page.state, fields);
    clearTimeout(saveTimer);
    saveTimer = setTimeout(save, SAVE_DELAY);
  },
  onViewShown() {
    if (wantedId) byId(wantedId)?.scrollIntoView();
    wantedId = undefined;
  },
};

function change(fields) {
  page.remember(fields);
  refresher?.refresh();
}

function edit(fields) {
  // The example can then be chosen again.
  byId("examples").value = "";
  change(fields);
}

async function save() {
  clearTimeout(saveTimer);
  const address = location.href;
  const hash = await toHash(page.state);
  if (address === location.href) history.replaceState(null, "", hash);
}

function notify(text) {
  byId("notice").textContent = text;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => byId("notice").replaceChildren(), NOTICE_TIME);
}

function chooseView(view, id) {
  wantedId = id;
  if (view !== page.state.view || !byId("view").hasChildNodes()) {
    openTab(view);
    refresher?.forget("view");
  }
  change({ view });
}

function load(fields) {
  const { grammar, input, view, ...others } = { ...BLANK, ...fields };
  setText(page.grammar, grammar);
  setText(page.input, input);
  [page.grammar, page.input].forEach((editor) => select(editor, 0, 0));
  page.remember(others);
  byId("view").replaceChildren();
  chooseView(Object.hasOwn(VIEWS, view) ? view : BLANK.view);
}

async function loadAddress(otherwise) {
  clearTimeout(saveTimer);
  const state = await fromHash(location.hash).catch(() => notify("This link is damaged. Was all of it copied?"));
  if (state ?? otherwise) load(state ?? otherwise);
}

function listExamples() {
  const menu = byId("examples");
  for (const [label, examples] of Object.entries(EXAMPLES)) {
    menu.append(element("optgroup", { label }, ...Object.keys(examples).map((name) => element("option", {}, name))));
  }
  menu.onchange = async () => {
    const name = menu.value;
    const example = EXAMPLES[menu.selectedOptions[0].parentElement.label]?.[name];
    if (!example) return;
    // The browser's Back button returns to what was there.
    await save();
    history.pushState(null, "", await toHash({ ...BLANK, ...example }));
    load(example);
    menu.value = name;
  };
}

function download(answer) {
  if (!answer) return notify("There is no parser while the grammar has errors.");
  const href = URL.createObjectURL(new Blob([answer.code], { type: "application/octet-stream" }));
  element("a", { href, download: "parser.rs" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function useSample(answer) {
  if (!answer) notify("There are no sentences while the grammar has errors.");
  else if (answer.text === null) notify("No other sentence was found.");
  else setText(page.input, answer.text);
}

async function copyLink() {
  await save();
  try {
    await navigator.clipboard.writeText(location.href);
    notify("The link is copied.");
  } catch {
    notify("The browser will not copy. The link is in its address bar.");
  }
}

async function start() {
  listExamples();
  listenToTabs(chooseView);
  byId("notation").onchange = ({ target }) => change({ notation: target.value });
  byId("shape").onchange = ({ target }) => change({ tree: target.value });
  byId("start").onchange = ({ target }) => change({ start: target.selectedIndex === 0 ? "" : target.value });
  byId("share").onclick = copyLink;
  onhashchange = () => loadAddress();
  await loadAddress(FIRST);

  const module = await WebAssembly.compile(await gunzip(fromBase64(byId("wasm").textContent)));
  refresher = new Refresher(new Engine(module), page);
  byId("download").onclick = () => refresher.request({ ask: "rust" }, download);
  byId("sample").onclick = () => refresher.request({ ask: "sample", seed: Date.now() }, useSample);
  refresher.refresh();
}

start().catch((error) => setStale(`This browser cannot run the playground: ${error.message}`));
