// The whole of a call on one screen: the form, and beside it what the report then asks of the dispatcher.
import { post } from "../lib/api.js";
import { h, put } from "../lib/dom.js";
import { radios, readAll, text } from "../lib/fields.js";
import { explain, sendingForm } from "../lib/forms.js";
import { finder } from "./finder.js";
import { KINDS } from "./kinds.js";

const REPORTERS = [["public", "The public"], ["employee", "An employee"], ["police", "Police"], ["official", "A public official"]];

function callForm(subdivisions, onSaved) {
  const where = finder(subdivisions);
  const kinds = KINDS.map(([value, words, term]) => h("label", { class: "choice" },
    h("input", { type: "radio", name: "kind", value, required: true }), h("span", null, words, h("small", null, term))));
  const caller = [
    radios("reporter", "3. Who is calling?", REPORTERS),
    text("caller_name", "Name", { optional: true, size: "third" }),
    text("caller_phone", "Phone", { optional: true, size: "third", type: "tel" }),
    text("details", "Details", { optional: true, size: "third" }),
  ];
  const error = h("div", { role: "alert" });
  const send = async () => onSaved(await post("malfunctions/", { ...where.read(), kind: form.elements.kind.value, ...readAll(caller) }));
  const form = sendingForm({ class: "panel padded call-form", "aria-label": "Crossing call" }, send, (problem) => put(error, explain(problem)),
    where.node,
    h("fieldset", { class: "step" }, h("legend", null, "2. What is wrong?"), h("div", { class: "choices paired" }, kinds)),
    h("div", { class: "fields step" }, caller.map((field) => field.node)),
    h("footer", null, error, h("button", { class: "primary" }, "Save and issue the bulletin")));
  return form;
}

/** Saving shows the report in `panel`, and leaves an empty form for the next call. */
export function callScreen(subdivisions, panel) {
  const fresh = () => callForm(subdivisions, (report) => {
    node.firstChild.replaceWith(fresh());
    panel.show(report);
    panel.node.focus();
  });
  const node = h("div", { class: "call" }, fresh(), panel.node);
  return { node, focus: () => node.querySelector("input").focus() };
}
