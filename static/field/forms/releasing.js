// Giving up track. The form covers the authority, so its number and limits have to be entered again.
import { callout, h, toast } from "../../lib/dom.js";
import { group, note, number, radios, select, text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { POSITIONS, requiredSwitches } from "../../lib/switch-positions.js";
import { givingUp } from "../giving-up.js";
import { at } from "../held.js";
import { beforeSending, send } from "../net.js";
import { sendAfterReports } from "../queue.js";
import { question, sharing } from "./inputs.js";
import { point } from "./places.js";

const COMPLETE = [
  ["telemetry", "Rear-end telemetry"], ["marker_verified", "Marker verified"], ["rear_observed", "Rear car seen"],
  ["inspected", "Inspection while stopped"], ["axle_count", "Detector axle count"],
];

/** First those that the server asks about, then any others within the limits. */
function switches(authority, asked = []) {
  const names = authority.switches;
  const positions = names.map((name, index) => select(`switch${index}`, name, POSITIONS, { optional: true, blank: "Not handled" }));
  const others = names.length ? question("switches", "Switches", ["None handled", "Handled"], positions) : tick("switches", "No switch was handled");
  const required = requiredSwitches(asked, (listed) => {
    for (const [index, { node, input }] of positions.entries()) node.hidden = input.disabled = listed.includes(names[index]);
    others.node.querySelector("legend")?.replaceChildren(listed.length ? "Other switches" : "Switches");
  });
  const stated = () => names.map((name, index) => ({ name, position: !positions[index].input.disabled && positions[index].read() })).filter((each) => each.position);
  return {
    name: "switches",
    node: h("div", { class: "stack" }, required.node, others.node),
    follow: required.follow,
    read: () => [...required.read(), ...(others.read() ? stated() : [])],
  };
}

const needs = (authority, body) => send(at(authority, "release/needs"), body);

const ends = (limit, words) => ["from", "to"].map((end) => point(end, `${words} ${end}`, limit.subdivision, { size: "half" }));

function leftBehind(authority, name, label, last) {
  const tracks = [...new Set(authority.holds.map((hold) => hold.track))];
  const where = [select("track", "On track", tracks, { value: tracks[0] }), ...ends(authority.limits[0], "Left")];
  const asked = question(name, label, ["No", "Yes"], [...where, last]);
  return { ...asked, read: () => [asked.read()].filter(Boolean) };
}

const statements = (authority) => [
  authority.is_train ? (authority.needs_train_complete || authority.gives_up_track) && select("train_complete", "Train known to be complete by", COMPLETE) : sharing(),
  leftBehind(authority, "restrictions_left", "Is a speed restriction left behind?", number("mph", "MPH (0 is stop)")),
  leftBehind(authority, "equipment_left", "Is equipment left on the track?", text("description", "What is left")),
];

/** Show what will be left, and send the release only if the holder goes on. */
async function finish(authority, action, body, part) {
  const { kept, unprotected } = await beforeSending(send(at(authority, "release/check"), { part }));
  const agreed = await ask({
    title: "After this release",
    fields: [
      unprotected.length > 0 && note(callout("alarm", "You will have no protection on", `${unprotected.join(", ")}.`)),
      note(kept.length ? h("div", { class: "callout effect stack" }, h("strong", null, "You will still have"), kept.map((each) => h("p", null, `${each}.`)))
        : h("p", { class: "lead" }, "You will have no other authority.")),
      unprotected.length > 0 && tick("", authority.is_train ? "The whole train is clear of that track" : "Every worker and machine is clear of that track"),
    ],
    confirm: "Release",
    submit: () => true,
  });
  if (!agreed) return null;
  const done = await givingUp(`authority:${authority.id}`, () => sendAfterReports(at(authority, action), { ...body, ...part, holder: authority.holder }));
  toast(done.state === "released" ? `${done.title} is released.` : `${done.title} is now ${done.summary}.`);
  // Or the buttons of the next authority would slide under the thumb.
  scrollTo(0, 0);
  return done;
}

export function release(authority) {
  const { limits } = authority;
  const heard = limits.map((limit, index) => group("", ends(limit, limits.length > 1 ? `Limit ${index + 1}, on ${limit.track},` : "Limits")));
  const stays = authority.siding && radios("stays", `Are you staying in ${authority.siding}?`, [["yes", "Yes: release the main only"], ["no", "No: release it all"]]);
  const short = authority.is_train && limits.some((limit) => limit.direction)
    && point("left_at", "Left controlled track at, if short of the last point", limits[0].subdivision, { optional: true });
  const positions = switches(authority, authority.exit_switches);
  const main = { subdivision: limits[0].subdivision, track: limits[0].track, from: limits[0].from, to: limits[0].to };
  positions.follow([stays, short], () =>
    needs(authority, { left_at: short ? short.read() : null, part: stays && stays.read() === "yes" && limits.length === 1 ? main : null }));
  return ask({
    title: "Release your authority",
    intro: "Enter its number and limits as they stand.",
    fields: [number("number", "Number"), heard, stays, short, positions, ...statements(authority)],
    confirm: "Continue",
    async submit({ stays: staying, ...body }) {
      const entered = heard.map((field) => field.read());
      if (staying !== "yes") return finish(authority, "release", { ...body, limits: entered });
      let done = true;
      for (const [index, { subdivision, track }] of limits.entries()) done &&= await finish(authority, "release-part", body, { subdivision, track, ...entered[index] });
      return done;
    },
  });
}

export function releasePart(authority) {
  const tracks = authority.limits.map((limit, index) => [String(index), `${limit.track}: ${limit.from} to ${limit.to}`]);
  const which = tracks.length > 1 && select("limit", "Limit", tracks);
  const [first, last] = ends(authority.limits[0], "Released");
  const positions = switches(authority);
  positions.follow([which, first, last], () => {
    const { subdivision, track } = authority.limits[(which && which.read()) || 0];
    return first.read() && last.read() && needs(authority, { part: { subdivision, track, from: first.read(), to: last.read() } });
  });
  return ask({
    title: authority.limits[0].direction ? "Roll up your authority" : "Release part of your authority",
    intro: authority.limits[0].direction ? "From the rear, as far as you have passed." : "From one end of the limits.",
    fields: [number("number", "Number"), which, first, last, positions, ...statements(authority)],
    confirm: "Continue",
    submit({ limit = 0, from, to, ...body }) {
      const { subdivision, track } = authority.limits[limit];
      return finish(authority, "release-part", body, { subdivision, track, from, to });
    },
  });
}
