// Check-ins are never queued: nobody would be waiting for one that was still on the phone.
import { text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { someoneElse, subdivisionField } from "../forms/places.js";
import { action, actions, facts, folded } from "../parts.js";
import { clock, hasPassed, now } from "../state.js";
import { checkIn, nextCheckIn, recordSearch } from "./asking.js";
import { history, listing, recordCard } from "./cards.js";
import { act, current, isMine } from "./store.js";

const SOON_MS = 5 * 60000;
const via = { send: act, now };
const isOpen = (trip) => !trip.ended_at;

const setOut = () => ask({
  title: "Start checking in",
  intro: "If you miss a check-in, your contact and the dispatcher are alarmed, and then the supervisors.",
  fields: [
    subdivisionField(),
    text("location", "Location now"),
    text("destination", "Destination"),
    someoneElse("contact", "Contact", { optional: true, blank: "The dispatcher" }),
    tick("entering_slide_zone", "I am entering a slide zone", { optional: true }),
    nextCheckIn(now),
  ],
  confirm: "Start",
  submit: (values) => act("trips", values),
});

function tripCard(trip) {
  if (!isOpen(trip)) return recordCard(trip, trip.standing);
  const missed = hasPassed(trip.due_at);
  return recordCard(trip, missed ? ["alarm", "Check-in missed"] : trip.standing,
    facts([["Next check-in", clock(trip.due_at, trip.time_zone)], ["Last heard at", trip.last_location], ...trip.facts.map((each) => [each.label, each.text])]),
    actions(
      action(isMine(trip) ? "Check in" : "Record their call", () => checkIn(trip, via), "primary"),
      missed && !isMine(trip) && action("Record search", () => recordSearch(trip, via))),
    folded("Calls", history(trip, trip.calls)));
}

export default {
  path: "check-ins",
  title: "Check-ins",
  hint: "Alone in bad weather, or in a slide zone",
  render: () => listing({
    buttons: (lists, { trips }) => !trips.filter(isOpen).some(isMine) && actions(action("Start checking in", setOut, "primary")),
    cards: ({ trips }) => trips.map(tripCard),
    none: "Nobody is waiting for a check-in from you.",
  }),
  async banner() {
    const open = (await current()).trips.filter(isOpen);
    const missed = open.find((trip) => hasPassed(trip.due_at));
    if (missed) return { tone: "alarm", text: isMine(missed) ? "You missed your check-in. Check in now, or use the radio." : `${missed.author_name} missed a check-in.` };
    const soon = open.find((trip) => isMine(trip) && new Date(trip.due_at) - now() < SOON_MS);
    return soon && { tone: "caution", text: `Check in by ${clock(soon.due_at, soon.time_zone)}.` };
  },
};
