// The form for a maintainer's test. It takes readings; the server gives the verdict.
import { get, post } from "../lib/api.js";
import { number, radios, select, text, tick } from "../lib/fields.js";
import { ask } from "../lib/forms.js";
import { equipmentField, following, maintainerField, subdivisionField, subdivisionOf } from "./where.js";

export const OUTCOME_TONES = { failed: "alarm", not_checked: "caution", excepted: "info", passed: "effect" };
const half = { size: "half" };
const inches = (name, label) => text(name, `${label} (inches)`, { ...half, placeholder: "2.5, 3/8 or 2 1/2" });

/** Neither answer is given for the maintainer, as an empty tick box would be. */
function yesOrNo(name, question) {
  const field = radios(name, question, [["yes", "Yes"], ["no", "No"]]);
  return { ...field, read: () => field.read() && field.read() === "yes" };
}

const position = (height, distance) => () => [inches("height_inches", height), inches("distance_inches", distance)];

const READINGS = {
  insulation: () => [number("ohms", "Resistance to ground (ohms)")],
  inductor: position("Pole faces above the rails", "Inner edge from the gage side"),
  trip_arm: position("Above the rails, at stop", "Center line from the gage side"),
  switch: () => [
    select("points", "Points", [["facing", "Facing"], ["trailing", "Trailing"]], half),
    inches("opening_inches", "Opened by"),
    tick("unlocked", "Its facing point lock was unlocked", { optional: true }),
    yesOrNo("restrictive", "Did the restrictive condition come on?"),
    number("held_to_feet", "If so, it held to within (feet of the points)", { optional: true }),
  ],
  track_circuit: () => [
    select("condition", "Condition tried", [
      ["broken_rail", "Rail broken, or rail or frog removed"],
      ["occupied", "Occupied or shunted"],
      ["switch_open", "Switch point not closed"],
      ["switch_unlocked", "Facing point lock not locked"],
      ["derail_off", "Derail not in derailing position"],
    ]),
    yesOrNo("deenergized", "Did the circuit de-energize?"),
    select("exception", "If not, an exception that applies", [
      ["shunt_fouling", "The break is in a shunt fouling circuit"],
      ["bypath", "A bond or appliance bypasses the break"],
      ["foreign_current", "Leakage or foreign current behind the break"],
      ["hand_crossover", "Turnout of a hand-operated main track crossover"],
      ["foreign_matter", "Sand, rust or other matter on the rail"],
    ], { optional: true, blank: "None" }),
  ],
  buffing_device: () => [yesOrNo("restrictive_as_intended", "Was the aspect always at least as restrictive as intended?")],
  audible_indicator: () => [
    yesOrNo("sounds_until_acknowledged", "On a more restrictive aspect, did it sound until acknowledged?"),
    yesOrNo("distinctive", "Is its sound distinctive?"),
    yesOrNo("audible_throughout", "Is it clearly audible throughout the cab?"),
  ],
  interconnection: () => [
    number("cab_mph", "The cab signal allowed (MPH)", half),
    number("roadway_mph", "The roadway signal allowed (MPH)", half),
    tick("conditions_changed", "Conditions in the block changed after the train passed the signal", { optional: true }),
  ],
  visibility: () => [yesOrNo("plainly_visible", "Are the cab signals plainly visible from the crew's stations?")],
  power_supply: () => [yesOrNo("isolated", "Is the power supply separate or isolated?")],
};

/** Resolves to the judged test, or null. `people` is given where the office records it for a maintainer. */
export async function recordTest({ people, subdivision: onScreen, kind: repeated }) {
  const offered = await get("signal-equipment/");
  const kind = select("kind", "Test", offered.tests.map((each) => [each.kind, `${each.text} (${each.section})`]), { ...half, value: repeated });
  const subdivision = subdivisionField(offered, onScreen);
  const chosen = () => offered.tests.filter((each) => each.kind === kind.read());
  return ask({
    title: "Signal test",
    intro: "Give what was measured and seen. A test that fails opens a trouble report and issues its bulletin at once.",
    fields: [
      kind,
      subdivision,
      following("on", [kind, subdivision], () => chosen().map((each) => equipmentField(offered, subdivisionOf(offered, subdivision), each.made_on))),
      following("readings", [kind], () => chosen().flatMap((each) => READINGS[each.kind]())),
      people && maintainerField(offered, "tested_by", "Tested by"),
      text("note", "Note", { optional: true }),
    ],
    confirm: "Record the test",
    submit: ({ on, ...values }) => post("signal-tests/", { ...values, ...on }),
  });
}
