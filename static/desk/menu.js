// The menu of things to record. Typing narrows it, and Enter takes the first that is left.
import { button, h, put } from "../lib/dom.js";
import { attempt, showSheet } from "../lib/forms.js";
import { keyCap } from "../lib/keys.js";
import { commands } from "./features/index.js";
import { moveWithArrows } from "./rows.js";
import { store } from "./store.js";

export const run = (command) => store.hasDesk && attempt(command.run);

export function showMenu() {
  if (!store.hasDesk) return;
  const search = h("input", { placeholder: "Type a word, such as weather", "aria-label": "Find in the menu", autocomplete: "off", autofocus: true, oninput: draw });
  const groups = h("div", { class: "columns commands" });
  const item = (command) => button([command.label, command.key && keyCap(command.key)], () => (dialog.close(), run(command)), "");

  function draw() {
    const wanted = search.value.trim().toLowerCase();
    const named = commands.filter(({ label }) => label.toLowerCase().includes(wanted));
    const found = named.length ? named : commands.filter(({ group }) => group.toLowerCase().includes(wanted));
    put(groups, [...new Set(found.map(({ group }) => group))].map((group) =>
      h("section", null, h("h3", null, group), found.filter((command) => command.group === group).map(item))));
    if (!found.length) put(groups, h("p", { class: "quiet" }, "Nothing matches. Authorities are typed in Compose."));
  }

  function onsubmit(event) {
    event.preventDefault();
    if (search.value.trim()) groups.querySelector("button")?.click();
  }

  draw();
  const dialog = showSheet("Record something", h("form", { class: "field", onsubmit }, search), groups);
  moveWithArrows(dialog, () => [search, ...groups.querySelectorAll("button")]);
}
