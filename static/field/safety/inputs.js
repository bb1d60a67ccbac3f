// Fields that the safety forms share.
import { button, h } from "../../lib/dom.js";
import { radios, readAll, select, text } from "../../lib/fields.js";
import { now, placeFields, state, subdivisionNamed } from "../kit.js";

/** `values`, by field name, fill them in. */
export function limitFields(values) {
  const fields = placeFields([["from", "From"], ["to", "To"]]);
  for (const { name, input } of values ? fields : []) {
    input.value = values[name];
    input.dispatchEvent(new Event("change"));
  }
  return fields;
}

export function sideBySide(field) {
  field.node.classList.add("side-by-side");
  return field;
}

export function yesOrNo(name, question) {
  const field = sideBySide(radios(name, question, [["yes", "Yes"], ["no", "No"]]));
  return { ...field, read: () => field.read() === "yes" };
}

/** Anyone in the field, the user too. */
export const anyone = (name, label, options) => select(name, label, state.places.people.map((each) => [each.username, each.name]), options);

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

/** The next time that the clock of the chosen subdivision reads what is typed. */
export function untilField(label, subdivision, options = {}) {
  const field = text("until", label, { placeholder: "1430", ...options });
  Object.assign(field.input, { inputMode: "numeric", pattern: "([01][0-9]|2[0-3]):?[0-5][0-9]", title: "A 24-hour time, such as 1430" });
  return { ...field, read: () => field.read() && nextReading(field.read().replace(":", ""), subdivisionNamed(subdivision.read()).time_zone) };
}

function nextReading(time, timeZone) {
  const clock = new Intl.DateTimeFormat("en-GB", { timeZone, hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
  // Minute by minute, which is also right on the nights when the clocks change.
  let minute = Math.floor(now() / 60000) + 1;
  while (clock.format(minute * 60000).replace(":", "") !== time) minute += 1;
  return new Date(minute * 60000).toISOString();
}
