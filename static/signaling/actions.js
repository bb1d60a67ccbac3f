// Reporting signal trouble, and what can be recorded on a report.
import { get, post } from "../lib/api.js";
import { callout } from "../lib/dom.js";
import { note, radios, select, text, tick } from "../lib/fields.js";
import { ask } from "../lib/forms.js";
import { withdrawReport } from "../lib/withdrawals.js";
import { equipmentField, following, limitFields, maintainerField, NOUNS, subdivisionField, subdivisionOf } from "./where.js";

/** Resolves to the report, or null. */
export async function reportTrouble(onScreen) {
  const offered = await get("signal-equipment/");
  const kind = select("kind", "What is wrong", offered.kinds.map((each) => [each.kind, each.text]), { size: "half" });
  const subdivision = subdivisionField(offered, onScreen);
  const where = following("where", [kind, subdivision], () => {
    if (!kind.read()) return [];
    const here = subdivisionOf(offered, subdivision);
    const named = offered.kinds.find((each) => each.kind === kind.read()).found_on.filter((name) => name === "train" || here[name].length);
    // A broken rail is nearly always known by its milepost.
    const value = (kind.read() !== "broken_rail" && named[0]) || "limits";
    const by = radios("by", "Find it by", [...named.map((name) => [name, NOUNS[name]]), ["limits", "Milepost"]], { value });
    return [named.length > 0 && by, following("place", [by], () => (by.read() === "limits" ? limitFields(here) : [equipmentField(offered, here, by.read())]))];
  });
  return ask({
    title: "Signal trouble",
    intro: "Saving issues the protecting bulletin at once. It stays until a tested repair, or the report's withdrawal.",
    fields: [kind, subdivision, where, text("description", "What was seen", { optional: true }), text("reported_by", "Reported by", { optional: true, placeholder: "You" })],
    confirm: "Save and issue the bulletin",
    submit: ({ where: { place }, ...values }) => post("signal-reports/", { ...values, ...place }),
  });
}

const NOTES = {
  hold_signals: "How they are held, and by whom",
  absolute_block: "How it is kept clear",
  fra_report: "The filing's reference, or why none is needed",
};

export const closeDuty = (report, duty) => ask({
  title: duty.text,
  intro: report.title,
  fields: [text("note", NOTES[duty.kind] ?? "Who took the call, or why none is needed")],
  confirm: "Done",
  submit: (values) => post(`signal-reports/${report.id}/duties/${duty.id}/close/`, values),
});

export const keepHolding = (report) =>
  report.still_held.length > 0 && callout("caution", `Keep holding ${report.still_held.join(", ")}.`, "Another open report needs that too.");

export const withdraw = (report) => withdrawReport({
  path: `signal-reports/${report.id}/withdraw/`,
  title: `signal report ${report.id}`,
  bulletin: report.bulletin,
  told: report.further_reports.length + 1,
  warning: keepHolding(report),
});

export const recordRepair = async (report) => ask({
  title: `Close signal report ${report.id}`,
  intro: `${report.title}. This voids bulletin ${report.bulletin} and ends its protection.`,
  fields: [
    keepHolding(report) && note(keepHolding(report)),
    maintainerField(await get("signal-equipment/"), "repaired_by", "Repaired by"),
    text("action", "What was done"),
    tick("tested", "It was tested afterwards, and works as intended"),
  ],
  confirm: "Close the report",
  submit: (values) => post(`signal-reports/${report.id}/repair/`, values),
});
