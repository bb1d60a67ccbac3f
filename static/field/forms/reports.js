// Reports of what is wrong wait for a signal. Word that a switch is normal does not: late, it could undo a newer report.
import { toast } from "../../lib/dom.js";
import { number, paragraph, radios, select, text } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { report, sendAfterReports } from "../queue.js";
import { clock, now, state } from "../state.js";
import { POSITIONS } from "./inputs.js";
import { limitFields, subdivisionField } from "./places.js";

const MALFUNCTIONS = [
  ["activation_failure", "No warning, or a late one, for a train"],
  ["partial_activation", "Only some lights or gates work"],
  ["false_activation", "Warning with no train"],
  ["power_off", "Power is off"],
  ["obstruction", "Something is on the crossing"],
  ["other", "Something else"],
  ["not_sure", "Not sure"],
];

const SIGNAL_TROUBLE = [
  ["dark_signal", "A signal is dark"],
  ["improper_signal", "A signal is improperly displayed"],
  ["false_proceed", "False proceed"],
  ["loss_of_shunt", "Equipment is not detected"],
  ["track_circuit_failure", "A track circuit has failed"],
  ["switch_protection_failure", "Switch protection has failed"],
  ["broken_rail", "Broken rail"],
];

/** A report can arrive long after it was written. */
const seen = (details) => [details, `Seen at ${clock(now())}.`].filter(Boolean).join(" ");

async function reporting(form) {
  const answer = await ask({ confirm: "Report", ...form });
  if (answer && !answer.queued) toast("The dispatcher has your report.");
}

export function reportSwitch() {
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

export function reportCrossing() {
  const crossing = select("crossing_id", "Crossing", [], { optional: true });
  const listed = (subdivision) => [["", "Choose, or give the milepost"], ...subdivision.crossings.map((each) => [String(each.id), `${each.mp} ${each.name}`])];
  const mp = text("mp", "Milepost");
  const fields = [subdivisionField([[crossing, listed]]), crossing, mp, radios("kind", "What is wrong", MALFUNCTIONS), paragraph("details", "Details", { optional: true })];
  for (const { input } of fields.slice(0, 2)) input.addEventListener("change", () => (mp.node.hidden = mp.input.disabled = Boolean(crossing.read())));
  return reporting({
    title: "Report a crossing malfunction",
    fields,
    submit({ crossing_id: id, subdivision, mp: milepost, kind, details }) {
      const where = id ? { crossing_id: id } : { subdivision, mp: milepost };
      return report(`Crossing, ${id ? crossing.input.selectedOptions[0].text : milepost}`, "malfunctions/", { ...where, kind, reporter: "employee", details: seen(details) });
    },
  });
}

export const reportSignal = () => reporting({
  title: "Report signal trouble",
  intro: "A bulletin is issued as soon as this arrives. Call the dispatcher too.",
  fields: [
    radios("kind", "What is wrong", SIGNAL_TROUBLE),
    limitFields({ allTracks: true, atOnePoint: true }),
    text("description", "Signal number, and what you saw", { optional: true }),
  ],
  submit: (values) => report(`Signal trouble at ${values.from}`, "signal-reports/", { ...values, description: seen(values.description) }),
});

export const reportDefect = () => reporting({
  title: "Report a track defect",
  intro: "A bulletin is issued as soon as this arrives.",
  fields: [
    limitFields({ allTracks: true, atOnePoint: true }),
    text("description", "What is wrong"),
    number("mph", "Safe speed (MPH), if it must be restricted", { optional: true, hint: "0 means stop." }),
  ],
  submit: (values) => report(`Defect at ${values.from}`, "defects/", { ...values, found_at: now().toISOString() }),
});

export const reportEquipment = () => reporting({
  title: "Report equipment or a derail",
  fields: [
    radios("kind", "What is on the track", [["equipment_left", "Standing equipment"], ["derail_set", "A derail, set"]]),
    limitFields(),
    text("description", "Description", { optional: true }),
  ],
  submit: (values) => report(`On the track at ${values.from}`, "hazards/", { ...values, reported_by: state.me.username }),
});
