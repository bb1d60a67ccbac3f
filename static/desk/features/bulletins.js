import { check, localTime, post } from "../../lib/api.js";
import { button, callout, h, toast } from "../../lib/dom.js";
import { group, note, number, radios, select, text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { requestFormB } from "../../pages/bulletins.js";
import { store } from "../store.js";
import { anyHolder, limits, person, route } from "./pickers.js";

const FORMS = { A: "Form A: speed", B: "Form B: working limits", C: "Form C: instructions", F: "Form F: information", out_of_service: "Track out of service" };
const at = (line, action) => `bulletins/${line.bulletin}/lines/${line.number}/${action}/`;
const titleOf = (line) => `bulletin ${line.bulletin} line ${line.number}`;

function lineFields(form, given) {
  const time = (name, label) => [
    text(`${name}_time`, label, { optional: form !== "B", placeholder: name === "starts" ? "0800" : "1600", size: "half" }),
    text(`${name}_date`, "On", { type: "date", optional: name === "until" || form !== "B", size: "half" }),
  ];
  const flags = [
    text("short_flags", "Advance flags short of two miles, at", { optional: true, placeholder: "MP 21.5, MP 24" }),
    form !== "B" && tick("no_flags", "Flags are not displayed", { optional: true }),
  ].filter(Boolean);
  const times = [...time("starts", "From (time)"), ...time("until", "Until (time)")];
  return [
    limits({ anyTrack: true, optional: form === "C", given }),
    form === "A" && number("mph", "MPH (0 is stop)", { size: "third", value: given.mph }),
    ["B", "out_of_service"].includes(form) && person("foreman", "Foreman", { optional: form !== "B", blank: form === "B" ? undefined : "Nobody may use it" }),
    text("text", "Text", { optional: !["C", "F"].includes(form) }),
    group("times", times, form !== "B" && "Times"),
    !["C", "F"].includes(form) && group("flags", flags, "Flags"),
  ];
}

async function lineOf({ subdivision, times = {}, flags = {}, ...line }) {
  const starts = await localTime(subdivision, times.starts_time, times.starts_date);
  // With no date of its own, the end is on the start's day.
  const until = await localTime(subdivision, times.until_time, times.until_date ?? times.starts_date);
  return { ...line, starts, until, no_flags: flags.no_flags, short_flags: flags.short_flags?.split(/\s*[,;]\s*/) };
}

/** Shows how it will read, and asks each train on that track for its word (Rule 6.11). Null if the user goes back. */
async function review(bulletin) {
  const { wording, holders } = await check("bulletins/check/", bulletin);
  const trains = holders.filter((holder) => holder.is_train);
  const answers = trains.map((each, index) => tick(`train${index}`, `${each.holder_name} says that it can comply`, { optional: true }));
  const more = tick("more", "Add another line first", { optional: true });
  return ask({
    title: "Issue this bulletin?",
    fields: [
      wording.map((each, index) => note(callout("caution", `Line ${index + 1}.`, each))),
      note(h("p", null, holders.length ? `To be told: ${holders.map((holder) => holder.holder_name).join(", ")}.` : "Nobody holds that track now.")),
      trains.length > 0 && note(h("p", { class: "quiet" }, "Ask any train that is near it whether it can comply. If it cannot, still issue it.")),
      answers,
      more,
    ],
    confirm: "Issue",
    submit: (values) => values.more ? "more" : post("bulletins/", { ...bulletin, can_comply: trains.filter((_, index) => answers[index].read()).map((each) => each.holder) }),
  });
}

async function issueBulletin(form, given = {}, earlier = []) {
  let bulletin;
  const stop = (values, close) => button("Issue a stop restriction instead", () => (close(), issueBulletin("A", { ...values, mph: 0 })));
  const fields = lineFields(form, given);
  // A bulletin is on one subdivision, which its first line settles.
  fields[0][0].input.disabled = earlier.length > 0;
  const done = await ask({
    title: `${FORMS[form]}${earlier.length ? `, line ${earlier.length + 1}` : ""}`,
    fields,
    confirm: "Review",
    async submit(values) {
      bulletin = { form, subdivision: values.subdivision, lines: [...earlier, await lineOf(values)] };
      return review(bulletin);
    },
    offer: (problem, values, close) => form === "out_of_service" && problem.code === "track_in_use" && stop(values, close),
  });
  if (done === "more") await issueBulletin(form, { subdivision: bulletin.subdivision }, bulletin.lines);
  else if (done) toast(`Track bulletin ${done.number} is issued.`);
}

async function newBulletin() {
  const form = await ask({ title: "Track bulletin", fields: [radios("form", "Kind", Object.entries(FORMS), { value: "A" })], confirm: "Next", submit: (values) => values.form });
  if (form) await issueBulletin(form);
}

const compare = (line) => ask({
  title: `Compare ${titleOf(line)}`,
  intro: line.wording,
  fields: [
    person("by", "Compared by"),
    line.dual_control.length > 0 && tick("blocks_applied", `Blocks are applied to ${line.dual_control.join(", ")}`),
    line.crossovers.length > 0 && tick("crossovers_secured", `${line.crossovers.join(", ")}: lined normal, locked and tagged`),
  ],
  confirm: "Compared",
  submit: (values) => post(at(line, "confirm"), values),
});

const voidLine = (line) => ask({
  title: `Void ${titleOf(line)}?`,
  intro: line.wording,
  fields: [line.foreman && person("by", "On the word of")],
  confirm: "Void it",
  submit: (values) => post(at(line, "void"), values),
});

function instruct(line) {
  const speed = (name) => group(name, [number("mph", "MPH", { optional: true, size: "third" }), ...["from", "to"].map((end) => text(end, end === "to" ? "To" : "From", { optional: true, size: "third" }))]);
  return ask({
    title: `Instructions of foreman ${line.foreman_name}`,
    fields: [
      anyHolder("holder", "To", { size: "half" }),
      text("red_flag", "May pass the red flag at", { suggest: [`MP ${line.from}`, `MP ${line.to}`], size: "half" }),
      select("speed", "And proceed at", [["maximum", "Maximum authorized speed"], ["restricted", "Restricted speed"], ["mph", "A stated speed"]], { size: "half" }),
      number("mph", "Stated speed (MPH)", { optional: true, size: "half" }),
      tick("without_stopping", "Without stopping", { optional: true }),
      group("more", [speed("first"), speed("second"), text("stop_at", "Stop at", { optional: true, size: "third" }),
        text("track", "On track", { optional: true, size: "third" }), text("fouling", "Men or equipment fouling", { optional: true, size: "third" })], "Further speeds, a stop, tracks"),
      radios("ahead", "The track ahead", [["clear", "Is clear"], ["advised", "Is fouled; workers and crew are advised"]]),
      tick("repeated", "The crew repeated it and the foreman acknowledged"),
    ],
    submit: ({ ahead, more: { first, second, ...more } = {}, ...values }) =>
      post(at(line, "instructions"), { ...values, ...more, speeds: [first, second].filter(Boolean), track_clear: ahead === "clear", workers_advised: ahead === "advised" }),
  });
}

function lineActions(id) {
  const line = store.board.records.bulletin_lines.find((each) => each.subject === `bulletin_line:${id}`);
  if (!line) return [];
  const action = (label, run) => ({ label, run: () => run(line) });
  const working = line.form === "B" && line.confirmed_at;
  const share = () => ask({
    title: `Share ${titleOf(line)}`,
    fields: [person("employee", "Employee in charge of the other group"), tick("", "Job briefing held, and the limits repeated back")],
    submit: (values) => post(at(line, "shares"), values),
  });
  const clear = (sharer) => ask({ title: `${sharer.employee_name} is clear of the limits?`, confirm: "Record clear", submit: () => post(at(line, `shares/${sharer.id}/clear`)) });
  return [
    line.form === "B" && !working && action("Compare", compare),
    working && action("Instructions", instruct),
    !line.protects && action("Void", voidLine),
    working && action("Share", share),
    ...line.shares.filter((each) => !each.cleared_at).map((each) => action(`Clear ${each.employee_name}`, () => clear(each))),
    { label: "Form", href: `/bulletins/${line.bulletin}/` },
  ];
}

function row(line) {
  const flags = line.flags.filter((flag) => flag.colour.startsWith("yellow")).map((flag) => `MP ${flag.mp} on ${flag.track} (${flag.direction}ward)`);
  return {
    key: line.subject,
    tone: store.board.marks.find((mark) => mark.key === line.subject).tone,
    name: FORMS[line.form].split(":")[0],
    title: `Bulletin ${line.bulletin} line ${line.number}, ${line.subdivision}`,
    what: line.wording,
    badges: [line.overdue && ["alarm", "Past its time"], line.form === "B" && (line.confirmed_at ? ["effect", "Compared"] : ["pending", "Not compared"])],
    details: [
      flags.length > 0 && `Advance flags: ${flags.join(", ")}.`,
      ...line.shares.map((each) => `Shared by ${each.employee_name}${each.cleared_at ? ", now clear" : ""}.`),
      ...line.instructions.map((each) => each.wording),
    ].filter(Boolean),
  };
}

function requestActions(id) {
  const request = store.record("form_b_requests", id);
  const form = (label, fields, action = label) => ({
    label,
    run: () => ask({ title: `${label} the request of ${request.foreman_name}?`, intro: request.summary, fields: fields(), confirm: action, submit: (values) => post(`form-b-requests/${id}/${action.toLowerCase()}/`, values) }),
  });
  const changes = () => [
    ...[["from", "From"], ["to", "To"]].map(([name, label]) => text(name, label, { value: request[name], size: "half" })),
    ...[["time_from", "Time from"], ["time_until", "Time until"]].map(([name, label]) => text(name, label, { optional: true, placeholder: "As asked", size: "half" })),
  ];
  return [!request.obstacle && form("Approve", () => []), form("Change", changes, "Approve"), form("Decline", () => [text("reason", "Reason")])];
}

async function bulletinOrder() {
  const leg = (index) => group(`leg${index}`, route({ optional: index > 0 }), index > 0 && "Then on to");
  const order = await ask({
    title: "Bulletin order for a train",
    intro: "Every bulletin on its route, in the order that it meets them.",
    fields: [anyHolder("holder", "For"), leg(0), leg(1), leg(2)],
    confirm: "Issue",
    submit: ({ holder, ...legs }) => post("bulletin-orders/", { holder, route: Object.values(legs).filter((each) => each.from || each.to) }),
  });
  if (order) open(`/bulletin-orders/${order.id}/`);
}

export default {
  tabs: [{ name: "Bulletins", rows: () => store.board.records.bulletin_lines.map(row), empty: "No bulletins are in force." }],
  actions: { bulletin_line: lineActions, form_b_request: requestActions },
  commands: [
    { label: "Track bulletin", key: "b", run: newBulletin },
    { label: "Bulletin order for a train", key: "o", run: bulletinOrder },
    { label: "Form B request", run: () => requestFormB(store.subdivisions.map((each) => each.name), [person("foreman", "Foreman")]) },
  ],
};
