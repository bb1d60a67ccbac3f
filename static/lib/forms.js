import { button, callout, h, isShown, put, toast } from "./dom.js";
import { readAll } from "./fields.js";
import { words } from "./words.js";

export function explain(problem) {
  if (problem?.status === undefined) {
    reportError(problem);
    return callout("alarm", "Something failed on this screen.", "This may not have been done. Check before you rely on it.");
  }
  if (problem.conflicts?.[0]?.approval) return callout("caution", "Waiting.", problem.detail);
  const title = problem.rule ? `Refused, ${problem.rule.includes("CFR") ? "" : "Rule "}${problem.rule}.` : "";
  const text = problem.errors?.map((error) => (error.field ? `${words(lastPart(error.field))}: ${error.detail}` : error.detail));
  return callout("alarm", title, text?.join(" ") ?? problem.detail);
}

const lastPart = (path) => path.replace(/\[\d+\]$/, "").split(".").pop();

/** Run something that needs no form, and say why if it fails. */
export async function attempt(action) {
  try {
    return await action();
  } catch (problem) {
    toast(explain(problem).textContent, "alarm");
    return null;
  }
}

function showDialog(title, content) {
  function onclose() {
    dialog.remove();
    // Chromium can give a text box back its focus but not its caret, and what is typed next is then lost.
    const box = document.activeElement;
    if (box.matches("input, textarea")) (box.blur(), box.focus());
  }
  const dialog = h("dialog", { "aria-label": title, onclose }, content);
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** A dialog that is read or chosen from, and not sent. */
export function showSheet(title, ...content) {
  const head = h("header", { class: "actions" }, h("h2", null, title), h("span", { class: "spacer" }), button(["Close ", h("kbd", { "aria-hidden": "true" }, "Esc")], () => dialog.close()));
  const dialog = showDialog(title, h("div", null, head, content));
  return dialog;
}

const firstUnfilled = (form) => [...form.elements].find((each) => each.required && isShown(each) && each.validity.valueMissing);

/** A form that is sent once at a time. Enter moves on to whatever is still unfilled, and sends it when nothing is. */
export function sendingForm(attributes, send, onProblem, ...content) {
  async function onsubmit(event) {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    try {
      await send();
    } catch (problem) {
      onProblem(problem);
    } finally {
      form.ariaBusy = null;
    }
  }

  function onkeydown(event) {
    const { key, repeat, target, defaultPrevented } = event;
    if (key !== "Enter" || defaultPrevented || target.matches("textarea")) return;
    // A key held down must not run on through a confirmation, a repeat or an OK.
    if (repeat) return event.preventDefault();
    const next = target.matches("input, select") && !target.validity.valueMissing && firstUnfilled(form);
    if (next) (event.preventDefault(), next.focus());
    // Left to itself, a list that has been chosen from would open again.
    else if (target.matches("select") && target.value) (event.preventDefault(), form.requestSubmit());
  }

  const form = h("form", { ...attributes, onsubmit, onkeydown }, content);
  return form;
}

/**
 * A form in a dialog. It stays open, with everything typed, until `submit` succeeds or it is cancelled.
 * Resolves to what `submit` returned, or null. `offer(problem, values, close)` may add a way out to an error.
 */
export function ask({ title, intro, fields = [], confirm = "Save", dismiss = "Cancel", submit, offer }) {
  return new Promise((resolve) => {
    const shown = fields.flat().filter(Boolean);
    const error = h("div", { role: "alert", hidden: true });
    const close = () => dialog.close();
    const form = sendingForm(null, send, refuse,
      h("h2", null, title),
      intro && h("div", { class: "quiet" }, intro),
      shown.length > 0 && h("div", { class: "fields" }, shown.map((field) => field.node)),
      h("footer", null, error, h("div", { class: "actions" }, h("button", { class: "primary" }, confirm), button(dismiss, close, ""))));
    const dialog = showDialog(title, form);
    dialog.addEventListener("close", () => resolve(null));
    // On a touch screen a focused field brings up the keyboard, over what is to be read first.
    if (matchMedia("(pointer: coarse)").matches) Object.assign(form.firstChild, { tabIndex: -1 }).focus();
    else firstUnfilled(form)?.focus();

    async function send() {
      for (const input of form.elements) input.removeAttribute("aria-invalid");
      const result = await submit(readAll(shown));
      if (result === null) return;
      close();
      resolve(result ?? true);
    }

    function refuse(problem) {
      error.hidden = false;
      put(error, explain(problem), offer?.(problem, readAll(shown), close));
      const bad = problem.errors && form.elements.namedItem(lastPart(problem.errors[0].field));
      if (bad instanceof HTMLElement) {
        bad.setAttribute("aria-invalid", "true");
        bad.focus();
      }
    }
  });
}
