// Giving up track. The form covers the authority, so its number and limits have to be entered again.
import { callout, h, toast } from "../../lib/dom.js";
import { group, note, number, radios, select, text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { givingUp } from "../giving-up.js";
import { at } from "../held.js";
import { beforeSending, send } from "../net.js";
import { sendAfterReports } from "../queue.js";
import { POSITIONS, question, sharing } from "./inputs.js";
import { point } from "./places.js";

const COMPLETE = [
  ["telemetry", "Rear-end telemetry"], ["marker_verified", "Marker verified"], ["rear_observed", "Rear car seen"],
  ["inspected", "Inspection while stopped"], ["axle_count", "Detector axle count"],
];

function switches(authority) {
  const names = [...new Set([...authority.exit_switches, ...authority.switches])];
  const positions = names.map((name, index) => select(`switch${index}`, name, POSITIONS, { optional: true, blank: "Not handled" }));
  if (!names.length) return { ...tick("switches", "No switch was handled"), read: () => [] };
  const asked = question("switches", "Switches", ["None handled", "Handled"], positions);
  const stated = () => names.map((name, index) => ({ name, position: positions[index].read() })).filter((each) => each.position);
  return { ...asked, read: () => (asked.read() ? stated() : []) };
}

const ends = (limit, words) => ["from", "to"].map((end) => point(end, `${words} ${end}`, limit.subdivision, { size: "half" }));

function leftBehind(authority, name, label, last) {
  const tracks = [...new Set(authority.holds.map((hold) => hold.track))];
  const where = [select("track", "On track", tracks, { value: tracks[0] }), ...ends(authority.limits[0], "Left")];
  const asked = question(name, label, ["No", "Yes"], [...where, last]);
  return { ...asked, read: () => [asked.read()].filter(Boolean) };
}

const statements = (authority) => [
  switches(authority),
  authority.is_train ? authority.needs_train_complete && select("train_complete", "Train known to be complete by", COMPLETE) : sharing(),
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
  const short = authority.is_train && limits.some((limit) => limit.direction);
  return ask({
    title: "Release your authority",
    intro: "Enter its number and limits as they stand.",
    fields: [
      number("number", "Number"), heard, stays, ...statements(authority),
      short && point("left_at", "Left controlled track at, if short of the last point", limits[0].subdivision, { optional: true }),
    ],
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
  return ask({
    title: authority.limits[0].direction ? "Roll up your authority" : "Release part of your authority",
    intro: authority.limits[0].direction ? "From the rear, as far as you have passed." : "From one end of the limits.",
    fields: [number("number", "Number"), tracks.length > 1 && select("limit", "Limit", tracks), ends(authority.limits[0], "Released"), ...statements(authority)],
    confirm: "Continue",
    submit({ limit = 0, from, to, ...body }) {
      const { subdivision, track } = authority.limits[limit];
      return finish(authority, "release-part", body, { subdivision, track, from, to });
    },
  });
}
