// The live lists and the attention queue. Features supply the rows and what can be done to each.
import { button, byId, h, reconcile } from "../lib/dom.js";
import { attempt } from "../lib/forms.js";
import { features } from "./features/index.js";
import { choose } from "./line.js";
import { clock, onChange, store } from "./store.js";

const URGENCY_TONES = ["alarm", "alarm", "caution", "info"];
const tabs = features.flatMap((feature) => feature.tabs ?? []);
let tab = tabs[0];
let opened = null;

/** What can be done to a record such as "authority:12": [{label, run} or {label, href}]. */
function actionsFor(subject) {
  const [kind, id] = subject.split(":");
  const offered = features.flatMap((feature) => feature.actions?.[kind]?.(Number(id)) ?? []).filter(Boolean);
  return offered.filter((action) => action.href || store.hasDesk);
}

function controls(subject, labels) {
  // Looked up again when pressed, so that an action never runs on an old copy of its record.
  const now = (label) => actionsFor(subject).find((action) => action.label === label);
  return h("div", { class: "actions" }, labels.map((label) => {
    const { href } = now(label);
    return href ? h("a", { class: "button small", href, target: "_blank" }, label) : button(label, () => attempt(() => now(label)?.run()));
  }));
}

export function open(key) {
  const home = tabs.find((each) => each.rows().some((row) => row.key === key));
  opened = home ? key : null;
  tab = home ?? tab;
  if (home) byId("filter").value = matches(home.rows().find((row) => row.key === key)) ? byId("filter").value : "";
  choose(opened);
  draw();
  byId("rows").querySelector(".open")?.scrollIntoView({ block: "nearest" });
}

const matches = (row) => `${row.name} ${row.title} ${row.what}`.toLowerCase().includes(byId("filter").value.trim().toLowerCase());

/** A row is {key, tone, name, title, what, badges: [[tone, text]], details: [text]}. */
function drawRow(row) {
  return h("li", { class: `${row.tone} ${row.open ? "open" : ""}` },
    h("button", { type: "button", class: "head", "aria-expanded": String(row.open), onclick: () => open(row.open ? null : row.key) },
      h("span", null, h("strong", null, row.name), " ", h("span", { class: "quiet" }, row.title)),
      h("span", { class: "actions" }, row.badges.filter(Boolean).map(([tone, text]) => h("span", { class: `badge ${tone}` }, text))),
      h("span", { class: "what" }, row.what)),
    row.open && h("div", { class: "more" }, controls(row.key, row.labels), row.details?.map((text) => h("p", null, text))));
}

function drawItem(item) {
  return h("li", { class: URGENCY_TONES[item.urgency] },
    h("div", { class: "actions" }, h("strong", null, item.title), h("span", { class: "spacer" }), h("span", { class: "quiet nowrap" }, item.time)),
    h("p", null, item.text),
    controls(item.subject, item.labels));
}

function draw() {
  if (!store.board) return;
  const labels = (subject) => actionsFor(subject).map((action) => action.label);
  reconcile(byId("lists"), tabs.map((each) => ({ key: each.name, count: each.rows().length, current: each === tab })), (each) =>
    h("button", { type: "button", "aria-pressed": String(each.current), onclick: () => showTab(tabs.findIndex((one) => one.name === each.key)) },
      each.key, h("span", { class: "count" }, each.count)));
  const rows = tab.rows().filter(matches).map((row) => ({ ...row, open: row.key === opened, labels: row.key === opened ? labels(row.key) : [] }));
  reconcile(byId("rows"), rows, drawRow);
  Object.assign(byId("no-rows"), { hidden: rows.length > 0, textContent: tab.rows().length ? "Nothing matches the filter." : tab.empty });
  const items = store.board.attention.map((item) => ({ ...item, time: clock(item.since), labels: labels(item.subject).slice(0, 3) }));
  reconcile(byId("queue"), items, drawItem);
  byId("no-attention").hidden = items.length > 0;
  byId("attention-count").textContent = items.length;
}

export function showTab(index) {
  tab = tabs[index] ?? tab;
  draw();
  byId("rows").querySelector(".head")?.focus();
}

export function startLists() {
  onChange(draw);
  byId("filter").addEventListener("input", draw);
  byId("rows").addEventListener("keydown", (event) => {
    const row = event.target.closest("li");
    const next = { ArrowDown: row.nextElementSibling, ArrowUp: row.previousElementSibling }[event.key];
    if (!next) return;
    event.preventDefault();
    next.querySelector(".head").focus();
  });
}
