// Elements are built from nodes and strings, never from markup, so users' text is always text.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return put(element, ...children);
}

/** Replace an element's children. Lists are flattened; false, null and "" are left out. */
export function put(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export const h = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
export const byId = (id) => document.getElementById(id);
export const button = (label, onclick, style = "small") => h("button", { type: "button", class: style, onclick }, label);
export const callout = (tone, title, ...text) =>
  h("div", { class: `callout ${tone}` }, title && h("strong", null, `${title} `), text);

/** Like `put`, but only if the words have changed: an alert that is redrawn is read out again, and its button loses the focus. */
export function showAlerts(place, ...alerts) {
  const wanted = h("div", null, alerts);
  if (wanted.textContent !== place.textContent) put(place, ...wanted.childNodes);
}

/** Safari has `checkVisibility` only from 17.4. */
export const isShown = (element) => element.checkVisibility?.() ?? element.getClientRects().length > 0;

export function toast(text, tone = "effect") {
  const note = callout(tone, "", text);
  byId("toasts").append(note);
  setTimeout(() => note.remove(), tone === "effect" ? 4000 : 12000);
}

/** Make a list match `items`. A row is redrawn only if it changed, and focus stays on the same control. */
export function reconcile(list, items, draw) {
  const rows = new Map([...list.children].map((row) => [row.dataset.key, row]));
  const focused = list.contains(document.activeElement) ? document.activeElement : null;
  const focusKey = focused?.closest("[data-key]")?.dataset.key;
  const wanted = items.map((item) => {
    const print = JSON.stringify(item);
    if (rows.get(item.key)?.print === print) return rows.get(item.key);
    const row = Object.assign(draw(item), { print });
    row.dataset.key = item.key;
    return row;
  });
  for (const row of rows.values()) if (!wanted.includes(row)) row.remove();
  wanted.forEach((row, index) => list.children[index] === row || list.insertBefore(row, list.children[index] ?? null));
  if (focused && document.activeElement !== focused) {
    const controls = [...(wanted.find((row) => row.dataset.key === focusKey)?.querySelectorAll("button, a") ?? [])];
    const same = controls.find((control) => control.textContent === focused.textContent);
    // Never onto a different action: a key press meant for the old button must not fire it.
    (same ?? controls.find((control) => control.matches(".head")))?.focus({ preventScroll: true });
  }
}
