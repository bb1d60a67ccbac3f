// One report as it stands: its bulletin, the duties, who has still to be told, and the tests to repeat.
import { callout, h } from "../lib/dom.js";
import { badge, control, line, link, livePanel, titled, trains } from "../lib/reports.js";
import { closedAs, howClosed } from "../lib/withdrawals.js";
import { stamp } from "../lib/words.js";
import { closeDuty, keepHolding, recordRepair, withdraw } from "./actions.js";
import { recordTest } from "./testing.js";

export const toneOf = (report) => (report.closed_at ? "effect" : report.kind === "broken_rail" ? "alarm" : "caution");
const when = (report, moment) => stamp(moment, report.time_zone);

const heading = (report) => [
  h("div", { class: "actions" }, h("h2", null, report.title), badge(toneOf(report), report.closed_at ? closedAs(report) : "Open")),
  h("p", { class: "quiet" }, `Report ${report.id} · ${report.subdivision} · ${when(report, report.reported_at)}`),
];

const bulletin = (report) => (report.closed_at
  ? [callout("effect", `${closedAs(report)} ${when(report, report.closed_at)}.`, `${howClosed(report)} Bulletin ${report.bulletin} is void.`), keepHolding(report)]
  : report.wording.map((words, index) => callout(toneOf(report), `Bulletin ${report.bulletin} line ${index + 1}.`, words)));

const actions = (report, { dispatches, people }) => h("div", { class: "actions" },
  report.origin && link(`Ends with report ${report.origin}`, `/signals/reports/${report.origin}/`),
  dispatches && !report.closed_at && !report.origin && control("Repair and test", "", () => recordRepair(report)),
  dispatches && !report.closed_at && !report.origin && control("Withdraw", "", () => withdraw(report)),
  people && link("Print", `/signals/reports/${report.id}/record/`));

const duties = (report, { dispatches, people }) => titled("Duties", report.duties.map((duty) => {
  if (duty.state === "done") return line([duty.text, h("small", null, duty.note)], badge("effect", `Done ${when(report, duty.done_at)}`));
  if (duty.state === "lapsed") return line(duty.text, badge("info", `Not done before the ${report.withdrawn_at ? "withdrawal" : "repair"}`));
  return line([duty.text, h("small", null, duty.rule.replace(/^\d+\./, "Rule $&"))],
    badge(duty.overdue ? "alarm" : "caution", `${duty.overdue ? "Overdue since" : "By"} ${when(report, duty.due_at)}`),
    (duty.protects ? dispatches : people) && control("Mark done", duty.text, () => closeDuty(report, duty)));
}));

const tests = (report, { people }) => report.failed_tests.length > 0 && titled("Tests to repeat", report.failed_tests.map((test) =>
  line([test.title, h("small", null, test.detail)], test.made_good_by
    ? badge("effect", `Passed in test ${test.made_good_by}`)
    : [badge("alarm", "Not yet passed"), control("Record the retest", test.title, () => recordTest({ people, subdivision: report.subdivision, kind: test.kind }))])));

const sightings = (report) => titled("Reported by", [report, ...report.further_reports].map((each) =>
  line([each.reported_by, h("small", null, each.description)], h("span", { class: "quiet nowrap" }, when(report, each.reported_at)))));

// Outside the office a person is sent only their own notices, so the list would not be the whole of it.
const told = (report, user) => user.people && trains(report, user);

/** `user` is {dispatches, people}. Only the office has `people`. */
export const reportPanel = (user) =>
  livePanel({ path: "signal-reports", label: "Signal report", parts: { heading, bulletin, actions, duties, told, tests, sightings }, user });
