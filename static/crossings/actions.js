// What can be recorded on a report.
import { localTime, post } from "../lib/api.js";
import { number, radios, select, text, tick } from "../lib/fields.js";
import { ask } from "../lib/forms.js";
import { withdrawReport } from "../lib/withdrawals.js";
import { isoDate } from "../lib/words.js";

const at = (report, action) => `malfunctions/${report.id}/${action}/`;
const FLAGGERS = [["none", "None"], ["some", "Some directions"], ["each_direction", "Every direction"]];

export const changeProtection = (report) => ask({
  title: `Who is warning traffic at ${report.place}?`,
  intro: "A change replaces the bulletin's line, and every train there must be told again.",
  fields: [
    radios("flaggers", "Equipped flaggers", FLAGGERS, { value: report.flaggers }),
    tick("officer", "A uniformed officer is warning traffic", { optional: true, value: report.officer }),
    tick("out_of_service", "The warning system has been taken out of service", { optional: true, value: report.out_of_service }),
  ],
  submit: (values) => post(at(report, "protection"), values),
});

/** `people` are [username, name]. */
export function recordRepair(report, people) {
  const system = report.trouble === "warning_system";
  return ask({
    title: `Close the report on ${report.place}`,
    intro: `${report.kind_text}. This voids bulletin ${report.bulletin} and ends its protection.`,
    fields: [
      select("repaired_by", system ? "Repaired by" : "Put right or seen by", people),
      text("action", "What was done"),
      text("cause", "Cause, if known", { optional: true }),
      tick("tested", system ? "The warning system was tested and works" : "The crossing was seen to be clear and safe"),
    ],
    confirm: "Close the report",
    submit: (values) => post(at(report, "repair"), values),
  });
}

export const withdraw = (report) =>
  withdrawReport({ path: at(report, "withdraw"), title: `the report on ${report.place}`, bulletin: report.bulletin, told: report.calls.length });

export const unsettled = (report) => (report.withdrawn_at ? [] : report.doubts.filter((doubt) => !doubt.settled_at));

export function settle(report, doubt) {
  const places = doubt.places.filter((each) => !each.withdrawn_at);
  const several = places.length > 1;
  const choices = places.map((each) => [String(each.report), `${each.place}, ${each.subdivision}`]);
  const advice = several ? "A report at any other place is withdrawn, unless another call is on it." : "If it is somewhere else, report it there and then withdraw this report.";
  return ask({
    title: "Which crossing did the caller mean?",
    intro: `${doubt.text} ${advice}`,
    fields: [radios("place", "The trouble is at", several ? [...choices, ["everywhere", "Each of these"]] : choices), text("reason", "How you know")],
    confirm: "Settle it",
    submit({ place, reason }) {
      const everywhere = place === "everywhere";
      return post(at(everywhere ? report : { id: place }, `doubts/${doubt.id}/settle`), { reason, everywhere });
    },
  });
}

export const closeDuty = (report, duty) => ask({
  title: duty.text,
  intro: duty.task === "police" && report.police_phone ? `${report.police_name} ${report.police_phone}` : report.place,
  fields: [text("told", duty.task === "fra_report" ? "The filing's reference, or why none is needed" : "Who took the call, or why none is needed")],
  confirm: "Done",
  submit: (values) => post(at(report, `duties/${duty.id}/close`), values),
});

export function recordImpact(report) {
  const count = (name, label) => number(name, label, { optional: true, size: "third" });
  return ask({
    title: `Impact at ${report.place}`,
    intro: "On-track equipment and a vehicle or person met. The National Response Center must be rung within 24 hours of it.",
    fields: [
      text("time", "Time", { placeholder: "1430", size: "half" }),
      text("date", "On", { type: "date", size: "half", value: isoDate(new Date(), report.time_zone) }),
      text("circumstances", "What happened"),
      count("killed", "Killed, if known"), count("injured", "Injured, if known"), count("highway_mph", "Road's limit (MPH)"),
    ],
    submit: async ({ time, date, ...values }) =>
      post(at(report, "impact"), { ...values, occurred_at: await localTime(report.subdivision, time, date) }),
  });
}

export const reissue = (report) => post(at(report, "reissue"));
