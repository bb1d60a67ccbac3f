// What crossing and signal reports share when one turns out to be a mistake.
import { post } from "./api.js";
import { callout } from "./dom.js";
import { note, text } from "./fields.js";
import { ask } from "./forms.js";

export const closedAs = (report) => (report.withdrawn_at ? "Withdrawn" : "Closed");
export const howClosed = (report) => (report.withdrawn_at ? `A mistake, with no repair: ${report.withdrawal_reason.replace(/\.$/, "")}.` : report.action);

/** `told` is how many times the trouble was reported. */
export const withdrawReport = ({ path, title, bulletin, told, warning }) => ask({
  title: `Withdraw ${title}?`,
  intro: `Only for a report that was a mistake. This voids bulletin ${bulletin} with no repair, and goes on the supervisors' list.`,
  fields: [
    told > 1 && note(callout("alarm", `It was reported ${told} times.`, "Withdraw it only if every one was mistaken.")),
    warning && note(warning),
    text("reason", "What the mistake was, and how you know"),
  ],
  confirm: "Withdraw it",
  submit: (values) => post(path, values),
});
