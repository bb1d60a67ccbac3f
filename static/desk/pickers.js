// Fields that many of the desk's forms share.
import { h, put } from "../lib/dom.js";
import { select, text } from "../lib/fields.js";
import { store } from "./store.js";

export const placeNames = (name = store.subdivision.name) => {
  const subdivision = store.subdivisions.find((each) => each.name === name) ?? store.subdivision;
  return [...new Set([...[...subdivision.stations, ...subdivision.switches].map((place) => place.name), ...subdivision.control_points])];
};

const holders = (keep) => store.board.holders.filter(keep).map((holder) => [holder.name, holder.title]);
export const people = () => holders((holder) => !holder.is_train);
export const anyHolder = (name, label, options) => select(name, label, holders(() => true), options);
export const train = (name, label, options) => select(name, label, holders((holder) => holder.is_train), options);
export const person = (name, label, options) => select(name, label, people(), options);

/** Whoever saw something, who need not be on file. One who is is given by the name that the server knows. */
export function witness(name, label, options) {
  const field = text(name, label, { suggest: store.board.holders.map((each) => each.title), ...options });
  return { ...field, read: () => store.board.holders.find((each) => each.title === field.read())?.name ?? field.read() };
}

/** A subdivision, and text fields whose suggestions follow it. Each of `fields` is [field, names(subdivision)]. */
export function onSubdivision(fields, value = store.subdivision.name, size = "half") {
  const subdivision = select("subdivision", "Subdivision", store.subdivisions.map((each) => each.name), { value, size });
  const suggest = () => {
    const chosen = store.subdivisions.find((each) => each.name === subdivision.read());
    for (const [field, names] of fields) put(field.node.querySelector("datalist"), names(chosen).map((each) => h("option", { value: each })));
  };
  subdivision.input.addEventListener("change", suggest);
  suggest();
  return [subdivision, ...fields.map(([field]) => field)];
}

/** Subdivision, track and two points. With `anyTrack`, an empty track means all of them. */
export function limits({ anyTrack, optional, labels = ["From", "To"], given = {} } = {}) {
  const main = store.subdivision.tracks.find((track) => track.kind === "main")?.name;
  const track = text("track", "Track", { suggest: [], size: "half", optional: anyTrack, value: given.track ?? (anyTrack ? "" : main), placeholder: anyTrack && "All tracks" });
  const ends = ["from", "to"].map((name, index) => text(name, labels[index], { suggest: [], size: "half", optional, value: given[name] }));
  const points = (subdivision) => placeNames(subdivision.name);
  return onSubdivision([[track, (subdivision) => subdivision.tracks.map((each) => each.name)], ...ends.map((end) => [end, points])], given.subdivision);
}

/** Subdivision and two points, on no track in particular. */
export function route({ optional }) {
  const ends = ["From", "To"].map((label) => text(label.toLowerCase(), label, { suggest: [], size: "third", optional }));
  return onSubdivision(ends.map((end) => [end, (subdivision) => placeNames(subdivision.name)]), undefined, "third");
}

export const aSwitch = (given = {}, keep = () => true) =>
  onSubdivision([[text("switch", "Switch", { suggest: [], size: "half", value: given.switch }), (each) => each.switches.filter(keep).map((one) => one.name)]], given.subdivision);
