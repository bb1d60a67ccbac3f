import { h, toast } from "../../lib/dom.js";
import { note, paragraph, select, text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { repeated, untilField } from "../forms/inputs.js";
import { limitFields, someoneElse, subdivisionField } from "../forms/places.js";
import { action, actions, facts } from "../parts.js";
import { clock, hasPassed, state, subdivisionNamed } from "../state.js";
import { factsOf, listing, NO_FORMS, recordCard } from "./cards.js";
import { act, current, file, forms, isMine } from "./store.js";

const heard = () => tick("acknowledged", "Has said that they understand", { optional: true });

/** `known` are answers to start from. `earlier` is the briefing that this one follows. */
function briefGroup({ choices }, known, earlier) {
  const limits = limitFields({ values: known });
  const employees = earlier?.workers.filter((each) => each.employee) ?? [{}];
  const contractors = earlier?.workers.filter((each) => !each.employee);
  const before = (name, optional) => ({ value: known?.[name], optional });
  return ask({
    title: earlier ? "Follow-up briefing" : "Job briefing",
    intro: "You are the employee in charge. Nobody fouls the track until every worker has acknowledged.",
    fields: [
      earlier && select("reason", "Why it is given again", choices.reasons),
      limits,
      select("protection", "On-track safety", choices.protections, before("protection")),
      untilField("Time limit, if there is one", limits[0], before("until", true)),
      paragraph("work", "The work and the site", before("work")),
      text("place_of_safety", "Place of safety", before("place_of_safety")),
      text("other_tracks", "How to get protection on another track", before("other_tracks")),
      text("warning_method", "Watchman's warning, if there is one", before("warning_method", true)),
      text("machine_zone", "Work zone around machines, if any", before("machine_zone", true)),
      repeated("adjacent", "Adjacent track", (was) => [
        text("track", "Its name", { value: was.track, suggest: subdivisionNamed(limits[0].read())?.tracks, hint: "Centres less than 25 feet apart." }),
        select("protection", "Its protection", [["", "None"], ...choices.protections], { value: was.protection ?? "", optional: true }),
        tick("will_be_fouled", "It will be fouled", { value: was.will_be_fouled, optional: true }),
        text("machines", "Machines that will foul it", { value: was.machines, optional: true }),
      ], known?.adjacent),
      repeated("workers", "Worker", ({ employee }) => [someoneElse("employee", "Employee", { value: employee }), heard()], employees),
      repeated("contractors", "Contractor", ({ name }) => [text("contractor", "Name", { value: name?.replace(/ \(contractor\)$/, "") }), heard()], contractors),
    ],
    confirm: "Record briefing",
    submit: ({ contractors: others, workers, ...values }) =>
      file("Job briefing", "briefings", { ...values, workers: [...workers, ...others], follows: earlier?.id }),
  });
}

/** Starts from what is held, so that its limits and time limit are not typed again. */
export async function briefOn({ kind, limits: [limit], holds, until, time_zone: zone }) {
  const lists = await forms();
  if (!lists) return toast(NO_FORMS, "alarm");
  const hold = holds.find((each) => each.subdivision === limit.subdivision && each.track === limit.track);
  const ends = hold && { from: `MP ${hold.from_mp}`, to: `MP ${hold.to_mp}` };
  // A time that has passed is left out: the form would take it for tomorrow's.
  const known = { ...limit, ...ends, protection: kind, until: until && !hasPassed(until) && clock(until, zone).slice(0, 4) };
  if (await briefGroup(lists, known)) location.hash = "#/briefings";
}

export const briefAlone = ({ choices }) => ask({
  title: "Lone worker's briefing",
  intro: "With your supervisor or another employee, at the start of the shift.",
  fields: [
    subdivisionField(),
    someoneElse("briefed_with", "Briefed with"),
    paragraph("itinerary", "Where you will go"),
    select("protection", "On-track safety you will use", choices.protections),
    heard(),
  ],
  confirm: "Record briefing",
  submit: (values) => file("Lone worker's briefing", "briefings/lone-worker", values),
});

const toAcknowledge = (briefing) => (briefing.superseded ? [] : briefing.workers.filter((each) => !each.acknowledged_at));
const awaitsMe = (briefing) => toAcknowledge(briefing).some((each) => each.employee === state.me.username);

const recordHeard = (briefing, worker) => ask({
  title: `Acknowledgement by ${worker.name}`,
  fields: [note(h("p", null, "Record this only if you heard it yourself."))],
  confirm: "They said they understand",
  submit: () => act(`briefings/${briefing.id}/acknowledge`, { worker: worker.id }),
});

function briefingCard(briefing, lists) {
  if (briefing.superseded) return recordCard(briefing, briefing.standing);
  const said = (worker) => (worker.acknowledged_at ? `Acknowledged ${clock(worker.acknowledged_at, briefing.time_zone)}` : "Not yet");
  return recordCard(briefing, briefing.standing,
    factsOf(briefing),
    facts(briefing.workers.map((worker) => [worker.name, said(worker)])),
    actions(
      awaitsMe(briefing) && action("I understand this briefing", () => act(`briefings/${briefing.id}/acknowledge`), "primary"),
      isMine(briefing) && toAcknowledge(briefing).map((worker) => action(`Heard ${worker.name}`, () => recordHeard(briefing, worker))),
      isMine(briefing) && !briefing.is_lone && action("Brief again", () => briefGroup(lists, { subdivision: briefing.subdivision, ...briefing.answers }, briefing))));
}

export default {
  path: "briefings",
  title: "Job briefings",
  hint: "Give one, or acknowledge one",
  render: () => listing({
    buttons: (lists) => actions(action("Brief a work group", () => briefGroup(lists), "primary"), action("Briefing as a lone worker", () => briefAlone(lists))),
    paths: ["briefings", "briefings/lone-worker"],
    unsent: "This is only on this phone. It has not been compared with the dispatcher's record, and it is not protection.",
    cards: ({ briefings }, lists) => briefings.map((briefing) => briefingCard(briefing, lists)),
    none: "You have had no briefing in the last 24 hours.",
  }),
  banner: async () => (await current()).briefings.some(awaitsMe) && { tone: "caution", text: "A job briefing needs your acknowledgement." },
};
