// Dispatching on paper through an outage: the printout, and entering afterwards what was issued.
import { check, localTime, post } from "../../lib/api.js";
import { toast } from "../../lib/dom.js";
import { group, number, text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { store } from "../store.js";

export const paperTime = (name, label, optional = true) => [
  text(`${name}_time`, label, { optional, placeholder: "1430", size: "half" }),
  text(`${name}_date`, `${label}, date`, { optional, type: "date", size: "half" }),
];

export const readPaperTime = (subdivision, values = {}, name, day) =>
  localTime(subdivision, values[`${name}_time`], values[`${name}_date`] ?? day);

async function enter(values) {
  const { request, error, prompt } = await check("desk/compose/", { line: values.line, subdivision: store.subdivision.name });
  const refuse = (detail) => Promise.reject({ status: 400, detail, errors: [{ field: "line", detail }] });
  if (!request) return refuse(error || `The line is not finished. ${prompt}`);
  // A typed time always means the next one, which is wrong for a paper issued hours ago.
  if (request.until) return refuse("Leave the time limit out of the line, and give it in its own box.");
  const time = (given, name) => readPaperTime(request.limits[0].subdivision, given, name, values.ok_date);
  return post("authorities/late-entries/", {
    ...request,
    after_arrival: request.after_arrival && { ...request.after_arrival, stopped: true },
    until: await time(values, "until"),
    blocks_applied: values.blocks_applied,
    paper: { number: values.number, initials: values.initials, ok_at: await time(values, "ok"), released_at: await time(values.ended, "released") },
  });
}

async function lateEntry() {
  const done = await ask({
    title: "Late entry from paper",
    intro: "Enter paper releases first, then paper authorities in the order that they were issued.",
    fields: [
      text("line", "The authority, as one line", { placeholder: "As it would be typed in Compose" }),
      number("number", "Paper number (7 for P7)", { size: "half" }),
      text("initials", "Dispatcher's initials", { size: "half" }),
      paperTime("ok", "OK at", false),
      paperTime("until", "Time limit"),
      tick("blocks_applied", "In CTC: blocks are applied", { optional: true }),
      group("ended", paperTime("released", "Released at"), "Has it been released already?"),
    ],
    confirm: "Enter it",
    submit: enter,
  });
  if (done) toast(`${done.title} is entered, ${done.state === "released" ? "as released" : "and holds its track"}.`);
}

export default {
  group: "The desk",
  commands: [
    { label: "Print everything in effect", key: "p", run: () => open(`/desk/printout/?desk=${encodeURIComponent(store.board.desk.name)}`) },
    { label: "Late entry from paper", run: lateEntry },
  ],
};
