// Needs attention: one queue, most urgent first.
import { drawParts } from "../lib/checklist.js";
import { byId, h, reconcile } from "../lib/dom.js";
import { isAlarm } from "./alarm.js";
import { features } from "./features/index.js";
import { open } from "./lists.js";
import { controls, labelsFor, moveWithArrows } from "./rows.js";
import { clock, onChange, store } from "./store.js";

const URGENCY_TONES = ["alarm", "alarm", "caution", "info"];
const MOST_ACTIONS = 3; // The rest are on the record's own row.
const queue = byId("queue");
let alarms = new Set();

function drawItem(item) {
  const show = (event) => event.target.closest("button, a") || open(item.opens ?? item.subject);
  return h("li", { class: URGENCY_TONES[item.urgency], tabindex: -1, onclick: show },
    h("div", { class: "actions" }, h("strong", null, item.title), h("span", { class: "spacer" }), h("span", { class: "quiet nowrap" }, item.time)),
    item.text && h("p", null, item.text),
    drawParts(item.parts),
    controls(item.subject, item.labels, open));
}

function added(item) {
  const [kind, id] = item.subject.split(":");
  return features.find((feature) => feature.inQueue?.[kind])?.inQueue[kind](Number(id), item);
}

/** A queue that has been scrolled down must not hide an alarm. The focus stays where it is. */
function showNewAlarm(items) {
  const isNew = items.some((item) => isAlarm(item) && !alarms.has(item.key));
  alarms = new Set(items.filter(isAlarm).map((item) => item.key));
  if (isNew) queue.parentNode.scrollTop = 0;
}

function draw() {
  if (!store.board) return;
  const items = store.board.attention.map((item) => {
    const { first = [], ...more } = added(item) || {};
    const labels = labelsFor(item.subject).sort((a, b) => first.includes(b) - first.includes(a));
    return { ...item, ...more, time: clock(item.since), labels: labels.slice(0, MOST_ACTIONS) };
  });
  reconcile(queue, items, drawItem);
  showNewAlarm(items);
  byId("no-attention").hidden = items.length > 0;
  byId("attention-count").textContent = items.length;
}

export function focusQueue() {
  queue.querySelector("button, a")?.focus();
  queue.firstChild?.scrollIntoView({ block: "nearest" });
}

export function startQueue() {
  onChange(draw);
  moveWithArrows(queue, () => [...queue.children]);
}
