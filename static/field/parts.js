// The pieces that screens are made of.
import { button, h } from "../lib/dom.js";
import { text } from "../lib/fields.js";
import { attempt } from "../lib/forms.js";
import { clock, state } from "./state.js";

const badge = (tone, label) => h("span", { class: `badge ${tone}` }, label);
export const empty = (words) => h("p", { class: "empty" }, words);
export const lastSync = () => h("p", { class: "quiet synced" }, `Synced at ${clock(state.syncedAt)}.`, state.copy.is_demo && " Demo: not for operating use.");
export const notFetched = () => empty("Nothing has been fetched yet. This phone needs a signal once.");
export const folded = (summary, ...content) => h("details", null, h("summary", null, summary), content);
/** The line that a card is read by. A milepost is never split over two lines. */
export const lead = (text) => h("p", { class: "lead" }, text.replaceAll("MP ", "MP\u00a0"));
export const section = (title, ...content) => content.flat(Infinity).some(Boolean) && h("section", null, h("h2", null, title), content);

/** A large button. An error from `run` is shown. */
export const action = (label, run, style = "") => button(label, () => attempt(run), style);
export const actions = (...buttons) => buttons.flat(Infinity).some(Boolean) && h("div", { class: "buttons" }, buttons);

/** `tone` is effect, caution, alarm or info. `status` says it in words. */
export const card = ({ title, tone = "info", status }, ...content) =>
  h("article", { class: `card ${tone}` }, h("header", null, h("h3", null, title), status && badge(tone, status)), content);

/** A large row of a menu. `go` is an address or a function. */
export function choice(title, hint, go) {
  const words = [h("strong", null, title), hint && h("span", { class: "quiet" }, hint)];
  return typeof go === "string" ? h("a", { class: "choice", href: go }, words) : action(words, go, "choice");
}

/** `pairs` are [label, text]. */
export const facts = (pairs) =>
  h("dl", { class: "pairs" }, pairs.map(([label, text]) => h("div", null, h("dt", null, label), h("dd", null, text))));
