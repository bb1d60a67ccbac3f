import { button, callout, h, put, toast } from "./dom.js";
import { readAll } from "./fields.js";

export function explain(problem) {
  if (problem.status === undefined) throw problem;
  if (problem.conflicts?.[0]?.approval) return callout("caution", "Waiting.", problem.detail);
  const title = problem.rule ? `Refused, ${problem.rule.includes("CFR") ? "" : "Rule "}${problem.rule}.` : "";
  const text = problem.errors?.map((error) => (error.field ? `${words(error.field)}: ${error.detail}` : error.detail));
  return callout("alarm", title, text?.join(" ") ?? problem.detail);
}

const lastPart = (path) => path.replace(/\[\d+\]$/, "").split(".").pop();
const words = (path) => lastPart(path).replaceAll("_", " ").replace(/^./, (letter) => letter.toUpperCase());

/** Run something that needs no form, and say why if it fails. */
export async function attempt(action) {
  try {
    return await action();
  } catch (problem) {
    toast(explain(problem).textContent, "alarm");
    return null;
  }
}

export function showDialog(title, content) {
  const dialog = h("dialog", { "aria-label": title, onclose: () => dialog.remove() }, content);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/**
 * A form in a dialog. It stays open, with everything typed, until `submit` succeeds or it is cancelled.
 * Resolves to what `submit` returned, or null. `offer(problem, values)` may add a way out to an error.
 */
export function ask({ title, intro, fields = [], confirm = "Save", submit, offer }) {
  return new Promise((resolve) => {
    const shown = fields.flat().filter(Boolean);
    const error = h("div", { role: "alert", hidden: true });
    const send = h("button", { class: "primary" }, confirm);
    let busy = false;
    const form = h("form", { onsubmit },
      h("h2", null, title),
      intro && h("div", { class: "quiet" }, intro),
      shown.length > 0 && h("div", { class: "fields" }, shown.map((field) => field.node)),
      h("footer", null, error, h("div", { class: "actions" }, send, button("Cancel", () => dialog.close(), ""))));
    const dialog = showDialog(title, form);
    dialog.addEventListener("close", () => resolve(null));
    // On a touch screen a focused field brings up the keyboard, over what is to be read first.
    if (matchMedia("(pointer: coarse)").matches) Object.assign(form.firstChild, { tabIndex: -1 }).focus();
    else [...form.elements].find((each) => each.required && each.checkVisibility() && each.validity.valueMissing)?.focus();

    async function onsubmit(event) {
      event.preventDefault();
      if (busy) return;
      busy = true;
      const values = readAll(shown);
      for (const input of form.elements) input.removeAttribute("aria-invalid");
      try {
        const result = await submit(values);
        if (result === null) return;
        dialog.close();
        resolve(result ?? true);
      } catch (problem) {
        error.hidden = false;
        put(error, explain(problem), offer?.(problem, values, () => dialog.close()));
        const bad = problem.errors && form.elements.namedItem(lastPart(problem.errors[0].field));
        if (bad instanceof HTMLElement) {
          bad.setAttribute("aria-invalid", "true");
          bad.focus();
        }
      } finally {
        busy = false;
      }
    }
  });
}
