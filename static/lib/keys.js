// A page's keys, and the list of them that `?` shows.
import { h } from "./dom.js";
import { showSheet } from "./forms.js";

const SHOWN = { ArrowLeft: "←", ArrowRight: "→" };
let inUse = null;

export const keyCap = (key) => h("kbd", null, SHOWN[key] ?? (key.length === 1 ? key.toUpperCase() : key));

/** The key that was meant, or null for one that belongs to a text box or to the browser. */
function meant({ key = "", code, target, altKey, ctrlKey, metaKey }) {
  if (ctrlKey || metaKey || target.matches("[type=password]")) return null;
  // On a Mac, Alt turns a letter into another character.
  if (altKey) return /^[a-z]$/i.test(key) ? key.toLowerCase() : code.match(/^Key(.)$/)?.[1].toLowerCase();
  if (target.matches("[type=range]") ? key.startsWith("Arrow") : target.matches("input, textarea, select")) return ["?", "/"].includes(key) && !target.value ? key : null;
  return key === "=" ? "+" : key.length === 1 ? key.toLowerCase() : key;
}

/**
 * `groups` maps a heading to [key, label, run, {always}]. A key with no `run` is only listed. One that is `always` also works
 * in a text box and over a form, so it must be one that types nothing. These take the place of any earlier keys.
 * `more()` gives anything to show under the list. Returns the function that shows it.
 */
export function useKeys(groups, { ready = () => true, more = () => null } = {}) {
  const list = ([heading, keys]) => h("section", null, h("h3", null, heading),
    h("dl", { class: "keys" }, keys.map(([key, label]) => [h("dt", null, keyCap(key)), h("dd", null, label)])));
  const show = () => showSheet("Keys",
    h("p", { class: "quiet" }, "In a text box, hold ", keyCap("Alt"), " with the letter, or leave the box with ", keyCap("Esc"), ". ", keyCap("?"), " shows this list."),
    h("div", { class: "columns" }, Object.entries(groups).map(list)), more());
  const all = Object.values(groups).flat();
  const runs = (keys) => keys.map(([key, , run]) => [key, run]);
  inUse = { ready, runs: new Map([["?", show], ...runs(all)]), always: new Map(runs(all.filter(([, , , options]) => options?.always))) };
  return show;
}

document.addEventListener("keydown", (event) => {
  if (inUse?.always.has(event.key)) return event.preventDefault(), inUse.always.get(event.key)();
  if (!inUse?.ready() || document.querySelector("dialog[open]")) return;
  if (event.key === "Escape" && event.target.matches("input, textarea, select")) return event.target.blur();
  const run = inUse.runs.get(meant(event));
  if (!run) return;
  event.preventDefault();
  run();
});
