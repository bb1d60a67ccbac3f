import { group, number, paragraph, radios, text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { isoDate, words } from "../../lib/words.js";
import { sideBySide } from "../forms/inputs.js";
import { subdivisionField } from "../forms/places.js";
import { action, actions, facts, folded, section } from "../parts.js";
import { now } from "../state.js";
import { factsOf, listing, recordCard } from "./cards.js";
import { file, forms } from "./store.js";

const speeds = (limits) => facts(Object.entries(limits).sort((a, b) => b[1] - a[1]).map(([where, mph]) => [words(where), `${mph} MPH`]));
const question = (item) => sideBySide(radios(item.key, item.text, [["yes", "Yes"], ["no", "No"], ...(item.may_not_apply ? [["not_applicable", "N/A"]] : [])]));

const inspect = ({ car, title, items }) => ask({
  title: `${title}: daily checklist`,
  intro: "Before it is used. An item answered No needs repair.",
  fields: [
    text("unit", "Unit number"),
    subdivisionField(),
    text("location", "Location"),
    group("answers", items.map(question)),
    paragraph("exceptions", "Exceptions", { optional: true }),
    tick("tagged_and_reported", "What could not be repaired is tagged, dated and reported", { optional: true }),
    number("maker_mph", "Manufacturer's top speed in MPH, if known", { optional: true }),
  ],
  confirm: "Record checklist",
  submit: (values) => file(`Checklist of ${values.unit}`, "checklists", { car, ...values }),
});

function checklistCard(checklist) {
  const isTodays = checklist.day === isoDate(now(), checklist.time_zone);
  const standing = isTodays || checklist.needs_repair ? checklist.standing : ["info", "An earlier day"];
  return recordCard(checklist, standing, speeds(checklist.speed_limits), folded("Answers", factsOf(checklist)));
}

export default {
  path: "track-cars",
  title: "Hyrails and machines",
  hint: "Daily checklists and speed limits",
  render: async () => [
    await listing({
      buttons: ({ cars }) => actions(cars.map((each) => action(`Check a ${each.title.toLowerCase()}`, () => inspect(each)))),
      paths: ["checklists"],
      unsent: "This is only on this phone. Report any defect by radio.",
      cards: ({ checklists }) => checklists.map(checklistCard),
      none: "You have filled in no checklist in the last 24 hours.",
    }),
    section("Speed limits (Rule 22.10.1)",
      "A light hyrail is a pickup or sport utility vehicle. Always be able to stop in less than half the range of vision.",
      (await forms())?.cars.map((each) => folded(each.title, speeds(each.speed_limits)))),
  ],
};
