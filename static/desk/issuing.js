// From a checked request to an authority in effect.
import { check, post } from "../lib/api.js";
import { callout, h, toast } from "../lib/dom.js";
import { note, radios, select, text, tick } from "../lib/fields.js";
import { ask } from "../lib/forms.js";
import { placeNames } from "./pickers.js";
import { readOut } from "./readout.js";
import { shared, switches, trainComplete } from "./statements.js";
import { clock, store } from "./store.js";

const FIELDS = {
  blocks_applied: () => tick("blocks_applied", "Blocks are applied, and the limits are clear of trains not named on this authority"),
  stopped: () => tick("stopped", "The train has reported that it is stopped at the meeting point"),
  location: (request) => text("location", "Holder's location now", {
    suggest: [["off_track", "Off the track"], ...placeNames(request.limits[0].subdivision)],
    hint: "A point within the new limits, or off_track.",
  }),
  switches: (request) => switches(store.record("authorities", request.voids)),
  shared,
  train_complete: trainComplete,
};

/** The marked lines of a checked request, as they will be on the form. */
export const markedLines = (checked) =>
  h("ol", { class: "marked-lines" }, checked.lines.filter((line) => line.box).map((line) => h("li", null, h("span", { class: "quiet" }, line.box), line.text)));

/** With a request waiting from this holder, the dispatcher says whether this is its answer. Only one that is being changed is assumed. */
function answers(holder, changing) {
  const waiting = store.board.records.authority_requests.filter((each) => each.holder === holder);
  const options = [["none", "None of their requests"], ...waiting.map((each) => [String(each.id), each.summary])];
  return waiting.length > 0 && select("answering", "In answer to", options, { value: waiting.some(({ id }) => id === changing) ? String(changing) : undefined });
}

/** Offered only to a holder that has a working device. */
function delivery(holder, asked) {
  const synced = store.board.records.devices[holder.name];
  if (synced === undefined) return [];
  const device = `Send to their device, with the OK (${synced ? `last synced at ${clock(synced)}` : "never synced"})`;
  return [
    radios("delivery", "Delivery", [["device", device], ["radio", "Read it over the radio"]], { value: asked ? "device" : "radio" }),
    holder.is_train && tick("will_not_leave", "If it is sent: the train will not leave without it (Rule 14.13)", { optional: true }),
  ];
}

/**
 * Ask for the statements that it needs, issue it, and read it out. Resolves to true once it is in effect.
 * `answering` is the id of the crew's request that it grants, and `changing` of the one that its line began as.
 */
export async function issue(request, { checked, step = "", onIssued, answering, changing, intro } = {}) {
  checked ??= await check("authorities/check/", request);
  const holder = store.holder(request.holder);
  function send({ stopped, delivery: by, answering: id = answering, ...stated }) {
    const body = { ...request, ...stated, electronic: by === "device", after_arrival: request.after_arrival && { ...request.after_arrival, stopped } };
    return post(id && id !== "none" ? `authority-requests/${id}/grant/` : "authorities/", body);
  }
  const which = !answering && answers(holder.name, changing);
  const fields = [checked.needs.filter((need) => !request[need]).map((need) => FIELDS[need](request)), which, delivery(holder, answering || (which && which.read()))].flat();
  const authority = !answering && !(checked.lawful && fields.some(Boolean)) ? await send({}) : await ask({
    title: `${step}${request.voids ? "Replacement" : "Authority"} for ${holder.title}`,
    intro,
    fields: [note(markedLines(checked)), checked.advice.map((each) => note(callout("caution", "", each))), fields],
    confirm: "Issue",
    submit: send,
  });
  if (!authority) return false;
  onIssued?.();
  if (!authority.electronic || step) return readOut(authority.id, step);
  toast(`${authority.title} is sent to ${holder.title}. It is in effect once acknowledged.`);
  return false;
}

/** Each holder already there acknowledges a replacement before the next step is issued (Rules 14.4 and 14.5). */
export async function issueInOrder(steps, title, onLastIssued, last = (request, step) => issue(request, { step, onIssued: onLastIssued })) {
  const name = (request) => store.holder(request.holder).title;
  const plan = steps.map((request, index) =>
    h("li", null, index < steps.length - 1 ? `Replace the authority of ${name(request)}, naming the newcomer.` : `Issue to ${name(request)}.`));
  const intro = ["Each step is read, repeated and acknowledged before the next. If you stop part way, nobody is left unprotected.", h("ol", null, plan)];
  if (!(await ask({ title, intro, confirm: "Start", submit: () => true }))) return;
  for (const [index, request] of steps.entries()) {
    const step = `Step ${index + 1} of ${steps.length}: `;
    if (!(await (index < steps.length - 1 ? issue(request, { step }) : last(request, step)))) return;
  }
}
