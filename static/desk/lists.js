// The live lists. Features supply the rows and what can be done to each.
import { drawParts } from "../lib/checklist.js";
import { byId, h, reconcile } from "../lib/dom.js";
import { tabs } from "./features/index.js";
import { choose } from "./line.js";
import { controls, labelsFor, moveWithArrows } from "./rows.js";
import { onChange, store } from "./store.js";

const [list, filter] = [byId("rows"), byId("filter")];
let [tab] = tabs;
let opened = null;

const wanted = () => filter.value.trim().toLowerCase();
const matches = (row) => `${row.name} ${row.title} ${row.what}`.toLowerCase().includes(wanted());
const isNumbered = (row) => String(row.number) === wanted();

/** The rows that the filter leaves. A record's own number comes before a milepost or engine that merely contains it. */
const found = (each) => each.rows().filter(matches).sort((a, b) => isNumbered(b) - isNumbered(a));

/** Open a record's row, in whichever list has it, and show it on the diagram. */
export function open(key) {
  const home = tabs.find((each) => each.rows().some((row) => row.key === key));
  opened = home ? key : null;
  tab = home ?? tab;
  if (home && !found(home).some((row) => row.key === key)) filter.value = "";
  choose(opened);
  draw();
  list.querySelector(".open")?.scrollIntoView({ block: "nearest" });
}

/** A row is {key, number, tone, name, title, what, badges: [[tone, text]], details: [text], parts}. */
function drawRow(row) {
  return h("li", { class: `${row.tone} ${row.open ? "open" : ""}` },
    h("button", { type: "button", class: "head", "aria-expanded": String(row.open), onclick: () => open(row.open ? null : row.key) },
      h("span", { class: "who" }, h("strong", null, row.name), " ", h("span", { class: "quiet" }, row.title)),
      h("span", { class: "actions" }, row.badges.filter(Boolean).map(([tone, text]) => h("span", { class: `badge ${tone}` }, text))),
      h("span", { class: "what" }, row.what)),
    row.open && h("div", { class: "more" }, controls(row.key, row.labels), row.details?.map((text) => h("p", null, text)), drawParts(row.parts)));
}

function draw() {
  if (!store.board) return;
  reconcile(byId("lists"), tabs.map((each) => ({ key: each.name, count: each.rows().length, current: each === tab })), ({ key, count, current }) =>
    h("button", { type: "button", "aria-pressed": String(current), onclick: () => showTab(tabs.find((each) => each.name === key)) },
      key, h("span", { class: "count" }, count)));
  const rows = found(tab).map((row) => ({ ...row, open: row.key === opened, labels: row.key === opened ? labelsFor(row.key) : [] }));
  reconcile(list, rows, drawRow);
  // A filter that is left on must not pass for a shorter list.
  const hidden = tab.rows().length - rows.length;
  Object.assign(byId("no-rows"), { hidden: rows.length > 0 && !hidden, textContent: hidden ? `The search hides ${hidden} of ${tab.rows().length}.` : tab.empty });
}

export function showTab(chosen) {
  tab = chosen;
  draw();
  list.querySelector(".head")?.focus();
}

/** Enter opens the first row found, in this list or failing that another, ready for its first action. */
function onFilterKey(event) {
  if (event.key === "ArrowDown") (event.preventDefault(), list.querySelector(".head")?.focus());
  const first = event.key === "Enter" && wanted() && [tab, ...tabs].flatMap(found)[0];
  if (!first && event.key !== "Escape") return;
  event.preventDefault();
  filter.value = "";
  if (!first) return draw();
  open(first.key);
  (list.querySelector(".open .more :is(button, a)") ?? list.querySelector(".open .head")).focus();
}

export function startLists() {
  onChange(draw);
  filter.addEventListener("input", draw);
  filter.addEventListener("keydown", onFilterKey);
  moveWithArrows(list, () => [...list.children]);
}
