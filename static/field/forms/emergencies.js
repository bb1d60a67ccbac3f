// The emergency button's form, and the overrun's (Rule 2.10).
import { button, callout, h } from "../../lib/dom.js";
import { KINDS } from "../../lib/emergencies.js";
import { note, radios, select, text } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { dropCall, makeCall } from "../calls.js";
import { at, held, ownShare, speaksFor } from "../held.js";
import { clock, now, state, subdivisionNamed, usualSubdivision, whyNotLive } from "../state.js";
import { point, subdivisionField } from "./places.js";

// Long enough for a mistyped place to be refused in the form. After that the screen says how it stands.
const PATIENCE_MS = 2500;
let isCalling = false;

const points = (subdivision) => [...new Set([...subdivision.stations, ...subdivision.switches, ...subdivision.control_points])];
const radioFirst = () => note(state.live
  ? h("p", null, "Call it on the radio too.")
  : callout("alarm", whyNotLive(), "Use the radio now. This is sent only once the phone connects."));

async function raise({ title, fields, describe, replaces }) {
  const done = await ask({
    title,
    fields: [radioFirst(), ...fields],
    confirm: "Raise the alarm",
    async submit(values) {
      const { item, tried } = makeCall(...describe(values));
      const problem = await Promise.race([tried, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))]);
      if (!problem) return true;
      await dropCall(item);
      throw problem;
    },
  });
  if (!done) return;
  if (replaces) await dropCall(replaces);
  location.hash = "#/emergency";
  scrollTo(0, 0);
  // A form that was open underneath would hide whether it has been sent, so that is said over it.
  document.dispatchEvent(new Event("called"));
}

/** The authority may have ended. `replaces` is a refused call that this one corrects. */
export function overrun(authority, replaces) {
  const own = authority.limits[0]?.subdivision ?? usualSubdivision()?.name;
  const before = replaces?.body ?? {};
  const place = point("location", "You have reached", own, { value: before.location });
  const track = select("track", "On track", [], { optional: true });
  const subdivision = select("subdivision", "Subdivision", state.places.subdivisions.map((each) => each.name), { optional: true, blank: `${own}, or over a junction` });
  function offer() {
    const on = subdivisionNamed(subdivision.read() ?? own);
    track.input.replaceChildren(h("option", { value: "" }, "Not sure"), ...(on?.tracks ?? []).map((value) => h("option", { value }, value)));
    place.node.querySelector("datalist").replaceChildren(...(on ? points(on) : []).map((value) => h("option", { value })));
  }
  subdivision.input.addEventListener("change", offer);
  offer();
  const form = { overrun: { id: authority.id, title: authority.title, limits: [{ subdivision: own }] } };
  return raise({
    title: `Overrun of ${authority.title.toLowerCase()}`,
    fields: [place, track, subdivision],
    describe: (values) => [`Overrun to ${values.location}`, at(authority, "overrun"), values, form],
    replaces,
  });
}

/** With no list of names yet, the subdivision is typed. */
function whereFields(name, location) {
  const place = point("location", "Where", null, { value: location, size: "half" });
  const subdivision = state.places.subdivisions.length ? subdivisionField([[place, points]]) : text("subdivision", "Subdivision");
  subdivision.node.classList.add("half");
  if (subdivisionNamed(name) && name !== subdivision.input.value) {
    subdivision.input.value = name;
    subdivision.input.dispatchEvent(new Event("change"));
  }
  return [place, subdivision];
}

async function emergencyForm(replaces) {
  const { live, permits } = await held().catch((error) => {
    reportError(error);
    return { live: [], permits: [] };
  });
  const before = replaces?.body ?? {};
  const line = state.copy?.bulletin_lines.find((each) => each.foreman === state.me.username);
  const kind = radios("kind", "What has happened", KINDS, { value: before.kind });
  kind.node.classList.add("in-pairs");
  const instead = (authority) => button(`Overrun of ${authority.title.toLowerCase()}`, ({ target }) => {
    target.closest("dialog").close();
    overrun(authority);
  }, "");
  const own = live.filter((each) => each.ok && (speaksFor(each.holder) || ownShare(each)));
  function describe({ description, ...values }) {
    const late = !state.live && `called at ${clock(now())} with no signal`;
    const body = { ...values, description: [description, late].filter(Boolean).join("; ") };
    return [`${KINDS.find(([key]) => key === values.kind)[1]} at ${values.location}`, "emergencies/", body, {}];
  }
  const more = text("description", "Anything more", { optional: true });
  more.input.maxLength = 150;
  await raise({
    title: "Emergency",
    fields: [
      ...whereFields(before.subdivision ?? [...live, ...permits][0]?.limits[0]?.subdivision ?? line?.subdivision, before.location),
      kind, more, own.length > 0 && note(h("div", { class: "buttons" }, own.map(instead))),
    ],
    describe,
    replaces,
  });
}

export async function callEmergency(replaces) {
  if (isCalling) return;
  isCalling = true;
  await emergencyForm(replaces).finally(() => {
    isCalling = false;
  });
}

export const correct = (item) => (item.form.overrun ? overrun(item.form.overrun, item) : callEmergency(item));
