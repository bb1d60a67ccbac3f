// Switches, equipment, CTC listings and the other uses of track that are not authorities.
import { post } from "../../lib/api.js";
import { callout } from "../../lib/dom.js";
import { number, radios, text, tick } from "../../lib/fields.js";
import { ask, showSheet } from "../../lib/forms.js";
import { withdrawHazard } from "../../lib/withdrawals.js";
import { words } from "../../lib/words.js";
import { anyHolder, aSwitch, limits, person, placeNames, train, witness } from "../pickers.js";
import { POSITIONS } from "../statements.js";
import { clock, store } from "../store.js";
import { emergencyParts } from "./emergencies.js";

const ENDINGS = {
  ctc_listing: "Clear of its route",
  coordination: "Working limits released",
  back_up: "Back-up finished",
  blue_signal: "Remove the blocks",
  outfit_cars: "Remove the blocks",
  hand_operation: "Back on power",
};
const toneOf = (key) => store.board.marks.find((mark) => mark.key === key)?.tone ?? "info";
const form = (title, path, fields, more = {}) => () => ask({ title, fields: fields(), submit: (values) => post(path, values), ...more });

function rows() {
  const { hazards, permits } = store.board.records;
  const row = (key, name, title, what, since) => ({ key, tone: toneOf(key), name, title, what, badges: [["info", `Since ${clock(since)}`]] });
  return [
    ...hazards.map((each) => ({
      ...row(`hazard:${each.id}`, words(each.kind), `reported by ${each.reported_by_name}`, each.text, each.reported_at),
      parts: emergencyParts(each.id),
    })),
    ...permits.map((each) => row(`permit:${each.id}`, each.holder_name, each.title, each.text, each.granted_at)),
  ];
}

const reportSwitch = (given = {}) => ask({
  title: "Switch report",
  intro: "From an employee at the switch (Rule 8.3).",
  fields: [
    aSwitch(given),
    radios("position", "Position", POSITIONS, { value: given.position }),
    witness("reported_by", "Reported by"),
  ],
  submit: (values) => post("switch-reports/", values),
});

function hazardActions(id) {
  const hazard = store.record("hazards", id);
  // A paper authority on protected track ends with that authority's hold on it.
  if (!hazard || hazard.kind === "paper_breach") return [];
  const withdraw = { label: "Withdraw", run: () => withdrawHazard(hazard) };
  if (store.record("emergencies", id)) return [withdraw];
  if (["switch_reversed", "switch_handled"].includes(hazard.kind)) return [{ label: "Reported normal", run: () => reportSwitch({ ...hazard, position: "normal" }) }, withdraw];
  const fields = () => [anyHolder("reported_by", "On the word of")];
  return [{ label: "No longer there", run: form("It no longer applies", `hazards/${id}/clear/`, fields, { intro: hazard.text }) }, withdraw];
}

function permitActions(id) {
  const permit = store.record("permits", id);
  if (!permit) return [];
  const label = ENDINGS[permit.kind];
  const relief = () => [person("employee", "Relieved by", { size: "half" }), person("by", "On the word of", { size: "half" })];
  const past = () => [text("past", "The whole train is past", { suggest: placeNames(permit.limits[0].subdivision) })];
  return [
    { label, run: form(label, `permits/${id}/end/`, () => [anyHolder("by", "On the word of")], { intro: `${permit.holder_name}: ${permit.text}` }) },
    permit.kind === "ctc_listing" && { label: "Has passed", run: form(`Move ${permit.holder_name} along`, `permits/${id}/advance/`, past) },
    !store.holder(permit.holder).is_train && { label: "Relieve", run: form(`Relieve ${permit.holder_name}`, `permits/${id}/relief/`, relief, { intro: `${permit.text} It passes in one step.` }) },
  ];
}

async function listTrain() {
  const listing = await ask({
    title: "List a train in CTC",
    intro: "It holds no track, but is told of every restriction on its route.",
    fields: [train("train", "Train"), limits()],
    submit: ({ train: name, ...route }) => post("permits/ctc-listing/", { train: name, limits: [route] }),
  });
  if (!listing?.runs_toward.length) return;
  showSheet(`Hold ${listing.holder_name} short`, listing.runs_toward.map((each) => callout("caution", "It runs toward", `${each.text}.`)));
}

export default {
  tabs: [{ name: "Track", rows, empty: "Every switch is normal, and nothing else is on the track." }],
  actions: { hazard: hazardActions, permit: permitActions },
  group: "Switches and track",
  commands: [
    { label: "Switch report", key: "s", run: () => reportSwitch() },
    { label: "List a train in CTC", key: "l", run: listTrain },
    {
      label: "Equipment left or derail set",
      run: form("Equipment left or derail set", "hazards/", () => [
        radios("kind", "What is there", [["equipment_left", "Equipment"], ["derail_set", "A derail, set"]]),
        limits(),
        text("description", "Description", { optional: true, size: "half" }),
        witness("reported_by", "Reported by", { size: "half" }),
      ]),
    },
    {
      label: "Train coordination",
      run: form("Train coordination", "permits/coordination/", () => [
        person("employee", "Employee in charge", { size: "third" }),
        train("train", "Train", { size: "third" }),
        text("train_at", "Head of train at", { size: "third" }),
        limits(),
        tick("stopped_in_view", "The train is stopped and in view"),
        tick("within_one_block", "On signaled track: the limits are at most one block ahead", { optional: true }),
      ]),
    },
    {
      label: "Back-up permission",
      run: form("Back up to pick up a crew member", "permits/back-up/", () => [
        train("train", "Train", { size: "half" }),
        number("train_length_feet", "Train length (feet)", { size: "half" }),
        limits({ labels: ["Rear of train at", "Rear will stop at"] }),
        tick("crossings_protected", "Any crossing will be protected under Rule 6.32.1", { optional: true }),
      ]),
    },
    {
      label: "Block switches for workmen",
      run: form("Block switches", "permits/blocking/", () => [
        radios("kind", "For", [["blue_signal", "Blue signal (Rule 5.13)"], ["outfit_cars", "Occupied outfit cars (Rule 5.12)"]]),
        person("employee", "Employee in charge"),
        limits(),
        tick("blocks_applied", "Every dual-control switch giving access is lined away and blocked"),
      ]),
    },
    {
      label: "Hand-operate a switch",
      run: form("Hand-operate a dual-control switch", "permits/hand-operation/", () => [
        aSwitch({}, (each) => each.kind === "dual_control"),
        anyHolder("holder", "Permission to"),
      ]),
    },
  ],
};
