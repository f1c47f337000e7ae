// The state of the page, after the `#` of its address. Links are kept, so this format only grows.

import { fromBase64, gunzip, gzip, toBase64 } from "./bytes.js";

const PREFIX = "#state=";
const MAX_BYTES = 8 << 20;

export const BLANK = { grammar: "", input: "", notation: "", tree: "", start: "", view: "tree", form: "picture", step: 0 };

export async function toHash(state) {
  return PREFIX + toBase64(await gzip(JSON.stringify(state)));
}

/** Gives nothing if `hash` is no state, and fails if it is a damaged one. */
export async function fromHash(hash) {
  if (!hash.startsWith(PREFIX)) return undefined;
  const saved = JSON.parse(new TextDecoder().decode(await gunzip(fromBase64(hash.slice(PREFIX.length)), MAX_BYTES)));
  const field = ([name, blank]) => [name, typeof saved[name] === typeof blank ? saved[name] : blank];
  const state = Object.fromEntries(Object.entries(BLANK).map(field));
  return { ...state, step: Math.trunc(state.step) };
}
