import { callout, h } from "../../lib/dom.js";
import { words } from "../../lib/words.js";
import { acknowledge, bulletinsOn, initial, wasChanged, workAlone } from "../forms/copying.js";
import { clear, confirmed, jointBriefing, overrun, passage, share } from "../forms/holding.js";
import { release, releasePart } from "../forms/releasing.js";
import { requestMoreTime } from "../forms/requests.js";
import { doubtWarning, inDoubt } from "../giving-up.js";
import { at, isOverdue, ownShare, renumbers, speaksFor } from "../held.js";
import { action, actions, card, folded, lead } from "../parts.js";
import { briefOn } from "../safety/briefings.js";
import { clock, now, state } from "../state.js";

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

/** What the authority is waiting for. It goes above the text, where it is seen without scrolling. */
function nextSteps(authority) {
  if (authority.state === "ok_given") return actions(action("Read and acknowledge", () => acknowledge(authority), "primary"));
  const arrived = () => confirmed({ title: `${authority.waits_on} has arrived, complete?`, confirm: "Record", path: at(authority, "arrival") });
  return actions(
    needsInitials(authority) && [action("Initial it", () => initial(authority), "primary beside"), !authority.is_train && action("I am alone", () => workAlone(authority))],
    awaited(authority).map((train) => action(`${train} has passed`, () => passage(authority, train), "primary")),
    authority.waits_on && action(`${authority.waits_on} has arrived`, arrived, "primary"));
}

function holdersActions(authority) {
  const does = (label, form) => action(label, () => form(authority));
  const [path, worker, moving] = [`authorities/${authority.id}/`, !authority.is_train, authority.limits[0].direction];
  if (authority.state === "ok_given") return actions(does("Release", release));
  const mayInitial = !authority.initialed?.name && !queued(authority, "initial").length;
  return [
    actions(
      worker && !inDoubt(`authority:${authority.id}`) && does("Brief the group", briefOn),
      authority.shares.filter((each) => !each.cleared_at).map((each) => action(`Clear ${each.employee_name}`, () => clear(each, path))),
      authority.until && does("More time", requestMoreTime),
      moving && does("Roll up", releasePart),
      does("Release", release)),
    folded(`More for ${authority.title.toLowerCase()}`, actions(
      !moving && does("Release part", releasePart),
      authority.joint_with.length ? does("Briefing with a joint holder", jointBriefing) : worker && action("Share", () => share(authority.title.toLowerCase(), path)),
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
    ...(authority.is_train
      ? { title: `Is your train now ${authority.holder_name}?`, intro: "The authority under the old number ends when you acknowledge this one.", confirm: "It is" }
      : { title: `Have you briefed ${authority.holder_name}?`, intro: "Your own authority ends when they acknowledge this one.", confirm: "I am relieved" }),
    path: at(authority, "hand-over"),
    givesUp: `authority:${authority.voids}`,
  });
  return actions(
    own && action("We are clear", () => clear(own, `authorities/${authority.id}/`, `authority:${authority.id}`)),
    authority.is_relief && !authority.ok && !authority.handed_over_at && action(authority.is_train ? "Confirm the new number" : "Hand over", handOver, "primary"));
}

function timeLeft({ until }) {
  const minutes = Math.floor((new Date(until) - now()) / 60000);
  return minutes >= 60 ? `${Math.floor(minutes / 60)} h ${minutes % 60} min left` : `${minutes || "Under 1"} min left`;
}

export function liveCard(authority) {
  const [tone, status] = standing(authority);
  const own = speaksFor(authority.holder);
  return card({ title: authority.title, tone, status },
    lead(words(authority.summary)),
    authority.until && h("p", { class: "limit" },
      h("strong", { class: "lead" }, `Until ${clock(authority.until, authority.time_zone)}`), " ", tone === "effect" && h("span", null, timeLeft(authority))),
    warnings(authority),
    (own || renumbers(authority)) && authority.ok && nextSteps(authority),
    wholeText(authority),
    own ? authority.ok && holdersActions(authority) : othersActions(authority));
}

export const pastCard = (authority) => card({ title: authority.title, status: authority.ended_at ? `${words(authority.state)} at ${clock(authority.ended_at, authority.time_zone)}` : "No longer yours" },
  h("p", null, h("strong", null, "Not authority. "), `It was: ${authority.summary}.`), wholeText(authority),
  actions(authority.ok && speaksFor(authority.holder) && action("Overrun", () => overrun(authority))));
