import { h } from "../../lib/dom.js";
import { radios, readAll, text } from "../../lib/fields.js";
import { pointsOf } from "../parts.js";
import { subdivisionNamed } from "../state.js";

export const at = (authority, action) => `authorities/${authority.id}/${action}/`;
export const POSITIONS = [["normal", "Lined and locked normal"], ["reversed", "Reversed"], ["damaged", "Damaged"]];

export function point(name, label, subdivision, options) {
  const known = subdivisionNamed(subdivision);
  return text(name, label, { suggest: known ? pointsOf(known) : [], placeholder: "Milepost or place", ...options });
}

export const sharing = () =>
  radios("shared", "Sharing", [["not_shared", "It was not shared"], ["briefed", "Sharers are briefed"], ["clear", "Sharers are clear"]]);

/** A question that must be answered. The second answer opens `fields`, and only then does it read as their values. */
export function question(name, label, [no, yes], fields) {
  const choice = radios(`${name}-answer`, label, [["no", no], ["yes", yes]]);
  const more = h("fieldset", { class: "stack", hidden: true, disabled: true }, fields.map((field) => field.node));
  choice.node.addEventListener("change", () => (more.hidden = more.disabled = choice.read() !== "yes"));
  return { name, node: h("div", { class: "stack" }, choice.node, more), read: () => (choice.read() === "yes" ? readAll(fields) : undefined) };
}
