import { get, localTime, post } from "../lib/api.js";
import { paragraph, select, text } from "../lib/fields.js";
import { ask } from "../lib/forms.js";
import { offerForms } from "../lib/page.js";
import { isoDate } from "../lib/words.js";

/** Resolves to the bundle, or null. `given` has what playback already knows. */
export async function exportBundle(given = {}) {
  const subdivisions = (await get("desks/", { limit: 1000 })).results.flatMap((desk) => desk.subdivisions);
  const edge = (name, label, time) => [
    text(`${name}_day`, `${label} day`, { type: "date", size: "half", value: given.day ?? isoDate(Date.now()) }),
    text(name, `${label} time`, { size: "half", value: time }),
  ];
  return ask({
    title: "Export an incident bundle",
    intro: "The export is recorded in the journal.",
    fields: [
      select("subdivision", "Subdivision", subdivisions, { size: "third", value: given.subdivision ?? subdivisions[0] }),
      text("from", "From milepost or place", { size: "third", value: given.point }),
      text("to", "To milepost or place", { size: "third", value: given.point }),
      edge("since", "From", "0000"),
      edge("until", "To", "2359"),
      text("reason", "Reason"),
    ],
    confirm: "Export",
    async submit({ since_day: firstDay, until_day: lastDay, ...values }) {
      const since = await localTime(values.subdivision, values.since, firstDay);
      const lastMinute = await localTime(values.subdivision, values.until, lastDay);
      return post("incident-bundles/", { ...values, since, until: new Date(Date.parse(lastMinute) + 59000) });
    },
  });
}

offerForms({
  bundle: () => exportBundle(),
  review: ({ sequence, summary }) => ask({
    title: "Mark reviewed",
    intro: summary,
    fields: [paragraph("note", "What you found, and what was done")],
    confirm: "Mark reviewed",
    submit: (values) => post(`audit/exceptions/${sequence}/review/`, values),
  }),
});
