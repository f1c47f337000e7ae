// Brings the page up to date with its state, the quickest answers first.

import { byId, element, setStatus } from "./dom.js";
import { colour } from "./editors.js";
import { Abandoned } from "./engine.js";
import { showProblems, showVerdict } from "./problems.js";
import { setStale, VIEWS } from "./views.js";

/** In milliseconds: how long a request that is out of date may go on, and any may go unremarked. */
const PATIENCE = 150;
const NOTICEABLE = 400;

const OF_GRAMMAR = ["grammar", "notation", "tree"];
const OF_INPUT = [...OF_GRAMMAR, "start", "input"];

function setOptions(select, names, chosen, label = (name) => name) {
  if (names.join("\n") !== [...select.options].map(({ value }) => value).join("\n")) {
    select.replaceChildren(...names.map((value) => element("option", { value }, label(value))));
  }
  select.value = names.includes(chosen) ? chosen : names[0];
}

export class Refresher {
  #engine;
  #page;
  #isRunning = false;
  #hasChanged = false;
  /** For each part of the page, the fields of the state that it was made from. */
  #shown = {};
  /** Those of the open request. */
  #asked = {};
  /** What it costs to lose the worker's analysis of the grammar. */
  #analysisTime = 0;
  /** The requests of buttons, which wait for their turn. */
  #errands = [];

  constructor(engine, page) {
    this.#engine = engine;
    this.#page = page;
  }

  /** For after each change of the state. */
  refresh() {
    this.#hasChanged = true;
    this.forget(...Object.keys(this.#shown).filter((part) => !this.#isCurrent(part)));
    if (!this.#holds(this.#asked)) {
      const isSameGrammar = OF_GRAMMAR.every((name) => this.#asked[name] === this.#page.state[name]);
      this.#engine.abandonAfter(PATIENCE + (isSameGrammar ? this.#analysisTime : 0));
    }
    if (!this.#isRunning) this.#run();
  }

  /** For after these parts have been emptied or are out of date, even if an edit is undone. */
  forget(...parts) {
    for (const part of parts) delete this.#shown[part];
  }

  /** Gives `use` the answer to a request about the grammar, or null if that has errors. */
  request(request, use) {
    this.#errands.push({ request, use });
    this.refresh();
  }

  async #run() {
    this.#isRunning = true;
    document.querySelector("main").ariaBusy = true;
    // An editor cannot be changed while it is telling of a change.
    await Promise.resolve();
    const slow = setInterval(() => {
      setStale("Working…");
      if (!this.#isCurrent("problems")) setStatus("grammar-status", "Checking…");
      if (!this.#isCurrent("verdict")) setStatus("verdict", "Parsing…");
    }, NOTICEABLE);
    let reason;
    while (this.#hasChanged) {
      this.#hasChanged = false;
      try {
        reason = await this.#pass();
      } catch (error) {
        if (error instanceof Abandoned) this.#hasChanged = true;
        else reason = this.#fail(error);
      }
    }
    clearInterval(slow);
    setStale(reason);
    document.querySelector("main").ariaBusy = false;
    this.#isRunning = false;
  }

  /** Gives the reason if there is nothing to show. */
  async #pass() {
    const page = this.#page;
    await this.#update("pieces", { ask: "read" }, OF_GRAMMAR, ({ notations, pieces, problems }) => {
      setOptions(byId("notation"), ["", ...notations], page.state.notation, (name) => name || "detect");
      setOptions(byId("shape"), ["", "compact", "plain"], page.state.tree, (name) => name || "as written");
      const { grammar } = page.state;
      colour(page.grammar, pieces);
      // Showing these for a moment, before the others and the fixes, would make the list flicker.
      const show = () => !this.#isCurrent("problems") && page.state.grammar === grammar && showProblems(page.grammar, problems);
      if (problems.some(({ severity }) => severity === "error")) setTimeout(show, PATIENCE);
    });

    // This is asked even if it has been shown, as a new worker has to analyse the grammar again.
    const began = performance.now();
    const { problems, rules } = await this.#ask({ ask: "analyze" }, OF_GRAMMAR);
    const isNew = !this.#isCurrent("problems");
    this.#analysisTime = Math.max(performance.now() - began, isNew ? 0 : this.#analysisTime);
    if (isNew) showProblems(page.grammar, problems);
    if (rules) setOptions(byId("start"), rules, page.state.start);
    this.#shown.problems = this.#asked;

    while (this.#errands.length > 0) {
      const { request, use } = this.#errands[0];
      const answer = await this.#ask(request, OF_GRAMMAR);
      this.#errands.shift();
      use(answer);
    }
    await this.#update("verdict", { ask: "parse" }, OF_INPUT, (answer) => showVerdict(page.input, answer));
    if (!rules) return "The grammar has errors.";
    const { view } = page.state;
    const fields = [...(VIEWS[view].readsInput ? OF_INPUT : OF_GRAMMAR), ...(VIEWS[view].readsCursor ? ["cursor"] : []), "view"];
    await this.#update("view", { ask: view }, fields, (answer) => VIEWS[view].show(answer, page));
    page.onViewShown();
  }

  async #update(part, request, fields, show) {
    if (this.#isCurrent(part)) return;
    show(await this.#ask(request, fields));
    this.#shown[part] = this.#asked;
  }

  /** An answer is given up if one of the `fields` that it depends on has changed meanwhile. */
  async #ask(request, fields) {
    const { state } = this.#page;
    const isStale = request.ask !== "read" && !this.#isCurrent("pieces");
    if (isStale) throw new Abandoned();
    this.#asked = Object.fromEntries(fields.map((name) => [name, state[name]]));
    const answer = await this.#engine.ask({ ...state, ...request });
    if (!this.#holds(this.#asked)) throw new Abandoned();
    return answer;
  }

  #isCurrent(part) {
    return part in this.#shown && this.#holds(this.#shown[part]);
  }

  #holds(fields) {
    return Object.entries(fields).every(([name, value]) => this.#page.state[name] === value);
  }

  #fail(error) {
    if (!this.#isCurrent("problems")) {
      showProblems(this.#page.grammar, []);
      setStatus("grammar-status", "Not checked", "error");
    }
    if (!this.#isCurrent("verdict")) showVerdict(this.#page.input);
    this.#shown = {};
    this.#errands = [];
    return `Stopped: ${error.message}.`;
  }
}
