// The switches whose position a release must give. The server says which, and that changes with what is released.
import { reportUnlessProblem } from "./api.js";
import { h } from "./dom.js";
import { select } from "./fields.js";

export const POSITIONS = [["normal", "Lined and locked normal"], ["reversed", "Reversed"], ["damaged", "Damaged"]];

/** `onChange(names)` is called whenever the list is set. A position that was chosen is kept while its switch is listed. */
export function requiredSwitches(initial, onChange) {
  const [fields, node] = [new Map(), h("div", { class: "fields", "aria-live": "polite" })];
  let asking = null;

  function list(names) {
    for (const [name, field] of fields) if (!names.includes(name)) (field.node.remove(), fields.delete(name));
    for (const name of names.filter((each) => !fields.has(each))) {
      fields.set(name, select(`position of ${name}`, `Position of ${name}`, POSITIONS));
      node.append(fields.get(name).node);
    }
    node.hidden = !names.length;
    onChange(names);
  }

  /** Ask now, and again when one of `inputs` changes. A form that is half filled gets no answer, and the list stays. */
  function follow(inputs, question) {
    async function refresh() {
      const mine = (asking = Promise.resolve(question()).catch(reportUnlessProblem));
      const answer = await mine;
      if (answer && mine === asking) list(answer.switches);
    }
    for (const input of inputs.filter(Boolean)) input.node.addEventListener("change", refresh);
    refresh();
  }

  list(initial);
  return { node, follow, read: () => [...fields].map(([name, field]) => ({ name, position: field.read() })) };
}
