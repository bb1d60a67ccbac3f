// Every key of the desk.
import { byId, h } from "../lib/dom.js";
import { useKeys } from "../lib/keys.js";
import { commands, tabs } from "./features/index.js";
import { nextSubdivision } from "./line.js";
import { showTab } from "./lists.js";
import { run, showMenu } from "./menu.js";
import { focusQueue } from "./queue.js";
import { checkSound } from "./sound-check.js";
import { silence } from "./status.js";
import { store } from "./store.js";

const groups = (diagramKeys) => ({
  Desk: [
    ...commands.filter((command) => command.isUrgent).map((command) => [command.key, `${command.label}, even in a text box or a form`, command.run, { always: true }]),
    ["/", "Compose", () => byId("typed").focus()],
    ["Tab", "Complete the name being typed"],
    ["a", "Needs attention", focusQueue],
    ["m", "Silence the alarm", silence],
    ["v", "Test the alarm's sound", checkSound],
  ],
  Diagram: [
    ["g", "Go to a place or milepost", () => byId("jump").focus()],
    ["d", "Next subdivision", nextSubdivision],
    ...diagramKeys,
  ],
  Lists: [
    ["f", "Find by number, holder or place", () => byId("filter").focus()],
    ...tabs.map((tab, index) => [String(index + 1), tab.name, () => showTab(tab)]),
    ["↑ ↓", "Previous or next row"],
    ["Enter", "Open the row"],
  ],
  Record: [
    ["n", "Menu of everything", showMenu],
    ...commands.filter((command) => command.key && !command.isUrgent).map((command) => [command.key, command.label, () => run(command)]),
  ],
});

const CLAUSES = [
  ["hold main, clear main", "At the last point"],
  ["until 1430, for 90 min", "A time limit"],
  ["on TRACK, in SUBDIVISION", "Off the main, or off the screen"],
  ["void 12", "Replace that authority"],
  ["behind TRAIN", "Follow a train"],
  ["after TRAIN at POINT", "After its arrival"],
  ["joint HOLDER between … and …", "Joint authority"],
  ["speed 10 between … and …", "A speed on this authority"],
  ["leave reversed SWITCH", "Permission to leave it so"],
  ["permission FOREMAN", "Enter track out of service"],
  ["note ANY WORDS", "Other instructions"],
];

const clauses = () => h("section", null, h("h3", null, "After the limits in a typed line"),
  h("dl", { class: "keys paired" }, CLAUSES.map(([typed, meaning]) => [h("dt", null, typed), h("dd", { class: "quiet" }, meaning)])));

export function startKeys(diagramKeys) {
  byId("keys").addEventListener("click", useKeys(groups(diagramKeys), { ready: () => store.board, more: clauses }));
}
