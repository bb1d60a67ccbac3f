// Who is on the track: their people, what they are under, where they last were, and all that they need to know.
import { post } from "../../lib/api.js";
import { needLine } from "../../lib/checklist.js";
import { text } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { capital } from "../../lib/words.js";
import { isOld, when } from "../last-known.js";
import { store } from "../store.js";
import { declareOverrun } from "./emergencies.js";
import { tellAction } from "./notices.js";

const where = (place) => `${place.name}${place.track ? ` on ${place.track}` : ""}, ${when(place)}`;
const under = (each) => `${each.title}${each.role === "sharer" ? ` of ${each.in_charge_name}` : ""}`;

function occupantRow(occupant) {
  const { place, need_to_know: needs } = occupant;
  const untold = needs.filter((need) => !need.acknowledged_at).length;
  const inDanger = needs.some((need) => need.danger === "emergency");
  const crew = occupant.people.map((each) => each.name).join(", ") || "Not listed.";
  return {
    key: `occupant:${occupant.id}`,
    tone: inDanger || place?.outside ? "alarm" : untold ? "caution" : "effect",
    name: occupant.holder_name,
    title: occupant.under.map(under).join(", "),
    what: place ? `Last known at ${where(place)}${isOld(place) ? " (old)" : ""}` : "No place has been reported",
    badges: [
      inDanger && ["alarm", "Emergency"],
      place?.outside && ["alarm", "Outside"],
      untold ? ["caution", `${untold} not acknowledged`] : needs.length > 0 && ["effect", `${needs.length} acknowledged`],
    ],
    parts: [
      { heading: "Needs to know", lines: needs.map(needLine), empty: "Nothing is in force on its track." },
      { heading: "Under", lines: occupant.under.map((each) => ({ text: `${under(each)}.`, note: capital(each.summary) })) },
      occupant.is_train && { heading: "Crew", lines: [{ text: crew }] },
      place && { heading: "Last known place", lines: [{ text: place.text }] },
    ],
  };
}

const outsideRow = (place) => ({
  key: `place:${place.id}`,
  tone: "alarm",
  name: place.holder_name,
  title: "Reported outside its authority",
  what: where(place),
  badges: [["alarm", "To be settled"]],
  details: [place.text],
});

function rows() {
  const { occupants, places } = store.board.records;
  const order = ["alarm", "caution", "effect"];
  return [...places.map(outsideRow), ...occupants.map(occupantRow).sort((a, b) => order.indexOf(a.tone) - order.indexOf(b.tone))];
}

const strike = (place) => ask({
  title: `Strike the place of ${place.holder_name} as a slip?`,
  intro: `Ask them first where they are. It stays on record as ${place.text}`,
  fields: [text("reason", "Reason", { placeholder: "Misheard: they said MP 12" })],
  confirm: "Strike it",
  submit: (values) => post(`places/${place.id}/strike/`, values),
});

function placeActions(id) {
  const place = store.record("places", id);
  return place && [{ label: "Declare overrun", run: () => declareOverrun(place) }, { label: "Strike as a slip", run: () => strike(place) }];
}

/** Either side may give up the track, so the item leads to each and offers nothing for one alone. */
const lapActions = (id) => store.record("laps", id)?.sides.map(({ name, subject }) => ({ label: `Open ${name}`, onlyShows: true, opens: subject }));

export default {
  tabs: [{ name: "Occupants", rows, empty: "Nobody is on the track." }],
  actions: { occupant: (id) => [tellAction(id)], place: placeActions, lap: lapActions },
};
