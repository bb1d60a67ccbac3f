// From a checked request to an authority in effect.
import { check, post } from "../lib/api.js";
import { callout, h } from "../lib/dom.js";
import { note, text, tick } from "../lib/fields.js";
import { ask } from "../lib/forms.js";
import { readOut } from "./readout.js";
import { placeNames, shared, switches, trainComplete } from "./statements.js";
import { store } from "./store.js";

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

/** Ask for the statements that it needs, issue it, and read it out. Resolves to true once it is in effect. */
export async function issue(request, { checked, step = "", onIssued } = {}) {
  checked ??= await check("authorities/check/", request);
  const send = ({ stopped, ...stated }) =>
    post("authorities/", { ...request, ...stated, after_arrival: request.after_arrival && { ...request.after_arrival, stopped } });
  const holder = store.board.holders.find((each) => each.name === request.holder)?.title ?? request.holder;
  const authority = !checked.needs.length ? await send({}) : await ask({
    title: `${step}${request.voids ? "Replacement" : "Authority"} for ${holder}`,
    intro: checked.summary,
    fields: [checked.advice.map((each) => note(callout("caution", "", each))), checked.needs.map((need) => FIELDS[need](request))],
    confirm: "Issue",
    submit: send,
  });
  if (!authority) return false;
  onIssued?.();
  return readOut(authority.id, step);
}

/** Each holder already there acknowledges a replacement before the next step is issued (Rules 14.4 and 14.5). */
export async function issueInOrder(steps, title, onLastIssued, last = (request, step) => issue(request, { step, onIssued: onLastIssued })) {
  const name = (request) => store.board.holders.find((each) => each.name === request.holder)?.title ?? request.holder;
  const plan = steps.map((request, index) =>
    h("li", null, index < steps.length - 1 ? `Replace the authority of ${name(request)}, naming the newcomer.` : `Issue to ${name(request)}.`));
  const intro = ["Each step is read, repeated and acknowledged before the next. If you stop part way, nobody is left unprotected.", h("ol", null, plan)];
  if (!(await ask({ title, intro, confirm: "Start", submit: () => true }))) return;
  for (const [index, request] of steps.entries()) {
    const step = `Step ${index + 1} of ${steps.length}: `;
    if (!(await (index < steps.length - 1 ? issue(request, { step }) : last(request, step)))) return;
  }
}
