// The train sheet's forms, for the desk and for the sheet's own page.
// `desk` has `subdivisions`, `subdivision` (the one on screen), `holders` and `now()`.
import { localTime, post } from "../lib/api.js";
import { h, put } from "../lib/dom.js";
import { paragraph, radios, select, text, tick } from "../lib/fields.js";
import { ask } from "../lib/forms.js";
import { isoDate } from "../lib/words.js";

const holders = (desk, trains) => desk.holders.filter((each) => each.is_train === trains).map((each) => [each.name, each.title]);
const train = (desk) => select("train", "Train", holders(desk, true), { size: "half" });
const subdivision = (desk) => select("subdivision", "Subdivision", desk.subdivisions.map((each) => each.name), { value: desk.subdivision.name, size: "half" });
const time = (name, label) => text(name, label, { optional: true, placeholder: "Now, or such as 1430", size: "half" });
const limit = () => text("limit_at", "Must be off duty by", { placeholder: "Such as 1830", size: "half", hint: "As the employee states it (Rule 1.17)." });

/** Call `update` with the chosen subdivision, now and whenever it changes. */
function follow(desk, field, update) {
  const changed = () => update(desk.subdivisions.find((each) => each.name === field.read()));
  field.input.addEventListener("change", changed);
  changed();
}

function place(desk, line, label) {
  const field = text("place", label, { suggest: [], size: "half" });
  follow(desk, line, ({ stations }) => put(field.node.querySelector("datalist"), stations.map(({ name }) => h("option", { value: name }))));
  return field;
}

/** The last time that the local clock read so. */
async function past(desk, name, clock) {
  if (!clock) return undefined;
  const { time_zone: timeZone } = desk.subdivisions.find((each) => each.name === name);
  const today = isoDate(desk.now(), timeZone);
  const at = await localTime(name, clock, today);
  // A time less than an hour ahead is a slip, not yesterday: the server is left to refuse it.
  if (new Date(at) - desk.now() < 36e5) return at;
  return localTime(name, clock, new Date(Date.parse(today) - 864e5).toISOString().slice(0, 10));
}

const line = (desk, title, path, fields, { intro } = {}) => ask({
  title, intro, fields,
  submit: async (values) => post(`train-sheet/${path}/`, { ...values, at: await past(desk, values.subdivision, values.at) }),
});

export function stationTime(desk) {
  const [on, direction] = [subdivision(desk), select("direction", "Direction", [], { size: "half" })];
  follow(desk, on, ({ increasing, decreasing }) => put(direction.input, h("option", { value: "" }, "Choose…"),
    [increasing, decreasing].map((value) => h("option", { value }, `${value}ward`))));
  const kinds = radios("kind", "The train", [["arrived", "Arrived"], ["departed", "Departed"], ["passed", "Passed"]]);
  return line(desk, "Station time", "station-times", [train(desk), direction, kinds, place(desk, on, "Station or milepost"), time("at", "At"), on],
    { intro: "For the train sheet. It releases no track." });
}

export const engines = (desk) => line(desk, "Engines", "engines", [
  train(desk), subdivision(desk), text("engines", "Engines", { placeholder: "4001, 4009; 40 loads, 2 empties" }), time("at", "From"),
]);

export function weather(desk) {
  const on = subdivision(desk);
  return line(desk, "Weather", "weather", [place(desk, on, "Station or milepost"), on, text("conditions", "Conditions", { placeholder: "Snow, 18 F, wind north 10" }), time("at", "At")]);
}

export function unusual(desk) {
  const ticks = holders(desk, true).map(([name]) => [name, tick("trains", name, { optional: true })]);
  const trains = {
    name: "trains",
    node: h("fieldset", null, h("legend", null, "Trains affected"), ticks.map(([, field]) => field.node)),
    read: () => ticks.filter(([, field]) => field.read()).map(([name]) => name),
  };
  return line(desk, "Unusual event", "unusual-events", [paragraph("text", "What happened"), subdivision(desk), time("at", "At"), trains]);
}

export const timetable = (desk) => line(desk, "Timetable in effect", "timetables", [
  text("timetable", "Timetable", { size: "half", placeholder: "No. 142" }), text("office", "Dispatching office", { size: "half" }), subdivision(desk), time("at", "From"),
], { intro: "It heads this desk's sheet every day until another is recorded." });

export const onDuty = (desk) => ask({
  title: "Crew on duty",
  intro: "They speak for the train from now on, in place of whoever has the position.",
  fields: [
    train(desk),
    select("employee", "Employee", holders(desk, false), { size: "half" }),
    radios("position", "As", [["conductor", "Conductor"], ["engineer", "Engineer"]]),
    time("on_duty_at", "On duty at"), limit(), subdivision(desk),
  ],
  submit: async (values) => post("train-sheet/duties/", {
    ...values,
    on_duty_at: await past(desk, values.subdivision, values.on_duty_at),
    limit_at: await localTime(values.subdivision, values.limit_at),
  }),
});

export const restateLimit = (desk, id, name) => ask({
  title: `Limit of ${name}`,
  fields: [limit()],
  submit: async (values) => post(`train-sheet/duties/${id}/limit/`, { limit_at: await localTime(desk.subdivision.name, values.limit_at) }),
});

export const offDuty = (desk, id, name) => ask({
  title: `${name} off duty`,
  intro: "They will no longer speak for the train, or see what it holds.",
  fields: [time("off_duty_at", "Off duty at")],
  submit: async (values) => post(`train-sheet/duties/${id}/off/`, { off_duty_at: await past(desk, desk.subdivision.name, values.off_duty_at) }),
});

export const strike = (id, summary) => ask({
  title: "Strike out a line",
  intro: summary,
  fields: [text("reason", "Reason")],
  confirm: "Strike out",
  submit: (values) => post(`train-sheet/lines/${id}/strike/`, values),
});
