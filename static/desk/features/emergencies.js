// Emergency calls and overruns: taking one, and then seeing who has heard it and whom to ring.
import { get, post } from "../../lib/api.js";
import { drawParts } from "../../lib/checklist.js";
import { button, callout, h, put, toast } from "../../lib/dom.js";
import { alarmed, KINDS } from "../../lib/emergencies.js";
import { note, select, text } from "../../lib/fields.js";
import { ask, attempt } from "../../lib/forms.js";
import { reveal } from "../line.js";
import { anyHolder, onSubdivision, placeNames, witness } from "../pickers.js";
import { clock, refresh, store } from "../store.js";
import { readButton, toTell } from "./notices.js";
import { over } from "./reports.js";

const LATELY_MS = 12 * 3600 * 1000;
const MOST_ENDED = 100;
const MOST_NUMBERS = 2;
let isCalling = false;

const points = (subdivision) => placeNames(subdivision.name);
const ring = (emergency) => ({ heading: "Ring", lines: emergency.ring.map(({ who, phone, why }) => ({ text: who, phone, note: why })) });

/** Who was alarmed and whom to ring, for a hazard that is an emergency. */
export function emergencyParts(id) {
  const emergency = store.record("emergencies", id);
  return emergency ? [alarmed(emergency), ring(emergency)] : [];
}

/** The same in a few lines, which leave room in the queue for those who are to be told. */
function inBrief(id) {
  const emergency = store.record("emergencies", id);
  if (!emergency) return [];
  const those = (hasHeard) => emergency.alarmed.filter((each) => Boolean(each.acknowledged_at) === hasHeard).map((each) => each.holder_name).join(", ");
  const numbers = emergency.ring.filter(({ phone }) => phone).slice(0, MOST_NUMBERS).map(({ who, phone }) => `${who} ${phone}`).join(", ");
  const lines = [{ badge: ["alarm", "Not acknowledged"], text: those(false) }, { badge: ["effect", "Acknowledged"], text: those(true) }, { badge: ["info", "Ring"], text: numbers }];
  return [{ lines: lines.filter(({ text }) => text) }];
}

/** The answer stays up to date while it is open. The server's own answer stands in for one on another desk's track. */
function showAnswer(answer) {
  const node = h("div", { class: "stack" });
  let [drawn, wasOnBoard] = ["", false];
  function draw() {
    const live = store.record("emergencies", answer.id);
    wasOnBoard ||= Boolean(live);
    const [emergency, hasEnded] = [live ?? answer, wasOnBoard && !live];
    const print = JSON.stringify([emergency, hasEnded, toTell().map(({ id }) => id)]);
    if (print === drawn) return;
    drawn = print;
    put(node, hasEnded ? callout("info", "It has ended.", emergency.text) : [
      callout("alarm", "", emergency.text),
      drawParts([alarmed(emergency, readButton), ring(emergency)]),
    ]);
    // The button that had the focus is gone once they have acknowledged, so the next to be told takes it.
    if (node.closest("dialog[open]:last-of-type") && document.activeElement === document.body) node.querySelector("button")?.focus();
  }
  draw();
  over("The alarm is raised", { node, refresh: draw });
}

async function raise(form) {
  const answer = await ask({ confirm: "Raise the alarm", ...form });
  if (!answer) return;
  showAnswer(answer);
  await refresh();
  reveal(store.board.marks.find(({ key }) => key === `hazard:${answer.id}`)?.spans ?? [], false);
}

/** A last known place is only offered: it may be miles behind them. */
function lastKnown(holder) {
  const place = store.board.records.occupants.find((each) => [each.holder, each.holder_name].includes(holder))?.place;
  return place ? `Last known at ${place.name}, ${place.subdivision}, ${clock(place.at)}.` : "";
}

export async function callEmergency() {
  if (!store.board) return toast("The desk has not loaded, so no emergency can be entered here. Use the radio.", "alarm");
  if (isCalling) return;
  const location = text("location", "At", { suggest: [], size: "third", placeholder: "MP or place" });
  const to = text("to", "To, if a stretch", { suggest: [], size: "third", optional: true });
  const [subdivision] = onSubdivision([[location, points], [to, points]], undefined, "third");
  const caller = witness("reported_by", "Reported by", { optional: true, size: "half", hint: " " });
  caller.input.addEventListener("change", () => put(caller.node.querySelector("small"), lastKnown(caller.read())));
  function instead({ target }) {
    target.closest("dialog").close();
    attempt(chooseOverrun);
  }
  isCalling = true;
  await raise({
    title: "Emergency",
    intro: "Kind and place are enough. It protects all tracks there, and alarms everyone on or next along them, and the supervisors.",
    fields: [
      select("kind", "What has happened", KINDS), location, to, subdivision, caller,
      text("description", "Anything more", { optional: true, size: "half" }),
      store.hasDesk && note(h("div", null, button("It is an overrun of limits", instead))),
    ],
    submit: (values) => post("emergencies/", values),
  }).finally(() => {
    isCalling = false;
  });
}

