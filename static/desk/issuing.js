// From a checked request to an authority in effect.
import { check, post } from "../lib/api.js";
import { button, callout, h, toast } from "../lib/dom.js";
import { note, radios, select, text, tick } from "../lib/fields.js";
import { ask, explain } from "../lib/forms.js";
import { placeNames } from "./pickers.js";
import { readOut } from "./readout.js";
import { shared, switches, trainComplete, withVoided } from "./statements.js";
import { clock, store } from "./store.js";

const FIELDS = {
  blocks_applied: () => tick("blocks_applied", "Blocks are applied, and the limits are clear of trains not named on this authority"),
  stopped: () => tick("stopped", "The train has reported that it is stopped at the meeting point"),
  location: (request) => text("location", "Holder's location now", {
    suggest: [["off_track", "Off the track"], ...placeNames(request.limits[0].subdivision)],
    hint: "A point within both the old and the new limits, or off_track.",
  }),
  switches: (request, checked) => switches(store.record("authorities", request.voids), checked.switches),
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

/** The statements that the check asks for. Which switches they cover depends on how far the holder has got. */
function statements(request, checked) {
  const asked = Object.fromEntries(checked.needs.filter((need) => !request[need]).map((need) => [need, FIELDS[need](request, checked)]));
  const { location, ...others } = asked;
  if (!location) return Object.values(asked);
  const tracks = [...new Set(withVoided(store.record("authorities", request.voids)).flatMap((each) => each.holds.map((hold) => hold.track)))];
  const track = tracks.length > 1 && select("location_track", "On track", tracks, { optional: true, blank: "Not stated" });
  asked.switches?.follow([location, track], async () => {
    const answer = location.read() && await check("authorities/check/", { ...request, location: location.read(), location_track: track ? track.read() : null });
    return answer?.lawful && answer;
  });
  return [location, track, ...Object.values(others)];
}

/** A place in a refusal for the replacement that keeps the track on which the holder stands, if there is one. */
function keepingOffer(request, { location, location_track }, choose) {
  const place = h("div", { class: "actions" });
  check("authorities/check/", { ...request, location, location_track }).then(
    ({ ways_out: ways }) => place.append(...ways.map((way) => button(way.label, () => choose(way.steps[0])))),
    (problem) => place.append(`No other way could be looked for. ${explain(problem).textContent}`),
  );
  return place;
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
  let instead = null;
  const keep = (way) => button(way.label, ({ target }) => ((instead = way.steps[0]), target.closest("dialog").close()));
  const keeping = checked.lawful && checked.ways_out.length > 0 && note(h("div", { class: "actions" }, checked.ways_out.map(keep)));
  const fields = [statements(request, checked), which, delivery(holder, answering || (which && which.read()))].flat();
  const authority = !answering && !(checked.lawful && fields.some(Boolean)) ? await send({}) : await ask({
    title: `${step}${request.voids ? "Replacement" : "Authority"} for ${holder.title}`,
    intro,
    fields: [note(markedLines(checked)), checked.advice.map((each) => note(callout("caution", "", each))), keeping, fields],
    confirm: "Issue",
    submit: send,
    offer(problem, values, close) {
      const isOutside = problem.code === "holder_outside_limits";
      if (keeping) keeping.node.hidden = isOutside;
      return isOutside && keepingOffer(request, values, (longer) => ((instead = longer), close()));
    },
  });
  if (instead) return issue(instead, { step, onIssued, answering, changing, intro });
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
