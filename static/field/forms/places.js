// Fields that say where, and who, from the lists that the phone keeps.
import { h } from "../../lib/dom.js";
import { select, text } from "../../lib/fields.js";
import { state, subdivisionNamed, usualSubdivision } from "../state.js";

const pointsOf = (subdivision) => [...new Set([...subdivision.stations, ...subdivision.switches, ...subdivision.control_points])];

/** The subdivision last used is chosen. The fields in `dependents`, [field, (subdivision) => names], follow it. */
export function subdivisionField(dependents = [], label = "Subdivision") {
  const field = select("subdivision", label, state.places.subdivisions.map((each) => each.name), { value: usualSubdivision()?.name });
  const offer = () => {
    const chosen = subdivisionNamed(field.input.value);
    for (const [{ node }, names] of chosen ? dependents : []) {
      const options = names(chosen).map((each) => (Array.isArray(each) ? each : [each, each]));
      node.querySelector("datalist, select").replaceChildren(...options.map(([value, title]) => h("option", { value }, title)));
    }
  };
  field.input.addEventListener("change", () => {
    offer();
    localStorage.setItem("field-subdivision", field.input.value);
  });
  offer();
  return field;
}

export function point(name, label, subdivision, options) {
  const known = subdivisionNamed(subdivision);
  return text(name, label, { suggest: known ? pointsOf(known) : [], placeholder: "MP or place", ...options });
}

/** Subdivision, track, from and to. `values`, by field name, fill them in. `more` are further points on that subdivision. */
export function limitFields({ values, allTracks, atOnePoint, optional, more = [] } = {}) {
  const track = select("track", "Track", [], { optional: allTracks });
  const ends = [
    point("from", atOnePoint ? "At, or from" : "From", null, { size: "half", optional }),
    point("to", atOnePoint ? "To, if a stretch" : "To", null, { size: "half", optional: optional || atOnePoint }),
  ];
  const tracks = (subdivision) => [...(allTracks ? [["", "All tracks"]] : []), ...subdivision.tracks];
  const fields = [subdivisionField([[track, tracks], ...[...ends, ...more].map((each) => [each, pointsOf])]), track, ...ends];
  for (const { name, input } of values ? fields : []) {
    input.value = values[name];
    input.dispatchEvent(new Event("change"));
  }
  return fields;
}

const among = (people) => people.map((each) => [each.username, each.name]);
export const anyone = (name, label, options) => select(name, label, among(state.places.people), options);
export const someoneElse = (name, label, options) => select(name, label, among(state.places.people.filter((each) => each.username !== state.me.username)), options);
