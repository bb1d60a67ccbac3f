// On every page, a supervisor is shown what has been escalated to them, with live emergencies first.
import { get } from "../lib/api.js";
import { byId, h, put } from "../lib/dom.js";

const EVERY_MS = 10000;
// Asking keeps the session from ending as idle, so a page that nobody has touched for a shift stops, and says so.
const UNTOUCHED_MS = 12 * 3600 * 1000;
let touchedAt = Date.now();
const place = byId("escalations");

function show(banner) {
  // An alert that is redrawn is read out again.
  if ((banner?.textContent ?? "") !== place.textContent) put(place, banner);
}

async function banner() {
  const { results: open } = await get("notices/", { holder: place.dataset.username, kind: "escalation", acknowledged: false, order: "newest", limit: 1000 });
  if (!open.length) return null;
  const { results: hazards } = await get("hazards/", { live: true, limit: 1000 });
  const emergencies = hazards.filter(({ kind }) => ["emergency", "overrun"].includes(kind)).map(({ id }) => `hazard:${id}`);
  const first = open.find(({ subject }) => emergencies.includes(subject)) ?? open[0];
  return h("div", { class: "banner alarm" }, `${first.text} `, open.length > 1 && `And ${open.length - 1} more. `, h("a", { href: "/notices/" }, "Open your notices"));
}

async function look() {
  if (Date.now() - touchedAt > UNTOUCHED_MS) return show(h("div", { class: "banner caution" }, "This page was left alone, and no longer shows emergencies. Reload it."));
  show(await banner().catch(() => h("div", { class: "banner alarm" }, "The server does not answer, so an emergency cannot be shown here. Trying again…")));
  setTimeout(look, EVERY_MS);
}

for (const type of ["keydown", "pointerdown"]) {
  addEventListener(type, () => {
    touchedAt = Date.now();
  });
}
look();
