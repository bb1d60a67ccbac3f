// The forms that set protection up. The server checks each one.
import { h, put } from "../../lib/dom.js";
import { note, number, radios, select, text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { words } from "../../lib/words.js";
import { repeated, untilField, yesOrNo } from "../forms/inputs.js";
import { anyone, limitFields } from "../forms/places.js";
import { facts, folded } from "../parts.js";
import { state } from "../state.js";
import { file } from "./store.js";

/** The distances that the chosen track needs, and what the worker can see. */
function sightFields(lists, [subdivision, track]) {
  const table = h("div", { "aria-live": "polite" });
  const show = () => {
    const rows = lists.sight_distances.filter((row) => row.subdivision === subdivision.read() && row.track === track.read());
    const needed = facts(rows.map((row) => [`${row.between}, ${row.mph} MPH`, `${row.feet.toLocaleString("en")} ft`]));
    put(table, rows.length > 0 && [h("strong", null, "Sight needed for 15 seconds"), needed]);
  };
  for (const field of [subdivision, track]) field.input.addEventListener("change", show);
  show();
  const mph = number("mph", "Track speed in MPH", { optional: true });
  return [
    note(table),
    number("sight_feet", "Feet you can see a train, the worse way"),
    number("seconds_to_clear", "Seconds it takes to get clear", { optional: true, hint: "They are added to the 15." }),
    { ...mph, node: folded("The timetable gives a higher speed", mph.node) },
    text("place_of_safety", "Place of safety"),
    tick("place_of_safety_is_clear", "It is on no track, or within working limits"),
  ];
}

function setUp(title, path, intro, more, { timed, shape = (values) => values } = {}) {
  const limits = limitFields();
  return ask({
    title,
    intro,
    fields: [limits, untilField(timed ? "Until" : "Until, if known", limits[0], { optional: !timed }), ...more(limits)],
    confirm: "Check and record",
    submit: (values) => file(title, `protections/${path}`, shape(values)),
  });
}

export const stateLoneWorker = (lists) =>
  setUp("Statement of on-track safety", "lone-worker", "Complete this before you foul the track. Never in a control point.", (limits) => [
    radios("work", "The work", lists.choices.work),
    yesOrNo("power_tools", "Are power tools or machines in use?"),
    yesOrNo("impaired", "Do noise, lights, weather or trains make it harder to see or hear?"),
    sightFields(lists, limits),
  ], { timed: true });

export const postWatchmen = (lists) =>
  setUp("Train approach warning", "watchmen", "It protects people only, outside working limits.", (limits) => [
    repeated("watchmen", "Watchman", () => [anyone("employee", "Name")], [{}]),
    radios("signal", "The warning is given by", lists.choices.signals),
    tick("watchmen_have_no_other_duty", "Each watchman is equipped and has no other duty"),
    tick("everyone_can_receive", "Every worker is placed to get the warning"),
    yesOrNo("equipment_fouls", "Will equipment occupy or foul the track?"),
    yesOrNo("track_unsafe", "Will the track be unsafe for trains?"),
    sightFields(lists, limits),
  ], { shape: (values) => ({ ...values, watchmen: values.watchmen.map((each) => each.employee) }) });

export function postFlagmen() {
  const sides = [...new Set(state.places.subdivisions.flatMap((each) => each.directions))].map((side) => [side, words(side)]);
  return setUp("Flag protection", "flagmen", "Send flagmen the distance that the special instructions give. They stay until you recall them.", () => [
    repeated("flagmen", "Flagman", () => [anyone("employee", "Name"), select("side", "Side of the limits", sides), text("at", "Standing at")], [{}, {}]),
  ]);
}

export const makeInaccessible = (lists) =>
  setUp("Inaccessible track", "inaccessible-track", "For non-controlled track only.", () => [
    repeated("barriers", "Way in", () => [
      text("at", "Where"),
      select("means", "Closed by", lists.choices.means),
      number("feet_from_work", "Red flag, if any: feet from the work", { optional: true }),
      anyone("flagman", "Flagman, if any", { optional: true, blank: "None" }),
      tick("secured", "In place and secured"),
    ], [{}]),
    tick("every_entry_closed", "Every way in is closed"),
    repeated("locomotives", "Tagged locomotive", () => [text("unit", "Initials and number")]),
    tick("all_tagged", "No unattended locomotive or cab car here lacks my tag"),
  ], { shape: (values) => ({ ...values, locomotives: values.locomotives.map((each) => each.unit) }) });
