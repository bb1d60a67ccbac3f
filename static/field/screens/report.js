// Reports of what is wrong wait for a signal. Word that a switch is normal does not: late, it could undo a newer report.
import { callout, h, toast } from "../../lib/dom.js";
import { number, paragraph, radios, select, text } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { POSITIONS } from "../forms/common.js";
import { action, actions, card, choice, placeFields, section, subdivisionField } from "../parts.js";
import { discard, report, sendAfterReports } from "../queue.js";
import { clock, now, state } from "../state.js";

const MALFUNCTIONS = [
  ["activation_failure", "No warning, or a late one, for a train"],
  ["partial_activation", "Only some lights or gates work"],
  ["false_activation", "Warning with no train"],
  ["power_off", "Power is off"],
  ["obstruction", "Something is on the crossing"],
  ["other", "Something else"],
  ["not_sure", "Not sure"],
];

async function reporting(form) {
  const answer = await ask({ confirm: "Report", ...form });
  if (answer && !answer.queued) toast("The dispatcher has your report.");
}

function reportSwitch() {
  const name = select("switch", "Switch", []);
  const trains = state.copy?.holders.filter((each) => each.is_train) ?? [];
  return reporting({
    title: "Report a switch",
    intro: "Only from the switch itself.",
    fields: [subdivisionField([[name, (subdivision) => [["", "Choose…"], ...subdivision.switches]]]), name, radios("position", "It is", POSITIONS)],
    submit(values) {
      const body = { ...values, reported_by: trains[0]?.name ?? state.me.username };
      return values.position === "normal" ? sendAfterReports("switch-reports/", body) : report(`${values.switch} ${values.position}`, "switch-reports/", body);
    },
  });
}

function reportCrossing() {
  const crossing = select("crossing_id", "Crossing", [], { optional: true });
  const listed = (subdivision) => [["", "Not listed: give the milepost"], ...subdivision.crossings.map((each) => [String(each.id), `${each.mp} ${each.name}`])];
  const mp = text("mp", "Milepost");
  const fields = [subdivisionField([[crossing, listed]]), crossing, mp, radios("kind", "What is wrong", MALFUNCTIONS), paragraph("details", "Details", { optional: true })];
  for (const { input } of fields.slice(0, 2)) input.addEventListener("change", () => (mp.node.hidden = mp.input.disabled = Boolean(crossing.read())));
  return reporting({
    title: "Report a crossing malfunction",
    fields,
    submit({ crossing_id: id, subdivision, mp: milepost, kind, details }) {
      const where = id ? { crossing_id: id } : { subdivision, mp: milepost };
      const seen = [details, `Seen at ${clock(now())}.`].filter(Boolean).join(" ");
      return report(`Crossing, ${id ? crossing.input.selectedOptions[0].text : milepost}`, "malfunctions/", { ...where, kind, reporter: "employee", details: seen });
    },
  });
}

const reportDefect = () => reporting({
  title: "Report a track defect",
  fields: [
    placeFields([["from", "At, or from"], ["to", "To", true]], { allTracks: true }),
    text("description", "What is wrong"),
    number("mph", "Safe speed (MPH), if it must be restricted", { optional: true, hint: "0 means stop. It is issued as a bulletin as soon as this arrives." }),
  ],
  submit: (values) => report(`Defect at ${values.from}`, "defects/", { ...values, found_at: now().toISOString() }),
});

const reportEquipment = () => reporting({
  title: "Report equipment or a derail",
  fields: [
    radios("kind", "What is on the track", [["equipment_left", "Standing equipment"], ["derail_set", "A derail, set"]]),
    placeFields([["from", "From"], ["to", "To"]]),
    text("description", "Description", { optional: true }),
  ],
  submit: (values) => report(`On the track at ${values.from}`, "hazards/", { ...values, reported_by: state.me.username }),
});

const queued = (item) => card({ title: item.label, tone: item.refused ? "alarm" : "caution", status: item.refused ? "Refused" : "Not sent yet" },
  h("p", { class: "quiet" }, `Written at ${clock(item.at)}.`),
  item.refused && callout("alarm", "", item.refused),
  actions(action("Discard", () => ask({ title: `Discard "${item.label}"?`, intro: "Do this only once you have given it by radio.", confirm: "Discard", submit: () => discard(item) }))));

export default {
  path: "report",
  title: "Report",
  tab: "Report",
  render: () => [
    state.live === false && callout("caution", "No signal.", "A report waits on this phone and protects nobody until it is sent. If it cannot wait, use the radio."),
    section("On this phone", state.queue.map(queued)),
    choice("Switch", "Reversed, damaged, or normal again", reportSwitch),
    choice("Crossing malfunction", "Lights, gates or an obstruction", reportCrossing),
    choice("Track defect", "With a speed, if it needs one", reportDefect),
    choice("Equipment or a derail", "Left on the track", reportEquipment),
  ],
};
