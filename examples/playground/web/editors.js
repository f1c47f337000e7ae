// The three CodeMirror editors. A grammar's colours come from rdgen's own reader, so they are
// right for every notation.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { rustLanguage } from "@codemirror/lang-rust";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, nextDiagnostic } from "@codemirror/lint";
import { highlightSelectionMatches, search, searchKeymap } from "@codemirror/search";
import { EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, drawSelection, EditorView, highlightSpecialChars, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";

import { element } from "./dom.js";

const theme = EditorView.theme({
  "&": { fontSize: "var(--editor-size, 13px)" },
  "&.cm-focused, .cm-content:focus-visible": { outline: "none" },
  ".cm-scroller": { fontFamily: "var(--mono)", lineHeight: 1.55 },
  ".cm-cursor": { borderLeftColor: "var(--ink)" },
  ".cm-selectionBackground, &.cm-focused > .cm-scroller > .cm-selectionLayer .cm-selectionBackground": {
    background: "color-mix(in srgb, var(--link) 30%, transparent)",
  },
  ".cm-selectionMatch": { background: "var(--rule)" },
  ".cm-searchMatch": { background: "var(--mark)" },
  ".cm-placeholder": { color: "var(--faint)" },
  ".cm-gutters": { border: "none", background: "var(--card)", color: "var(--faint)" },
  ".cm-lineNumbers .cm-gutterElement": { minWidth: "2.2em" },
  ".cm-lint-marker": { marginTop: ".25em", width: ".8em", height: ".8em" },
  ".cm-panels, .cm-tooltip": { border: "1px solid var(--line)", background: "var(--well)", color: "var(--ink)" },
  ".cm-button, .cm-textfield": { background: "var(--card)", color: "var(--ink)", fontSize: "12px" },
  ".cm-tooltip": { maxWidth: "min(36rem, 90vw)", maxHeight: "50vh", overflow: "auto", fontFamily: "system-ui, sans-serif" },
});

const rustColours = HighlightStyle.define([
  { tag: [tags.keyword, tags.bool], class: "keyword" },
  { tag: tags.typeName, class: "type" },
  { tag: [tags.string, tags.character], class: "string" },
  { tag: tags.comment, class: "comment" },
]);

const setPieces = StateEffect.define();
/** Until new colours arrive, the old ones move with the text. */
const pieces = StateField.define({
  create: () => Decoration.none,
  update: (marks, { changes, effects }) => effects.find((it) => it.is(setPieces))?.value ?? marks.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

// Tab is left to the browser, so that the keyboard can leave an editor.
const common = (label) => [
  theme,
  lineNumbers(),
  drawSelection(),
  highlightSpecialChars(),
  highlightSelectionMatches(),
  bracketMatching(),
  search({ top: true }),
  keymap.of([...defaultKeymap, ...searchKeymap]),
  EditorView.contentAttributes.of({ "aria-label": label }),
];

export function sourceEditor(parent, label, hint, onChange, onCursor) {
  return new EditorView({
    parent,
    extensions: [
      common(label),
      history(),
      pieces,
      EditorView.lineWrapping,
      lintGutter(),
      placeholder(hint),
      keymap.of([...historyKeymap, { key: "F8", run: nextDiagnostic }]),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onChange(state.doc.toString())),
      EditorView.updateListener.of(({ docChanged, selectionSet, state }) => (docChanged || selectionSet) && onCursor?.(state.selection.main.head)),
    ],
  });
}

export function rustViewer() {
  const parent = element("div", { className: "editor" });
  const extensions = [common("The generated Rust"), EditorState.readOnly.of(true), rustLanguage, syntaxHighlighting(rustColours)];
  return new EditorView({ parent, extensions });
}

/** Replaces only what differs, which keeps the place that the reader has scrolled to. */
export function setText(editor, wanted) {
  const [old, text] = [editor.state.doc.toString(), editor.state.toText(wanted).toString()];
  let [from, to, end] = [0, old.length, text.length];
  while (from < to && from < end && old[from] === text[from]) from++;
  while (from < to && from < end && old[to - 1] === text[end - 1]) [to, end] = [to - 1, end - 1];
  if (old !== text) editor.dispatch({ changes: { from, to, insert: text.slice(from, end) } });
}

/** `list` has `[from, to, class]`, in order. */
export function colour(editor, list) {
  const marks = list.filter(([from, to]) => from < to).map(([from, to, name]) => Decoration.mark({ class: name }).range(from, to));
  editor.dispatch({ effects: setPieces.of(Decoration.set(marks)) });
}

/** Puts `text` in the place of a range, and goes on after it. */
export function replace(editor, [from, to], text) {
  editor.dispatch({ changes: { from, to, insert: text }, selection: { anchor: from + editor.state.toText(text).length } });
  editor.focus();
}

export function select(editor, from, to) {
  const [anchor, head] = [from, to].map((offset) => Math.min(offset, editor.state.doc.length));
  editor.dispatch({ selection: { anchor, head }, scrollIntoView: true });
}
