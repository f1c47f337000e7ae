// The tabs. Most show HTML that rdgen has made and escaped, with the code of `rdgen doc`.

import { drawForest, measure, showStepper } from "../../../rdgen/src/report/page/stepper.js";
import { byId, element } from "./dom.js";
import { replace, rustViewer, setText } from "./editors.js";
import { counted, fixButton } from "./problems.js";

const panel = byId("view");
const FORMS = { picture: "Picture", outline: "Outline", derivation: "Leftmost derivation" };
let rust;

/** The input that a node covers, from its first token to its last. */
function addRanges(nodes) {
  for (const node of nodes) {
    const ranges = node.children.map((id) => nodes[id].range).filter(Boolean);
    if (ranges.length > 0) node.range = [ranges[0][0], ranges.at(-1)[1]];
  }
}

function picture(nodes, page) {
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  Object.assign(svg, { role: "img", ariaLabel: "The tree. Its outline has the same as text." });
  measure(nodes);
  addRanges(nodes);
  drawForest(svg, nodes, [nodes.length - 1]);
  const [width, height] = ["width", "height"].map((name) => svg.getAttribute(name));
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  svg.style.setProperty("--width", `${width}px`);
  svg.onclick = ({ target }) => {
    const range = nodes[target.closest("[data-node]")?.dataset.node]?.range;
    if (range) page.selectInput(...range);
  };
  return element("figure", { className: "forest tree", tabIndex: 0 }, svg);
}

function showTrees({ errors, count, trees }, page) {
  const bodies = trees.map(() => element("div"));
  const fill = () => trees.forEach(({ nodes, outline, derivation }, index) => {
    const { form } = page.state;
    const text = () => element("pre", { className: "exact", tabIndex: 0 }, form === "derivation" ? derivation : outline);
    bodies[index].replaceChildren(form === "picture" && nodes ? picture(nodes, page) : text());
    const figure = bodies[index].querySelector("figure");
    if (figure) figure.scrollLeft = (figure.scrollWidth - figure.clientWidth) / 2;
  });
  const choices = Object.entries(FORMS).map(([form, name]) => {
    const onchange = () => {
      page.remember({ form });
      fill();
    };
    return element("label", {}, element("input", { type: "radio", name: "form", checked: form === page.state.form, onchange }), ` ${name}`);
  });
  const forms = element("div", { className: "forms", role: "radiogroup", ariaLabel: "Form of the tree" }, ...choices);
  const rejection = errors.length > 0 && element(
    "section",
    {},
    element("h2", {}, "The input is rejected"),
    ...errors.flatMap(({ text, fixes }) => [
      element("pre", { className: "exact", tabIndex: 0 }, text),
      element("div", { className: "problem" }, ...fixes.map((fix) => fixButton(page.input, page.input.state.doc, fix))),
    ]),
    count > errors.length && element("p", {}, `And ${counted(count - errors.length, "more error")}.`),
    element("p", { className: "means" }, "Steps shows how the parser gets there."),
  );
  const sections = trees.map(({ title }, index) => element("section", {}, element("h2", {}, title), index === 0 && forms, bodies[index]));
  panel.replaceChildren(...[rejection, ...sections].filter(Boolean));
  fill();
}

function showHtml({ html }) {
  panel.innerHTML = html;
}

function showSteps(answer, page) {
  showHtml(answer);
  panel.onkeydown = showStepper(byId("stepper"), page.state.step, (step) => page.remember({ step }));
}

function showCompletion({ groups }, page) {
  const { doc } = page.input.state;
  // An answer is about one version of the input.
  const write = (range, text) => page.input.state.doc === doc && replace(page.input, range, text);
  const token = ([name, text], range) => text === null ? name : element("button", { onclick: () => write(range, text) }, name);
  const row = (cell, ...contents) => element("tr", {}, ...contents.map((content) => element(cell, {}, ...[content].flat())));
  const rows = groups.map(({ tokens, range, begun, open }) =>
    row("td", tokens.flatMap((one) => [token(one, range), " "]), doc.sliceString(...range), begun.join(" "), open.join(" ")));
  const table = element("table", { className: "listing completion" }, row("th", "Token", "Replaces", "Begins", "Continues"), ...rows);
  const title = element("h2", {}, groups.length > 0 ? "What can be written at the cursor" : "No token can be written at the cursor");
  panel.replaceChildren(element("section", {}, title, groups.length > 0 && table));
}

function showRust({ code }) {
  rust ??= rustViewer();
  if (!panel.contains(rust.dom)) panel.replaceChildren(rust.dom.parentElement);
  setText(rust, code);
}

/** Each is also the name of its request. */
export const VIEWS = {
  tree: { show: showTrees, readsInput: true },
  steps: { show: showSteps, readsInput: true },
  completion: { show: showCompletion, readsInput: true, readsCursor: true },
  tables: { show: showHtml },
  rewriting: { show: showHtml },
  diagrams: { show: showHtml },
  rust: { show: showRust },
};

/** Marks the tab of `view`, and empties the panel for it. */
export function openTab(view) {
  for (const tab of byId("tabs").children) {
    Object.assign(tab, { ariaSelected: tab.value === view, tabIndex: tab.value === view ? 0 : -1 });
  }
  panel.setAttribute("aria-labelledby", `tab-${view}`);
  panel.onkeydown = null;
  panel.replaceChildren();
}

/** Says why the panel is not about the text in the editors, or with no reason that it is. */
export function setStale(reason) {
  byId("stale").hidden = !reason;
  byId("stale").textContent = reason && panel.hasChildNodes() ? `${reason} This view is out of date.` : reason;
}

/** `choose` is told of the view that the user asks for, and of the `id` in it that a link names. */
export function listenToTabs(choose) {
  const tabs = [...byId("tabs").children];
  tabs.forEach((tab, index) => {
    tab.setAttribute("aria-controls", panel.id);
    tab.onclick = () => choose(tab.value);
    tab.onkeydown = (event) => {
      const wanted = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
      if (wanted === undefined || event.altKey || event.metaKey) return;
      event.preventDefault();
      tabs.at(wanted % tabs.length).focus();
      document.activeElement.click();
    };
  });
  // Following a link would replace the state in the address.
  panel.onclick = (event) => {
    const link = event.target.closest("a");
    if (!link) return;
    event.preventDefault();
    choose("diagrams", (link.getAttribute("href") ?? link.href.baseVal).slice(1));
  };
}
