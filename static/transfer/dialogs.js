// The forms that the desk and the Shift pages share.
import { get, post } from "../lib/api.js";
import { callout, h } from "../lib/dom.js";
import { note, paragraph, select, text } from "../lib/fields.js";
import { ask } from "../lib/forms.js";

/** Every dispatcher but the one who has the desk. */
async function incoming(keeper) {
  const { results } = await get("people/", { role: "dispatcher", limit: 1000 });
  const others = results.filter((each) => each.username !== keeper);
  return select("to", "Incoming dispatcher", others.map((each) => [each.username, `${each.name}${each.trainee ? ", trainee" : ""}`]));
}

export const handOver = async ({ desk, keeper }) =>
  ask({
    title: `Hand over the ${desk} desk`,
    intro: "Everything live on the desk goes on the list. You keep the desk, and go on working it, until the list is accepted.",
    fields: [await incoming(keeper), paragraph("note", "Anything else that they should know", { optional: true })],
    confirm: "Offer the desk",
    submit: (values) => post(`desks/${encodeURIComponent(desk)}/offer/`, values),
  });

export const reassign = async ({ desk, keeper }) =>
  ask({
    title: `Reassign the ${desk} desk`,
    intro: "For a desk whose dispatcher cannot hand it over. It changes hands at once, and everything in effect stays in effect.",
    fields: [await incoming(keeper), text("reason", "Reason")],
    confirm: "Reassign",
    submit: (values) => post(`desks/${encodeURIComponent(desk)}/reassign/`, values),
  });

export function give(approval) {
  const verb = approval.desk ? "Consent" : "Countersign";
  return ask({
    title: `${verb} for ${approval.requested_by_name}`,
    intro: "It is good for this request alone, once.",
    fields: [note(callout("caution", "", approval.text)), note(h("ul", null, approval.details.map((line) => h("li", null, line))))],
    confirm: verb,
    submit: () => post(`approvals/${approval.id}/give/`),
  });
}

export const decline = ({ id }) =>
  ask({
    title: "Decline the request",
    fields: [text("reason", "Reason")],
    confirm: "Decline",
    submit: (values) => post(`approvals/${id}/decline/`, values),
  });
