// What rdgen says of the grammar and the input: in the editors, and below them.

import { setDiagnostics } from "@codemirror/lint";

import { byId, element, setStatus } from "./dom.js";
import { colour, select } from "./editors.js";

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** Messages put code between backticks. */
const prose = (text) => text.split(/`([^`\n]+)`/).map((part, index) => (index % 2 ? element("code", {}, part) : part));

function place(editor, { from, to }) {
  const line = editor.state.doc.lineAt(from);
  const onclick = () => {
    select(editor, from, to);
    editor.focus();
  };
  const column = [...line.text.slice(0, from - line.from)].length + 1;
  return element("button", { className: "place", onclick }, `${line.number}:${column}`);
}

/** The fix is for `doc`, and would damage a text that has changed since. */
export function fixButton(editor, doc, { message, edits }) {
  const onclick = () => {
    if (!editor.state.doc.eq(doc)) return;
    editor.dispatch({ changes: edits.map(({ from, to, text }) => ({ from, to, insert: text })), scrollIntoView: true });
    editor.focus();
  };
  return element("button", { className: "fix", onclick }, "Fix: ", ...prose(message));
}

function card(editor, doc, { severity, message, labels, notes, help, fixes }, isListed) {
  const remarks = labels.filter(({ text }) => text).map((label) => element("div", {}, isListed && place(editor, label), ...prose(label.text)));
  const isPlaced = isListed && labels.length > 0 && !labels[0].text;
  return element(
    "div",
    { className: `problem ${severity}` },
    element("div", {}, isPlaced && place(editor, labels[0]), element("b", {}, `${severity}: `), ...prose(message)),
    ...remarks,
    ...notes.map((note) => element(note.includes("\n") ? "pre" : "p", {}, ...prose(note))),
    ...help.map((advice) => element("p", {}, "help: ", ...prose(advice))),
    ...fixes.map((fix) => fixButton(editor, doc, fix)),
  );
}

function underline(editor, problems) {
  const { doc } = editor.state;
  const inPlace = problems.filter(({ severity }) => severity !== "note").flatMap((problem) => {
    const [first = { from: 0, to: 0 }, ...others] = problem.labels;
    const renderMessage = () => card(editor, doc, problem, false);
    const own = { from: first.from, to: first.to, severity: problem.severity, message: problem.message, renderMessage };
    return [own, ...others.map(({ from, to, text }) => ({ from, to, severity: "hint", message: text || problem.message }))];
  });
  editor.dispatch(setDiagnostics(editor.state, inPlace));
}

export function showProblems(editor, problems) {
  const { doc } = editor.state;
  underline(editor, problems);
  const list = (chosen) => chosen.map((problem) => element("li", { className: problem.severity }, card(editor, doc, problem, true)));
  const notes = problems.filter(({ severity }) => severity === "note");
  byId("problems").replaceChildren(...list(problems.filter((problem) => !notes.includes(problem))));
  byId("notes").hidden = notes.length === 0;
  byId("notes").querySelector("summary").textContent = counted(notes.length, "note");
  byId("notes").querySelector("ul").replaceChildren(...list(notes));

  const count = (wanted) => problems.filter(({ severity }) => severity === wanted).length;
  const gravest = ["error", "warning"].find(count);
  setStatus("grammar-status", gravest ? counted(count(gravest), gravest) : "No problems", gravest ?? "good");
}

/** `verdict` is missing if there is no parser to ask. Its `errors` are the first of `count`. */
export function showVerdict(editor, verdict) {
  const { errors, count, skipped, assumes } = verdict ?? { errors: [], skipped: [] };
  underline(editor, errors);
  colour(editor, skipped.map((range) => [...range, "skipped"]));
  if (!verdict) return setStatus("verdict", "Not parsed");
  if (count === 0) return setStatus("verdict", assumes ? "Accepted, without running the hooks" : "Accepted", "good");
  const more = count > 1 ? `; and ${counted(count - 1, "more error")}` : "";
  setStatus("verdict", `Rejected: ${errors[0].message}${more}`, "error");
}
