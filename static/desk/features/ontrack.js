import { checkIn, nextCheckIn, recordSearch } from "../../field/safety/asking.js";
import { localTime, post } from "../../lib/api.js";
import { toast } from "../../lib/dom.js";
import { select, text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { onSubdivision, person, route, train } from "../pickers.js";
import { clock, store } from "../store.js";

const via = { send: (path, body) => post(`safety/${path}/`, body), now: store.now };

const setOut = () => ask({
  title: "Start check-ins",
  intro: "For someone alone in extreme weather, or passing a slide zone (Rule 22.22). You are their contact.",
  fields: [
    person("worker", "Employee", { size: "half" }),
    onSubdivision([]),
    text("location", "Location now", { size: "half" }),
    text("destination", "Destination", { size: "half" }),
    nextCheckIn(store.now),
    tick("entering_slide_zone", "Entering a slide zone", { optional: true }),
  ],
  submit: (values) => via.send("trips", values),
});

const project = () => ask({
  title: "Project a train",
  intro: "It goes on the crews' train activity report, which is not authority (Rule 22.6.2).",
  fields: [train("train", "Train", { size: "half" }), text("time", "Expected at", { placeholder: "1430", size: "half" }), route({})],
  submit: async ({ time, ...values }) => via.send("train-activity/projections", { ...values, expected_at: await localTime(values.subdivision, time) }),
});

const withdraw = () => !store.board.records.projections.length ? toast("No train is projected.", "info") : ask({
  title: "Withdraw a projected train",
  fields: [select("id", "Train", store.board.records.projections.map((each) => [each.id, `${each.train}, ${clock(each.expected_at)}: ${each.route}`]))],
  confirm: "Withdraw",
  submit: ({ id }) => via.send(`train-activity/projections/${id}/withdraw`),
});

const row = (trip) => ({
  key: `trip:${trip.id}`,
  tone: trip.standing[0],
  name: trip.author_name,
  title: `due ${clock(trip.due_at, trip.time_zone)}`,
  what: trip.whereabouts,
  badges: [trip.standing],
  details: [...trip.facts.map((each) => `${each.label}: ${each.text}`), ...trip.calls.map((call) => `${clock(call.at, trip.time_zone)} ${call.text}`)],
});

function tripActions(id) {
  const trip = store.record("trips", id);
  return trip && [
    { label: "Checked in", run: () => checkIn(trip, via) },
    trip.overdue && { label: "Record search", run: () => recordSearch(trip, via) },
  ];
}

export default {
  tabs: [{ name: "Check-ins", rows: () => store.board.records.trips.map(row), empty: "Nobody is checking in." }],
  actions: { trip: tripActions },
  group: "On-track safety",
  commands: [
    { label: "Start check-ins", run: setOut },
    { label: "Project a train", run: project },
    { label: "Withdraw a projected train", run: withdraw },
  ],
};
