// A field is {node, read(), name}. `read` gives undefined for one left empty.
import { h } from "./dom.js";

let lists = 0;
const choices = (options) => options.map((option) => (Array.isArray(option) ? option : [option, option]));

function labelled(name, label, input, { size = "", hint, extra } = {}, read = () => input.value.trim() || undefined) {
  const node = h("label", { class: `field ${size}` }, h("span", null, label), input, extra, hint && h("small", null, hint));
  return { name, node, read, input };
}

/** Options: value, optional, suggest (a list), type, placeholder, size ("half" or "third"), hint. */
export function text(name, label, options = {}) {
  const { value, optional, suggest, type = "text", placeholder } = options;
  const list = suggest && h("datalist", { id: `list-${++lists}` }, choices(suggest).map(([v, t]) => h("option", { value: v }, t === v ? "" : t)));
  const input = h("input", { name, type, value, placeholder, required: !optional, list: list?.id, autocomplete: "off", spellcheck: "false" });
  return labelled(name, label, input, { ...options, extra: list });
}

export function number(name, label, options = {}) {
  const field = text(name, label, { ...options, type: "number" });
  return { ...field, read: () => (field.input.value === "" ? undefined : Number(field.input.value)) };
}

export function paragraph(name, label, options = {}) {
  return labelled(name, label, h("textarea", { name, rows: 3, required: !options.optional }, options.value), options);
}

export function select(name, label, options, settings = {}) {
  const all = settings.value === undefined ? [["", settings.blank ?? "Choose…"], ...choices(options)] : choices(options);
  const items = all.map(([value, title]) => h("option", { value, selected: value === settings.value }, title));
  return labelled(name, label, h("select", { name, required: !settings.optional }, items), settings);
}

/** Nothing is chosen for the user unless `value` is given: a statement has to be made, not accepted. */
export function radios(name, label, options, { value, optional } = {}) {
  const node = h("fieldset", null, h("legend", null, label), choices(options).map(([key, title]) =>
    h("label", { class: "tick" }, h("input", { type: "radio", name, value: key, required: !optional, checked: key === value }), title)));
  return { name, node, read: () => node.querySelector(":checked")?.value };
}

export function tick(name, label, { optional, value } = {}) {
  const input = h("input", { type: "checkbox", name, required: !optional, checked: value });
  return { name, input, node: h("label", { class: "tick" }, input, label), read: () => input.checked };
}

export const note = (node) => ({ node });

/** Several fields as one value. Folded away under `summary` if that is given, and undefined if all are empty. */
export function group(name, fields, summary) {
  const grid = h("div", { class: "fields" }, fields.map((field) => field.node));
  const read = () => {
    const values = readAll(fields);
    return Object.values(values).some((value) => value !== undefined && value !== false) ? values : undefined;
  };
  return { name, node: summary ? h("details", null, h("summary", null, summary), grid) : grid, read };
}

export const readAll = (fields) => Object.fromEntries(fields.filter((field) => field.name).map((field) => [field.name, field.read()]));
