// Kinds of field that several forms share.
import { button, h } from "../../lib/dom.js";
import { radios, readAll, text } from "../../lib/fields.js";
import { hoursAndMinutes } from "../../lib/words.js";
import { now, subdivisionNamed } from "../state.js";

export { POSITIONS } from "../../lib/switch-positions.js";

export const sharing = () =>
  radios("shared", "Sharing", [["not_shared", "It was not shared"], ["briefed", "Sharers are briefed"], ["clear", "Sharers are clear"]]);

export function sideBySide(field) {
  field.node.classList.add("side-by-side");
  return field;
}

export function yesOrNo(name, question) {
  const field = sideBySide(radios(name, question, [["yes", "Yes"], ["no", "No"]]));
  return { ...field, read: () => field.read() === "yes" };
}

/** A question that must be answered. The second answer opens `fields`, and only then does it read as their values. */
export function question(name, label, [no, yes], fields) {
  const choice = sideBySide(radios(`${name}-answer`, label, [["no", no], ["yes", yes]]));
  const more = h("fieldset", { class: "fields", hidden: true, disabled: true }, fields.map((field) => field.node));
  choice.node.addEventListener("change", () => (more.hidden = more.disabled = choice.read() !== "yes"));
  return { name, node: h("div", { class: "stack" }, choice.node, more), read: () => (choice.read() === "yes" ? readAll(fields) : undefined) };
}

/** A list of like things. `make(value)` gives the fields of one. It starts with one for each of `values`. */
export function repeated(name, title, make, values = []) {
  const rows = new Set();
  const more = button(`Add ${title.toLowerCase()}`, () => add({}).querySelector("input, select").focus(), "");
  const node = h("div", { class: "repeated" }, more);
  function add(value) {
    const fields = make(value);
    const remove = () => {
      rows.delete(fields);
      row.remove();
      more.focus();
    };
    const row = h("fieldset", null, h("legend", null, title), fields.map((field) => field.node), button("Remove", remove, ""));
    rows.add(fields);
    more.before(row);
    return row;
  }
  values.forEach(add);
  return { name, node, read: () => [...rows].map(readAll) };
}

export function timeField(name, label, options) {
  const field = text(name, label, { placeholder: options?.size ? "HHMM" : "24-hour, such as 1430", ...options });
  field.input.inputMode = "numeric";
  // A correction gets the letters too: when the clocks go back, the server asks for "0130 AKDT".
  field.input.addEventListener("change", () => (field.input.inputMode = "text"));
  return field;
}

/** The next time that the clock of the chosen subdivision reads what is typed. It needs no signal. */
export function untilField(label, subdivision, options) {
  const field = timeField("until", label, options);
  Object.assign(field.input, { pattern: "([01][0-9]|2[0-3]):?[0-5][0-9]", title: "A 24-hour time, such as 1430" });
  return { ...field, read: () => field.read() && nextReading(field.read().replace(":", ""), subdivisionNamed(subdivision.read()).time_zone) };
}

function nextReading(time, timeZone) {
  // Minute by minute, which is also right on the nights when the clocks change.
  let minute = Math.floor(now() / 60000) + 1;
  while (hoursAndMinutes(minute * 60000, timeZone) !== time) minute += 1;
  return new Date(minute * 60000).toISOString();
}
