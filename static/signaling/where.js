// Fields that say where on the signal system, from what `signal-equipment/` offers.
import { h, put } from "../lib/dom.js";
import { readAll, select, text } from "../lib/fields.js";

export const NOUNS = { signal: "Signal", track_circuit: "Track circuit", roadway_element: "Roadway element", switch: "Switch", train: "Train" };

/** Fields that are built anew when one of `choosers` changes. What was typed stays in a field of the same name. */
export function following(name, choosers, build) {
  const node = h("div", { class: "fields" });
  let fields = [];
  function draw() {
    const before = fields;
    fields = build().filter(Boolean);
    for (const { name: same, input } of fields) {
      const old = before.find((each) => each.name === same)?.input;
      if (old?.tagName === "INPUT" && input?.type === old.type && old.type !== "checkbox") input.value = old.value;
    }
    put(node, fields.map((field) => field.node));
    node.hidden = fields.length === 0;
  }
  for (const chooser of choosers) chooser.node.addEventListener("change", draw);
  draw();
  return { name, node, read: () => readAll(fields) };
}

export const subdivisionField = (offered, value) =>
  select("subdivision", "Subdivision", offered.subdivisions.map((each) => each.name), { value: value ?? offered.subdivisions[0]?.name, size: "half" });

export const subdivisionOf = (offered, field) => offered.subdivisions.find((each) => each.name === field.read());

export function equipmentField(offered, here, name) {
  if (name === "train") return select(name, NOUNS[name], offered.trains);
  const hint = here[name].length === 0 && `None is on file for ${here.name}.`;
  return text(name, NOUNS[name], { suggest: here[name].map((each) => [each.name, each.where]), hint });
}

export const limitFields = (here) => [
  text("from", "At or from", { size: "third", placeholder: "MP or place" }),
  text("to", "To", { size: "third", optional: true }),
  text("track", "Track", { size: "third", optional: true, suggest: here.tracks, placeholder: "All tracks" }),
];

export const maintainerField = ({ maintainers }, name, label) => select(name, label, maintainers.map((each) => [each.username, each.name]), {
  hint: maintainers.length ? "Only those qualified for signal work." : "Nobody is qualified for signal work. A supervisor says who is, under Settings, Qualifications.",
});
