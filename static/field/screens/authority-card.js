import { callout, h } from "../../lib/dom.js";
import { acknowledge, bulletinsOn, initial, wasChanged, workAlone } from "../forms/copying.js";
import { clear, confirmed, jointBriefing, overrun, passage, share } from "../forms/holding.js";
import { release, releasePart } from "../forms/releasing.js";
import { requestMoreTime } from "../forms/requests.js";
import { doubtWarning, inDoubt } from "../giving-up.js";
import { at, isOverdue, ownShare, speaksFor } from "../held.js";
import { action, actions, card, folded, words } from "../parts.js";
import { clock, state } from "../state.js";

const queued = (authority, name) => state.queue.filter((item) => item.path === at(authority, name) && !item.refused);
const passed = (authority, train) => authority.notes.some((note) => note.kind === "passage" && note.other === train);
const awaited = (authority) => (authority.is_train ? [] : authority.behind.filter((train) => !passed(authority, train)));
const needsInitials = (authority) => authority.state === "in_effect" && !authority.initialed && !queued(authority, "initial").length;

function wholeText(authority) {
  const local = (moment) => clock(moment, authority.time_zone);
  const { initialed } = authority;
  const records = [
    authority.ok?.text,
    authority.acknowledged_at && `Acknowledged at ${local(authority.acknowledged_at)}.`,
    initialed && (initialed.name ? `Initialed ${initialed.initials} by ${initialed.name} at ${local(initialed.at)}.` : "No second member in the group."),
    ...authority.shares.map((each) => `Shared with ${each.employee_name}${each.cleared_at ? `, clear at ${local(each.cleared_at)}` : ""}.`),
    ...authority.notes.map((note) => note.text),
  ];
  return h("ul", { class: "lines" },
    authority.lines.map((line) => h("li", null, line.box && h("span", null, line.box), h("div", { class: "stack" }, line.text, line.key === "bulletins" && bulletinsOn(authority)))),
    records.filter(Boolean).map((text) => h("li", { class: "quiet" }, text)));
}

function standing(authority) {
  if (inDoubt(`authority:${authority.id}`)) return ["alarm", "Do not use"];
  if (authority.state !== "in_effect") return ["caution", "Not in effect"];
  if (!speaksFor(authority.holder) && !ownShare(authority)) return ["info", "Not yours"];
  return isOverdue(authority) ? ["alarm", "Overdue"] : ["effect", "In effect"];
}

function warnings(authority) {
  const own = speaksFor(authority.holder);
  const unconfirmed = (train) => queued(authority, "passage").find((item) => item.body.train === train);
  return [
    doubtWarning(`authority:${authority.id}`),
    !authority.ok && callout("caution", "", "The dispatcher is reading this over the radio. It has no OK yet."),
    wasChanged(authority) && callout("caution", "Changed.", "This is not what you asked for."),
    isOverdue(authority) && callout("alarm", "", "The time limit has passed. Protection continues, but you must clear or get more time."),
    ownShare(authority) && callout("info", "", `You share this authority of ${authority.holder_name}.`),
    own && needsInitials(authority) && callout("caution", "", `A second member of the crew must read and initial it${authority.is_train ? "" : " before anyone fouls the track"}.`),
    authority.waits_on && callout("alarm", "", `Not to be used until ${authority.waits_on} has arrived.`),
    awaited(authority).map((train) => (unconfirmed(train)
      ? callout("caution", "", `You recorded engine ${unconfirmed(train).body.engine_number} as ${train}. That has not been checked: compare them yourself.`)
      : callout("alarm", "", `Do not foul the track until ${train} has passed.`))),
  ];
}

function holdersActions(authority) {
  const does = (label, form, style) => action(label, () => form(authority), style);
  const [path, worker] = [`authorities/${authority.id}/`, !authority.is_train];
  if (authority.state === "ok_given") return [actions(does("Read and acknowledge", acknowledge, "primary"), does("Release", release))];
  const arrived = () => confirmed({ title: `${authority.waits_on} has arrived, complete?`, confirm: "Record", path: at(authority, "arrival") });
  const mayInitial = !authority.initialed?.name && !queued(authority, "initial").length;
  return [
    actions(
      needsInitials(authority) && [does("Initial it", initial, "primary"), worker && does("I am alone", workAlone)],
      awaited(authority).map((train) => action(`${train} has passed`, () => passage(authority, train), "primary")),
      authority.waits_on && action(`${authority.waits_on} has arrived`, arrived, "primary"),
      authority.shares.filter((each) => !each.cleared_at).map((each) => action(`Clear ${each.employee_name}`, () => clear(each, path))),
      authority.until && does("More time", requestMoreTime),
      does("Release", release)),
    folded(`More for ${authority.title.toLowerCase()}`, actions(
      does(authority.limits[0].direction ? "Roll up" : "Release part", releasePart),
      authority.joint_with.length ? does("Job briefing", jointBriefing) : worker && action("Share", () => share(authority.title.toLowerCase(), path)),
      mayInitial && !needsInitials(authority) && does("Initial it", initial),
      does("Overrun", overrun))),
    authority.release_code && folded(`Release code for ${authority.title.toLowerCase()}`,
      h("p", { class: "code" }, authority.release_code),
      h("p", { class: "quiet" }, "Give it to the dispatcher only when you release by radio, once everyone is clear.")),
  ];
}

function othersActions(authority) {
  const own = ownShare(authority);
  const handOver = () => confirmed({
    title: `Have you briefed ${authority.holder_name}?`,
    intro: "Your own authority ends when they acknowledge this one.",
    confirm: "I am relieved",
    path: at(authority, "hand-over"),
    givesUp: `authority:${authority.voids}`,
  });
  return actions(
    own && action("We are clear", () => clear(own, `authorities/${authority.id}/`, `authority:${authority.id}`)),
    authority.is_relief && !authority.ok && !authority.handed_over_at && action("Hand over", handOver, "primary"));
}

export function liveCard(authority) {
  const [tone, status] = standing(authority);
  const until = authority.until && `, until ${clock(authority.until, authority.time_zone)}`;
  return card({ title: authority.title, tone, status },
    h("p", { class: "lead" }, words(authority.summary), until),
    warnings(authority),
    wholeText(authority),
    speaksFor(authority.holder) ? authority.ok && holdersActions(authority) : othersActions(authority));
}

export const pastCard = (authority) => card({ title: authority.title, status: authority.ended_at ? `${words(authority.state)} at ${clock(authority.ended_at, authority.time_zone)}` : "No longer yours" },
  h("p", null, h("strong", null, "Not authority. "), `It was: ${authority.summary}.`), wholeText(authority));
