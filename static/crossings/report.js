// One report as it stands: what governs, whom to ring, and who has still to be told.
import { get } from "../lib/api.js";
import { button, callout, h, put, reconcile } from "../lib/dom.js";
import { attempt } from "../lib/forms.js";
import { changeProtection, closeDuty, readTo, recordImpact, recordRepair, reissue } from "./actions.js";
import { badge, failing } from "./finder.js";

export const toneOf = (report) => (report.repaired_at ? "effect" : report.instruction.governing.startsWith("stop") ? "alarm" : "caution");

function stamp(moment, timeZone) {
  const format = (options) => new Date(moment).toLocaleString("en-GB", { timeZone, ...options });
  return `${format({ hour: "2-digit", minute: "2-digit", hourCycle: "h23" }).replace(":", "")} on ${format({ day: "numeric", month: "short" })}`;
}

const control = (label, about, run) => button([label, about && h("span", { class: "unseen" }, ` ${about}`)], () => attempt(run));
const link = (label, href) => h("a", { class: "button small", href, target: "_blank" }, label);
const line = (words, ...rest) => h("li", null, h("span", null, words), rest);
const titled = (title, items, empty) => [h("h3", null, title), items.length ? h("ul", { class: "checklist" }, items) : h("p", { class: "quiet" }, empty)];

function heading(report) {
  const facts = [`Report ${report.id}`, report.subdivision, report.crossing && `DOT ${report.crossing}`, stamp(report.received_at, report.time_zone)];
  return [
    h("div", { class: "actions" }, h("h2", null, report.place), badge(toneOf(report), report.repaired_at ? "Closed" : report.kind_text), failing(report)),
    h("p", { class: "quiet" }, facts.filter(Boolean).join(" · "), report.calls.length > 1 && ` · ${report.calls.length} calls`),
  ];
}

function police(report) {
  if (!report.duties.some((duty) => duty.task === "police" && !duty.closed_at)) return [];
  return report.police_phone
    ? callout("draft", `Ring ${report.police_name || "the police"}`, h("b", { class: "phone" }, report.police_phone))
    : callout("caution", "Ring the local police.", "No number is on file for this crossing.");
}

function ruling(report, { dispatches }) {
  if (report.repaired_at) return callout("effect", `Closed ${stamp(report.repaired_at, report.time_zone)}.`, `${report.action} Bulletin ${report.bulletin} is void.`);
  const row = (move, passage) => h("tr", null, h("th", { scope: "row" }, move), h("td", null, h("strong", null, passage.governing_text)), h("td", { class: "quiet" }, passage.federal_text));
  return [
    h("table", null,
      h("thead", null, h("tr", null, ["Movement", `Governs (${report.rule})`, "Federal minimum"].map((title) => h("th", { scope: "col" }, title)))),
      h("tbody", null, row("Engine first", report.instruction), row("Shoving", report.shove_instruction))),
    callout(toneOf(report), `Bulletin ${report.bulletin}.`, report.wording),
    report.outdated && callout("caution", "The railroad has changed tables.", "This bulletin was written under the other one. ", dispatches && control("Reissue", "", () => reissue(report))),
  ];
}

function trains(report, { dispatches }) {
  const holders = [...new Set(report.notices.map((notice) => notice.holder))];
  return titled("Trains and workers to tell", holders.map((holder) => {
    const theirs = report.notices.filter((notice) => notice.holder === holder);
    const [waiting, { holder_name: name, acknowledged_at: told }] = [theirs.filter((notice) => !notice.acknowledged_at), theirs.at(-1)];
    if (!waiting.length) return line(name, badge("effect", `Told ${stamp(told, report.time_zone)}`));
    return line(name, badge("caution", "Not yet told"), dispatches && control("Read it", `to ${name}`, () => readTo(waiting)));
  }), "Nobody held that track. Each later authority over it lists the bulletin.");
}

const duties = (report) => titled("Duties", report.duties.map((duty) => duty.closed_at
  ? line([duty.text, h("small", null, duty.told)], badge("effect", `Done ${stamp(duty.closed_at, report.time_zone)}`))
  : line(duty.text,
    badge(duty.overdue ? "alarm" : "caution", duty.due_at ? `${duty.overdue ? "Overdue since" : "By"} ${stamp(duty.due_at, report.time_zone)}` : "Now"),
    control("Mark done", duty.text, () => closeDuty(report, duty)))));

function actions(report, { dispatches, people }) {
  const open = dispatches && !report.repaired_at;
  return h("div", { class: "actions" },
    open && control("Flaggers and officers", "", () => changeProtection(report)),
    open && control("Repair and test", "", () => recordRepair(report, people)),
    control("Impact", "", () => recordImpact(report)),
    link("Print", `/crossings/reports/${report.id}/record/`),
    report.kind === "activation_failure" && link("FRA worksheet", `/crossings/reports/${report.id}/worksheet/`));
}

const calls = (report) => titled("Calls", report.calls.map((call) =>
  line([`${call.kind_text}, from ${call.caller}`, h("small", null, call.details)], h("span", { class: "quiet nowrap" }, stamp(call.received_at, report.time_zone)))));

const SECTIONS = { heading, police, ruling, actions, trains, duties, calls };

/** `user` is {dispatches, people}. Call `refresh` whenever something may have changed. */
export function reportPanel(user, placeholder = "Loading…") {
  const [sections, stale] = [h("div", { class: "sections" }), h("div", { role: "alert" })];
  const node = h("section", { class: "panel padded crossing-report", tabindex: -1, "aria-label": "Crossing report" }, h("p", { class: "empty" }, placeholder));
  let [id, reads] = [null, 0];

  function show(report) {
    id = report.id;
    reads++;
    if (!sections.isConnected) put(node, stale, sections);
    put(stale);
    reconcile(sections, Object.keys(SECTIONS).map((key) => ({ key, report })), ({ key }) => h("div", null, SECTIONS[key](report, user)));
  }

  async function refresh(wanted = id) {
    if (!(id = wanted)) return;
    const mine = ++reads;
    const report = await get(`malfunctions/${id}/`).catch(() => null);
    if (mine !== reads) return;
    if (report) return show(report);
    put(stale, callout("alarm", "This may be out of date.", "The server did not answer. Trying again…"));
    if (!stale.isConnected) put(node, stale, sections);
    setTimeout(() => node.isConnected && mine === reads && refresh(), 2000);
  }
  return { node, show, refresh };
}

export const BEFORE_SAVING = "Saving issues the bulletin. The trains to tell and the police number then appear here.";