function reached(name = store.subdivision.name) {
  const location = text("location", "It has reached", { suggest: [], placeholder: "MP or place" });
  const track = text("track", "On track", { suggest: [], size: "half", optional: true, placeholder: "Not known" });
  // Left empty, the server looks on the authority's own subdivision and then beyond its junctions, on any desk.
  const subdivision = text("subdivision", "Subdivision", { suggest: store.subdivisions.map((each) => each.name), size: "half", optional: true, placeholder: "Its own, or over a junction" });
  const suggest = (own) => {
    const on = store.subdivisions.find((each) => each.name === (subdivision.read() ?? own)) ?? store.subdivision;
    for (const [field, names] of [[location, points(on)], [track, on.tracks.map((each) => each.name)]]) {
      put(field.node.querySelector("datalist"), names.map((value) => h("option", { value })));
    }
  };
  subdivision.input.addEventListener("change", () => suggest(name));
  suggest(name);
  return [location, track, subdivision];
}

const OVERRUN = "An emergency (Rule 2.10). Everyone on or next along that track, and the supervisors, are alarmed at once.";

export const overrun = (authority) => raise({
  title: `${authority.holder_name} has overrun its limits`,
  intro: `${OVERRUN} ${lastKnown(authority.holder)}`,
  fields: reached(authority.limits[0]?.subdivision),
  submit: (values) => post(`authorities/${authority.id}/overrun/`, values),
});

async function endedLately() {
  const pages = await Promise.all(store.subdivisions.map(({ name }) => get("authorities/", { subdivision: name, live: false, order: "newest", limit: MOST_ENDED })));
  const found = new Map(pages.flatMap((page) => page.results).map((each) => [each.id, each]));
  return [...found.values()].filter((each) => each.ok && store.now() - new Date(each.ended_at) < LATELY_MS).sort((a, b) => new Date(b.ended_at) - new Date(a.ended_at));
}

/** The form opens at once with those that are live. Those that have lately ended join the list as they arrive. */
function chooseOverrun() {
  const named = (each) => `${each.holder_name}, ${each.title.toLowerCase()}${each.ended_at ? `, ended ${clock(each.ended_at, each.time_zone)}` : ""}`;
  const which = select("authority", "Whose authority", store.board.records.authorities.filter((each) => each.ok).map((each) => [String(each.id), named(each)]));
  attempt(async () => {
    const ended = await endedLately();
    if (ended.length) which.input.append(h("optgroup", { label: "Lately ended" }, ended.map((each) => h("option", { value: each.id }, named(each)))));
  });
  return raise({
    title: "Overrun of limits",
    intro: OVERRUN,
    fields: [which, reached()],
    submit: ({ authority, ...values }) => post(`authorities/${authority}/overrun/`, values),
  });
}

export const declareOverrun = (place) => raise({
  title: `Declare that ${place.holder_name} has overrun?`,
  intro: `${OVERRUN} The place was given as ${place.text}`,
  submit: () => post(`places/${place.id}/overrun/`),
});

const end = (emergency) => ask({
  title: "End the emergency?",
  intro: `${emergency.text} Ending it takes that protection away, so first issue any restriction that is to stay.`,
  fields: [anyHolder("reported_by", "On the word of", { hint: emergency.kind === "overrun" && `An overrun ends on the word of ${emergency.reported_by_name}, their relief, or a supervisor who has seen it clear.` })],
  confirm: "End it",
  submit: (values) => post(`hazards/${emergency.id}/clear/`, values),
});

export default {
  actions: {
    hazard(id) {
      const emergency = store.record("emergencies", id);
      return emergency && [{ label: "Who has heard, whom to ring", onlyShows: true, run: () => showAnswer(emergency) }, { label: "End it", run: () => end(emergency) }];
    },
  },
  inQueue: { hazard: (id) => ({ parts: inBrief(id) }) },
  group: "Emergencies",
  commands: [
    { label: "Emergency", key: "F2", isUrgent: true, run: callEmergency },
    { label: "Overrun of limits", run: chooseOverrun },
  ],
};
