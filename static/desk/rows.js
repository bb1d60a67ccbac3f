// What the lists and the attention queue share: the actions on a record, and moving from row to row.
import { button, h } from "../lib/dom.js";
import { attempt } from "../lib/forms.js";
import { features } from "./features/index.js";
import { store } from "./store.js";

/** What can be done to a record such as "authority:12": [{label, run} or {label, href}]. One that `onlyShows` needs no desk. */
function actionsFor(subject) {
  const [kind, id] = subject.split(":");
  const offered = features.flatMap((feature) => feature.actions?.[kind]?.(Number(id)) ?? []).filter(Boolean);
  return offered.filter((action) => action.href || action.onlyShows || store.hasDesk);
}

export const labelsFor = (subject) => actionsFor(subject).map((action) => action.label);

/** An action that `opens` another record does so with `open`. */
export function controls(subject, labels, open) {
  // Looked up again when pressed, so that an action never runs on an old copy of its record.
  const now = (label) => actionsFor(subject).find((action) => action.label === label);
  return h("div", { class: "actions" }, labels.map((label) => {
    const { href, opens } = now(label);
    if (opens) return button(label, () => open(opens));
    return href ? h("a", { class: "button small", href, target: "_blank" }, label) : button(label, () => attempt(() => now(label)?.run()));
  }));
}

/** The up and down arrows move between `stops()`. One that is not a control gives the focus to its first. */
export function moveWithArrows(container, stops) {
  container.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    const all = stops();
    const next = all[all.findIndex((stop) => stop.contains(event.target)) + step];
    if (!next) return;
    event.preventDefault();
    (next.querySelector("button, a") ?? next).focus({ preventScroll: true });
    next.scrollIntoView({ block: "nearest" });
  });
}
