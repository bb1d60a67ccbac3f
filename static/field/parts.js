// The pieces that screens are made of.
import { button, h } from "../lib/dom.js";
import { select, text } from "../lib/fields.js";
import { attempt } from "../lib/forms.js";
import { clock, state, subdivisionNamed, usualSubdivision } from "./state.js";

export const badge = (tone, label) => h("span", { class: `badge ${tone}` }, label);
export const empty = (words) => h("p", { class: "empty" }, words);
export const lastSync = () => h("p", { class: "quiet" }, `As of the last sync, at ${clock(state.syncedAt)}.`, state.copy.is_demo && " Made-up demo: not for operating use.");
export const section = (title, ...content) => content.flat(Infinity).some(Boolean) && h("section", null, h("h2", null, title), content);

/** A large button. An error from `run` is shown. */
export const action = (label, run, style = "") => button(label, () => attempt(run), style);
export const actions = (...buttons) => buttons.flat(Infinity).some(Boolean) && h("div", { class: "buttons" }, buttons);

/** `tone` is effect, caution, alarm or info. `status` says it in words. */
export const card = ({ title, tone = "info", status }, ...content) =>
  h("article", { class: `card ${tone}` }, h("header", null, h("h3", null, title), status && badge(tone, status)), content);

/** A large row of a menu. `go` is an address or a function. */
export function choice(title, hint, go) {
  const words = [h("strong", null, title), hint && h("span", { class: "quiet" }, hint)];
  return typeof go === "string" ? h("a", { class: "choice", href: go }, words) : action(words, go, "choice");
}

export const pointsOf = (subdivision) => [...new Set([...subdivision.stations, ...subdivision.switches, ...subdivision.control_points])];

/** The subdivision last used is chosen. The fields in `dependents`, [field, (subdivision) => names], follow it. */
export function subdivisionField(dependents = [], name = "subdivision") {
  const field = select(name, "Subdivision", state.places.subdivisions.map((each) => each.name), { value: usualSubdivision()?.name });
  const offer = () => {
    const chosen = subdivisionNamed(field.input.value);
    for (const [{ node }, names] of chosen ? dependents : []) {
      const options = names(chosen).map((each) => (Array.isArray(each) ? each : [each, each]));
      node.querySelector("datalist, select").replaceChildren(...options.map(([value, title]) => h("option", { value }, title)));
    }
  };
  field.input.addEventListener("change", () => {
    localStorage.setItem("field-subdivision", field.input.value);
    offer();
  });
  offer();
  return field;
}

/** Subdivision, track, and one field for each of `points`, such as [["from", "From"], ["to", "To"]]. A third item, true, makes one optional. */
export function placeFields(points, { allTracks } = {}) {
  const track = select("track", "Track", [], { optional: allTracks });
  const ends = points.map(([name, label, optional]) => text(name, label, { optional, suggest: [], placeholder: "Milepost or place" }));
  const tracks = (subdivision) => [...(allTracks ? [["", "All tracks"]] : []), ...subdivision.tracks];
  return [subdivisionField([[track, tracks], ...ends.map((end) => [end, pointsOf])]), track, ...ends];
}

export function personField(name, label, options) {
  const others = state.places.people.filter((each) => each.username !== state.me.username);
  return select(name, label, others.map((each) => [each.username, each.name]), options);
}
