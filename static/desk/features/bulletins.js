// Bulletins in force, and requests for a Form B.
import { post } from "../../lib/api.js";
import { callout } from "../../lib/dom.js";
import { group, note, number, radios, select, text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { requestFormB } from "../../pages/bulletins.js";
import { anyHolder, person } from "../pickers.js";
import { store } from "../store.js";
import { bulletinOrder, FORMS, newBulletin } from "./bulletin-issuing.js";
import { clearActions, shareAction } from "./sharing.js";

export const lineOf = (id) => store.board.records.bulletin_lines.find((each) => each.subject === `bulletin_line:${id}`);
const at = (line, action) => `bulletins/${line.bulletin}/lines/${line.number}/${action}/`;
const titleOf = (line) => `bulletin ${line.bulletin} line ${line.number}`;

function sharedBy(line) {
  const inside = line.shares.filter((each) => !each.cleared_at).map((each) => each.employee_name);
  return inside.length ? `Tell them that it is shared by ${inside.join(", ")}.` : "";
}

const compare = (line) => ask({
  title: `Compare ${titleOf(line)}`,
  intro: line.wording,
  fields: [
    line.relief && note(callout("caution", `It passes to ${line.relief_name} when they compare it.`, sharedBy(line))),
    person("by", "Compared by"),
    line.dual_control.length > 0 && tick("blocks_applied", `Blocks are applied to ${line.dual_control.join(", ")}`),
    line.crossovers.length > 0 && tick("crossovers_secured", `${line.crossovers.join(", ")}: lined normal, locked and tagged`),
  ],
  confirm: "Compared",
  submit: (values) => post(at(line, "confirm"), values),
});

const closeTrack = (line) => ask({
  title: `Close the track under ${titleOf(line)}?`,
  intro: line.wording,
  fields: [note(callout("caution", "It takes effect at once.", "The track must be clear.")), line.foreman && person("by", "Compared by")],
  confirm: "Close it now",
  submit: (values) => post(at(line, "confirm"), values),
});

const nameRelief = (line) => ask({
  title: `${line.foreman ? "Relieve the foreman of" : "Give a foreman to"} ${titleOf(line)}`,
  intro: `${line.wording} It stays in force, and passes when the new foreman compares it.`,
  fields: [person("employee", "New foreman", { size: "half" }), line.foreman && person("by", "On the word of", { size: "half" })],
  confirm: "Name them",
  submit: (values) => post(at(line, "relief"), values),
});

const cancelRelief = (line) => ask({
  title: `${line.relief_name} is not to take over ${titleOf(line)}?`,
  intro: line.wording,
  confirm: "Drop the relief",
  submit: () => post(at(line, "relief/cancel")),
});

const voidLine = (line) => ask({
  title: `Void ${titleOf(line)}?`,
  intro: line.wording,
  fields: [person("by", "On the word of", { optional: !line.foreman, blank: line.foreman ? undefined : "Nobody named" })],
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
  const line = lineOf(id);
  if (!line) return [];
  const action = (label, run) => ({ label, run: () => run(line) });
  const working = line.form === "B" && line.confirmed_at;
  const path = (name) => at(line, name);
  return [
    (line.relief || (line.form === "B" && !working)) && action("Compare", compare),
    // Ahead of the start, a relief's comparison only passes the line, and must not be taken for closing the track.
    line.awaits_closing && !line.relief && action("Close the track", closeTrack),
    working && action("Instructions", instruct),
    !line.protects && action("Void", voidLine),
    working && shareAction(titleOf(line), path),
    ["B", "out_of_service"].includes(line.form) && action(line.foreman ? "Relief" : "Foreman", nameRelief),
    line.relief && action("Drop relief", cancelRelief),
    ...clearActions(line, path),
    { label: "Form", href: `/bulletins/${line.bulletin}/` },
  ];
}

function row(line) {
  const flags = line.flags.filter((flag) => flag.colour.startsWith("yellow")).map((flag) => `MP ${flag.mp} on ${flag.track} (${flag.direction}ward)`);
  return {
    key: line.subject,
    number: line.bulletin,
    tone: store.board.marks.find((mark) => mark.key === line.subject).tone,
    name: FORMS[line.form].split(":")[0],
    title: `Bulletin ${line.bulletin} line ${line.number}, ${line.subdivision}`,
    what: line.wording,
    badges: [
      line.overdue && ["alarm", "Past its time"],
      line.form === "B" && (line.confirmed_at ? ["effect", "Compared"] : ["pending", "Not compared"]),
      line.awaits_closing && ["pending", "Not yet closed"],
      line.relief && ["pending", `Passing to ${line.relief_name}`],
    ],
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

export default {
  tabs: [{ name: "Bulletins", rows: () => store.board.records.bulletin_lines.map(row), empty: "No bulletins are in force." }],
  actions: { bulletin_line: lineActions, form_b_request: requestActions },
  group: "Bulletins",
  commands: [
    { label: "Track bulletin", key: "b", run: newBulletin },
    { label: "Bulletin order for a train", key: "o", run: bulletinOrder },
    { label: "Form B request", run: () => requestFormB(store.subdivisions.map((each) => each.name), [person("foreman", "Foreman")]) },
  ],
};
