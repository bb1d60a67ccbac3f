// Every key of the desk, the list that `?` shows, and the menu of things to record.
import { button, byId, h } from "../lib/dom.js";
import { attempt, showDialog } from "../lib/forms.js";
import { features } from "./features/index.js";
import { diagram, nextSubdivision } from "./line.js";
import { showTab } from "./lists.js";
import { silence } from "./status.js";
import { store } from "./store.js";

const commands = features.flatMap((feature) => feature.commands ?? []);
const tabs = features.flatMap((feature) => feature.tabs ?? []);

export function showMenu() {
  if (!store.hasDesk) return;
  const items = commands.map((command) => button([command.label, command.key && h("kbd", null, command.key.toUpperCase())], () => {
    dialog.close();
    attempt(command.run);
  }, ""));
  const dialog = showDialog("Record something", h("div", null, h("h2", null, "Record something"), h("div", { class: "menu" }, items)));
}

const KEYS = [
  ["/", "Compose", () => byId("typed").focus()],
  ["n", "Record something else", showMenu],
  ["a", "Needs attention", () => byId("queue").querySelector("button, a")?.focus()],
  ...tabs.map((tab, index) => [String(index + 1), `${tab.name} list (then ↑ ↓ and Enter)`, () => showTab(index)]),
  ["f", "Filter the list", () => byId("filter").focus()],
  ["g", "Go to a place on the diagram", () => byId("jump").focus()],
  ["d", "Next subdivision", nextSubdivision],
  ["ArrowLeft", "Pan left", () => diagram.pan(-250)],
  ["ArrowRight", "Pan right", () => diagram.pan(250)],
  ["+", "Zoom in", () => diagram.zoom(1.4)],
  ["-", "Zoom out", () => diagram.zoom(1 / 1.4)],
  ["m", "Silence the alarm", silence],
  ...commands.filter((command) => command.key).map((command) => [command.key, command.label, () => store.hasDesk && attempt(command.run)]),
  ["?", "This list", showKeys],
];

const LINES = [
  "ARR 4001 proceed Birch to Cedar hold main",
  "foreman work MP 12 to MP 20 until 1430 behind ARR 4001",
  "maintainer track and time MP 72 to MP 78 on Main 2 for 2 hours",
  "welder foul time CP 70 for 30 min",
  "… joint welder between MP 16 and MP 20 · void 12 · in Whittier",
  "… speed 10 between MP 3 and MP 4 · leave reversed SSS Birch",
  "… after ARR 4002 at Birch · permission foreman · note any words",
];

export function showKeys() {
  const shown = (key) => ({ ArrowLeft: "←", ArrowRight: "→" })[key] ?? key.toUpperCase();
  const dialog = showDialog("Keys", h("div", null,
    h("h2", { tabindex: -1, autofocus: true }, "Keys"),
    h("p", { class: "quiet" }, "Press Esc to leave a text box first."),
    h("div", { class: "menu" }, KEYS.map(([key, label]) => h("div", null, h("kbd", null, shown(key)), ` ${label}`))),
    h("h2", null, "Typed lines"),
    h("div", null, LINES.map((line) => h("p", null, line))),
    h("footer", null, h("div", { class: "actions" }, button("Close", () => dialog.close(), "")))));
}

export function startKeys() {
  document.addEventListener("keydown", (event) => {
    if (document.querySelector("dialog[open]") || event.ctrlKey || event.metaKey || event.altKey || !store.board) return;
    if (event.target.matches("input, textarea, select")) {
      if (event.key === "Escape") event.target.blur();
      else if (event.key === "?" && !event.target.value) (event.preventDefault(), showKeys());
      return;
    }
    const pressed = event.key === "=" ? "+" : event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const [, , run] = KEYS.find(([key]) => key === pressed) ?? [];
    if (!run) return;
    event.preventDefault();
    run();
  });
}
