// What crossing and signal reports, and hazards, share when one turns out to be a mistake.
import { post } from "./api.js";
import { callout } from "./dom.js";
import { note, text } from "./fields.js";
import { ask } from "./forms.js";

export const closedAs = (report) => (report.withdrawn_at ? "Withdrawn" : "Closed");
export const howClosed = (report) => (report.withdrawn_at ? `A mistake, with no repair: ${report.withdrawal_reason.replace(/\.$/, "")}.` : report.action);

const reason = () => text("reason", "What the mistake was, and how you know");

export const withdrawHazard = (hazard) => ask({
  title: "Withdraw it as a mistake?",
  intro: "Only for something that was never there. Everyone who was told hears that it was a mistake, and it goes on the supervisors' list.",
  fields: [
    note(callout("alarm", "", hazard.text)),
    reason(),
    hazard.switch && text("reported_by", "Whose report it was, if several reported it", { optional: true }),
  ],
  confirm: "Withdraw it",
  submit: (values) => post(`hazards/${hazard.id}/withdraw/`, values),
});

/** `told` is how many times the trouble was reported. */
export const withdrawReport = ({ path, title, bulletin, told, warning }) => ask({
  title: `Withdraw ${title}?`,
  intro: `Only for a report that was a mistake. This voids bulletin ${bulletin} with no repair, and goes on the supervisors' list.`,
  fields: [
    told > 1 && note(callout("alarm", `It was reported ${told} times.`, "Withdraw it only if every one was mistaken.")),
    warning && note(warning),
    reason(),
  ],
  confirm: "Withdraw it",
  submit: (values) => post(path, values),
});
