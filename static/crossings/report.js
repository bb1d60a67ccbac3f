// One report as it stands: what governs, whom to ring, and who has still to be told.
import { callout, h } from "../lib/dom.js";
import { badge, control, line, link, livePanel, titled, trains } from "../lib/reports.js";
import { closedAs, howClosed } from "../lib/withdrawals.js";
import { stamp } from "../lib/words.js";
import { changeProtection, closeDuty, recordImpact, recordRepair, reissue, settle, unsettled, withdraw } from "./actions.js";
import { failing } from "./finder.js";

export const toneOf = (report) => (report.closed_at ? "effect" : report.instruction.governing.startsWith("stop") ? "alarm" : "caution");

function heading(report) {
  const facts = [`Report ${report.id}`, report.subdivision, report.crossing && `DOT ${report.crossing}`, stamp(report.received_at, report.time_zone)];
  return [
    h("div", { class: "actions" }, h("h2", null, report.place), badge(toneOf(report), report.closed_at ? closedAs(report) : report.kind_text), failing(report)),
    h("p", { class: "quiet" }, facts.filter(Boolean).join(" · "), report.calls.length > 1 && ` · ${report.calls.length} calls`),
  ];
}

const doubts = (report, { dispatches }) => unsettled(report).map((doubt) => callout("caution", "Which crossing?", `${doubt.text} `,
  doubt.places.filter((each) => each.report !== report.id).map((each) => [link(`Report ${each.report}`, `/crossings/reports/${each.report}/`), " "]),
  dispatches && control("Settle", "the place", () => settle(report, doubt))));

function police(report) {
  if (!report.duties.some((duty) => duty.task === "police" && !duty.closed_at)) return [];
  return report.police_phone
    ? callout("draft", `Ring ${report.police_name || "the police"}`, h("b", { class: "phone" }, report.police_phone))
    : callout("caution", "Ring the local police.", "No number is on file for this crossing.");
}

function ruling(report, { dispatches }) {
  if (report.closed_at) return callout("effect", `${closedAs(report)} ${stamp(report.closed_at, report.time_zone)}.`, `${howClosed(report)} Bulletin ${report.bulletin} is void.`);
  const row = (move, passage) => h("tr", null, h("th", { scope: "row" }, move), h("td", null, h("strong", null, passage.governing_text)), h("td", { class: "quiet" }, passage.federal_text));
  return [
    h("table", null,
      h("thead", null, h("tr", null, ["Movement", `Governs (${report.rule})`, "Federal minimum"].map((title) => h("th", { scope: "col" }, title)))),
      h("tbody", null, row("Engine first", report.instruction), row("Shoving", report.shove_instruction))),
    callout(toneOf(report), `Bulletin ${report.bulletin}.`, report.wording),
    report.outdated && callout("caution", "The railroad has changed tables.", "This bulletin was written under the other one. ", dispatches && control("Reissue", "", () => reissue(report))),
  ];
}

const duties = (report) => titled("Duties", report.duties.map((duty) => duty.closed_at
  ? line([duty.text, h("small", null, duty.told)], duty.lapsed ? badge("info", "Not done") : badge("effect", `Done ${stamp(duty.closed_at, report.time_zone)}`))
  : line(duty.text,
    badge(duty.overdue ? "alarm" : "caution", duty.due_at ? `${duty.overdue ? "Overdue since" : "By"} ${stamp(duty.due_at, report.time_zone)}` : "Now"),
    control("Mark done", duty.text, () => closeDuty(report, duty)))));

function actions(report, { dispatches, people }) {
  const open = dispatches && !report.closed_at;
  return h("div", { class: "actions" },
    open && control("Flaggers and officers", "", () => changeProtection(report)),
    open && control("Repair and test", "", () => recordRepair(report, people)),
    open && control("Withdraw", "", () => withdraw(report)),
    control("Impact", "", () => recordImpact(report)),
    link("Print", `/crossings/reports/${report.id}/record/`),
    report.kind === "activation_failure" && !report.withdrawn_at && link("FRA worksheet", `/crossings/reports/${report.id}/worksheet/`));
}

const calls = (report) => titled("Calls", report.calls.map((call) =>
  line([`${call.kind_text}, from ${call.caller}`, h("small", null, call.details)], h("span", { class: "quiet nowrap" }, stamp(call.received_at, report.time_zone)))));

const SECTIONS = { heading, doubts, police, ruling, actions, trains, duties, calls };

/** `user` is {dispatches, people}. */
export const reportPanel = (user, placeholder) =>
  livePanel({ path: "malfunctions", label: "Crossing report", style: "crossing-report", parts: SECTIONS, user, placeholder });

export const BEFORE_SAVING = "Saving issues the bulletin. The trains to tell and the police number then appear here.";
