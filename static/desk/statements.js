// What a holder states on giving up track (Rules 6.3 and 14.7), as form fields.
import { button, h } from "../lib/dom.js";
import { group, number, radios, select, text, tick } from "../lib/fields.js";
import { POSITIONS, requiredSwitches } from "../lib/switch-positions.js";
import { store } from "./store.js";

export { POSITIONS };

/** The authority and, while it is unacknowledged, those that it was to void. */
export const withVoided = (authority) => (authority ? [authority, ...withVoided(authority.voids && store.record("authorities", authority.voids))] : []);

/** The field for the code on the worker's device, if giving up the track of one of these by radio needs one. */
export function releaseCode(...authorities) {
  const coded = authorities.find((each) => each.needs_release_code);
  return coded && text("release_code", "Release code, from their device", {
    optional: true,
    hint: coded.countersigned ? "A supervisor has countersigned, so leave it empty." : "If the device is lost, a supervisor countersigns on the Devices page.",
  });
}

/** First those that the server asks about, then any others. "None handled" has to be chosen, like any other statement. */
export function switches(authority, asked = []) {
  const choice = radios("handled", "Switches", [["none", "None handled"], ["some", "Handled:"]]);
  const handled = () => choice.node.querySelector("[name=handled]:checked")?.value === "some";
  const [rows, list] = [[], h("div", { class: "rows" })];
  const confirmed = tick("confirmed", "I repeated each position and the crew confirmed it");
  const add = () => {
    const row = group("", [
      text("name", "Switch", { suggest: authority?.switches, size: "half", optional: rows.length > 0 }),
      select("position", "Position", POSITIONS, { size: "half", optional: rows.length > 0 }),
    ]);
    rows.push(row);
    list.append(row.node);
  };
  const details = h("fieldset", { class: "rows", hidden: true, disabled: true }, list, button("Another switch", add));
  let anyRequired = false;
  function draw() {
    choice.node.querySelector("legend").textContent = anyRequired ? "Other switches" : "Switches";
    details.hidden = details.disabled = !handled();
    confirmed.node.hidden = confirmed.input.disabled = !(anyRequired || handled());
  }
  const required = requiredSwitches(asked, (names) => ((anyRequired = names.length > 0), draw()));
  add();
  choice.node.addEventListener("change", draw);
  choice.node.append(details);
  return {
    name: "switches",
    node: h("div", { class: "fields" }, required.node, choice.node, confirmed.node),
    follow: required.follow,
    read: () => [...required.read(), ...(handled() ? rows.map((row) => row.read()).filter(Boolean) : [])],
  };
}

export const shared = () =>
  radios("shared", "Sharing", [["not_shared", "Not shared"], ["briefed", "Sharers briefed"], ["clear", "Sharers clear"]]);

export const trainComplete = () =>
  select("train_complete", "Train known to be complete by", [
    ["telemetry", "Rear-end telemetry"],
    ["marker_verified", "Marker verified by an employee"],
    ["rear_observed", "Rear car seen by the crew"],
    ["inspected", "Inspection while stopped"],
    ["axle_count", "Detector axle count"],
  ]);

export function leftBehind(authority) {
  const where = () => [
    text("track", "Track", { optional: true, size: "third", suggest: [...new Set(authority.holds.map((hold) => hold.track))] }),
    text("from", "From", { optional: true, size: "third" }),
    text("to", "To", { optional: true, size: "third" }),
  ];
  const asList = (field) => ({ ...field, read: () => [field.read()].filter(Boolean) });
  return [
    asList(group("restrictions_left", [...where(), number("mph", "MPH (0 is stop)", { optional: true, size: "third" })], "Is a speed restriction left behind?")),
    asList(group("equipment_left", [...where(), text("description", "What is left", { optional: true })], "Is equipment left on the track?")),
  ];
}
