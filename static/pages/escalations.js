// On every page, a supervisor is shown what has been escalated to them, with live emergencies first.
import { get, post, reportUnlessProblem } from "../lib/api.js";
import { button, byId, h, showAlerts } from "../lib/dom.js";
import { attempt } from "../lib/forms.js";
import { inTurn, signInLink } from "../lib/live.js";
import { isSoundOff, onSoundChange, soundIfDue, soundWhile } from "../lib/sound.js";
import { testSound } from "../lib/sound-test.js";

const EVERY_MS = 10000;
// Asking keeps the session from ending as idle, so a page that nobody has touched for a shift stops, and says so.
const UNTOUCHED_MS = 12 * 3600 * 1000;
let touchedAt = Date.now();
let isUnanswered = false;
const place = byId("escalations");

const show = (banner) => showAlerts(place, banner);

async function deskOf({ subdivision }) {
  const { results: desks } = await get("desks/", { limit: 1000 });
  return `/desk/?${new URLSearchParams({ desk: desks.find((each) => each.subdivisions.includes(subdivision))?.name ?? "" })}`;
}

/** An emergency stays in view until it ends, and sounds until this supervisor has acknowledged it. */
async function banner() {
  const { results: open } = await get("notices/", { holder: place.dataset.username, kind: "escalation", acknowledged: false, order: "newest", limit: 1000 });
  const { results: hazards } = await get("hazards/", { live: true, limit: 1000 });
  const noticeOf = ({ id }) => open.find(({ subject }) => subject === `hazard:${id}`);
  const emergencies = hazards.filter(({ kind }) => ["emergency", "overrun"].includes(kind)).sort((a, b) => b.id - a.id);
  const emergency = emergencies.find(noticeOf) ?? emergencies[0];
  const notice = emergency ? noticeOf(emergency) : open[0];
  isUnanswered = Boolean(emergency && notice);
  if (!emergency && !notice) return null;
  const more = new Set([...open, ...emergencies.map((each) => noticeOf(each) ?? each)]).size - 1;
  return h("div", { class: `banner ${emergency ? "alarm" : "caution"}` }, `${(emergency ?? notice).text} `, more > 0 && `And ${more} more. `,
    emergency && [h("a", { href: await deskOf(emergency) }, "See the desk"), " "],
    open.length > 0 && [h("a", { href: "/notices/" }, "Open your notices"), " "],
    isUnanswered && button("Acknowledge", () => attempt(() => post(`notices/${notice.id}/acknowledge/`))));
}

function unanswered(problem) {
  reportUnlessProblem(problem);
  return h("div", { class: "banner alarm" }, problem.status === 401
    ? ["You are signed out, so an emergency cannot be shown here. ", signInLink()]
    : "The server does not answer, so an emergency cannot be shown here. Trying again…");
}

const refresh = inTurn(async () => {
  show(await banner().catch(unanswered));
  soundIfDue();
});

async function look() {
  if (Date.now() - touchedAt > UNTOUCHED_MS) return show(h("div", { class: "banner caution" }, "This page was left alone, and no longer shows emergencies. Reload it."));
  await refresh();
  setTimeout(look, EVERY_MS);
}

for (const type of ["keydown", "pointerdown"]) {
  addEventListener(type, () => {
    touchedAt = Date.now();
  });
}
document.addEventListener("wrote", refresh);
byId("test-sound").addEventListener("click", testSound);
onSoundChange(() => showAlerts(byId("sound"), isSoundOff() && h("div", { class: "banner caution afloat" }, "Sound is off, so an emergency is silent. Click anywhere, or press a letter key.")));
soundWhile(() => isUnanswered);
look();
