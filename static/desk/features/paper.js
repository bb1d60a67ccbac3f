// Dispatching on paper through an outage: the printout, and entering afterwards what was issued.
import { check, localTime, post } from "../../lib/api.js";
import { drawParts } from "../../lib/checklist.js";
import { callout, h, put, toast } from "../../lib/dom.js";
import { group, note, number, radios, readAll, select, text, tick } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { placeNames } from "../pickers.js";
import { shared, switches, trainComplete } from "../statements.js";
import { refresh, store } from "../store.js";
import { readButton } from "./notices.js";
import { over } from "./reports.js";

export const paperTime = (name, label, optional = true) => [
  text(`${name}_time`, label, { optional, placeholder: "1430", size: "half" }),
  text(`${name}_date`, `${label}, date`, { optional, type: "date", size: "half" }),
];

export const readPaperTime = (subdivision, values = {}, name, day) =>
  localTime(subdivision, values[`${name}_time`], values[`${name}_date`] ?? day);

/** The paper is entered either way. Without the holder's statements, the one that it voids keeps its track. */
function askStatements(old, checked, send) {
  const fields = [
    text("location", "Holder's location then", { suggest: [["off_track", "Off the track"], ...placeNames(old.limits[0].subdivision)], optional: true, hint: "A point within both the old and the new limits, or off_track." }),
    switches(old, checked?.switches ?? []),
    old.is_train ? old.needs_train_complete && trainComplete() : shared(),
  ].filter(Boolean);
  const taken = radios("taken", "The holder's statements", [["yes", "Are on the paper"], ["no", "Were not taken"]]);
  const box = h("fieldset", { class: "fields", hidden: true, disabled: true }, fields.map((field) => field.node));
  taken.node.addEventListener("change", () => (box.hidden = box.disabled = taken.read() !== "yes"));
  return ask({
    title: `It voids ${old.title.toLowerCase()} of ${old.holder_name}`,
    intro: "Track that it gives up is freed only on the holder's statements. Without them it stays held until you release it.",
    fields: [taken, note(box)],
    confirm: "Enter it",
    submit: () => send(taken.read() === "yes" ? readAll(fields) : {}),
  });
}

async function enter(values) {
  const { request, check: checked, error, prompt } = await check("desk/compose/", { line: values.line, subdivision: store.subdivision.name, on_paper: true });
  const refuse = (detail, field = "line") => Promise.reject({ status: 400, detail, errors: [{ field, detail }] });
  if (!request) return refuse(error || `The line is not finished. ${prompt}`);
  // A typed time always means the next one, which is wrong for a paper issued hours ago.
  if (request.until) return refuse("Leave the time limit out of the line, and give it in its own box.");
  const voids = Number(values.voids) || request.voids;
  if (request.voids && request.voids !== voids) return refuse("The line voids a different authority.", "voids");
  const time = (given, name) => readPaperTime(request.limits[0].subdivision, given, name, values.ok_date);
  const body = {
    ...request,
    voids,
    after_arrival: request.after_arrival && { ...request.after_arrival, stopped: true },
    until: await time(values, "until"),
    blocks_applied: values.blocks_applied,
    switches: values.ended?.normal?.split(",").map((name) => ({ name: name.trim(), position: "normal" })).filter(({ name }) => name),
    paper: { number: values.number, initials: values.initials, ok_at: await time(values, "ok"), released_at: await time(values.ended, "released") },
  };
  const send = async (stated) => ({ entered: await post("authorities/late-entries/", { ...body, ...stated }), voids });
  const old = store.record("authorities", voids);
  return old ? askStatements(old, checked, send) : send({});
}

/** What the board now shows to be wrong because of it. */
function troubleWith(entered, voids) {
  const { occupants, notices, laps } = store.board.records;
  const sides = laps.map(({ sides }) => sides).filter((two) => two.some(({ subject }) => subject === `authority:${entered.id}`)).flat();
  const others = sides.filter(({ name }) => name !== entered.holder_name).map(({ name }) => name);
  const toStop = occupants.flatMap(({ holder, holder_name: text, need_to_know: needs }) => {
    const own = needs.filter((need) => need.kind === "lap" && sides.some(({ subject }) => subject === need.subject));
    const line = own.every((need) => need.acknowledged_at) ? { badge: ["effect", "Acknowledged"] } : { badge: ["alarm", "Not acknowledged"], control: readButton(holder) };
    return own.length ? [{ ...line, text }] : [];
  });
  const told = (kind, id) => notices.filter((each) => each.kind === kind && each.authority === id).map((each) => callout("alarm", "", each.text));
  return [
    others.length > 0 && callout("alarm", `It laps the limits of ${others.join(" and ")}.`, "Each holds that track. Stop them all by radio now."),
    ...drawParts([{ heading: "To be stopped", lines: toStop }]),
    ...entered.lines.filter(({ key }) => key.startsWith("lifted")).map(({ text }) => callout("caution", "It lifts protection.", text)),
    ...told("paper_breach", entered.id),
    ...store.board.records.hazards.filter((each) => each.reported_by === entered.holder && each.id > entered.id).map((each) => callout("alarm", "", each.text)),
    ...told("void_incomplete", voids),
  ].filter(Boolean);
}

function showTrouble(title, trouble) {
  const node = h("div", { class: "stack" });
  function refresh() {
    const found = trouble();
    const wanted = h("div", null, found.length ? found : callout("effect", "", "Nothing more is to be done about it."));
    if (wanted.textContent !== node.textContent) put(node, ...wanted.childNodes);
  }
  refresh();
  over(title, { node, refresh });
}

async function lateEntry() {
  const live = store.board.records.authorities.filter((each) => each.ok).map((each) => [String(each.id), `${each.holder_name}, ${each.title.toLowerCase()}`]);
  const done = await ask({
    title: "Late entry from paper",
    intro: "Enter paper releases first, then paper authorities in the order that they were issued.",
    fields: [
      text("line", "The authority, as one line", { placeholder: "As it would be typed in Compose" }),
      number("number", "Paper number", { size: "third", placeholder: "7 for P7" }),
      text("initials", "Dispatcher's initials", { size: "third" }),
      select("voids", "It voids", live, { optional: true, blank: "None", size: "third" }),
      paperTime("ok", "OK at", false),
      paperTime("until", "Time limit"),
      tick("blocks_applied", "In CTC: blocks are applied", { optional: true }),
      group("ended", [...paperTime("released", "Released at"), text("normal", "Switches reported normal then", { optional: true, placeholder: "Names, with commas between" })], "Has it been released already?"),
    ],
    confirm: "Enter it",
    submit: enter,
  });
  if (!done) return;
  const { entered, voids } = done;
  await refresh();
  const trouble = () => troubleWith(entered, voids);
  const outcome = `${entered.title} is entered, ${entered.state === "released" ? "as released" : "and holds its track"}`;
  if (trouble().length) showTrouble(outcome, trouble);
  else toast(`${outcome}.`);
}

export default {
  group: "The desk",
  commands: [
    { label: "Print everything in effect", key: "p", run: () => open(`/desk/printout/?desk=${encodeURIComponent(store.board.desk.name)}`) },
    { label: "Late entry from paper", run: lateEntry },
  ],
};
