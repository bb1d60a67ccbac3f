import { check, post } from "../../lib/api.js";
import { callout, toast } from "../../lib/dom.js";
import { group, note, number, radios, select, text } from "../../lib/fields.js";
import { ask } from "../../lib/forms.js";
import { placeNames } from "../pickers.js";
import { leftBehind, releaseCode, shared, switches, trainComplete, withVoided } from "../statements.js";
import { paperTime, readPaperTime } from "./paper.js";

/** Shown by the name that is said on the radio, which the server knows by its username. */
function holder(authority) {
  const field = text("holder", "Holder, as heard", { value: authority.holder_name, size: "half" });
  return { ...field, read: () => (field.read() === authority.holder_name ? authority.holder : field.read()) };
}

const identity = (authority, ending = [authority]) => [
  holder(authority),
  number("number", "Number, as heard", { size: "half" }),
  releaseCode(...ending),
];

const needs = (authority, body) => check(`authorities/${authority.id}/release/needs/`, body);

const statements = (authority, ending = [authority]) => [
  authority.is_train ? ending.some((each) => each.needs_train_complete) && trainComplete() : shared(),
  leftBehind(authority),
].flat();

const onPaper = () => group("late", paperTime("released", "Released at"), "Late entry: was it released on paper, during an outage?");

export async function release(authority) {
  const heard = authority.limits.map((limit, index) => {
    const options = { size: "half", suggest: placeNames(limit.subdivision) };
    const on = authority.limits.length > 1 ? ` (limit ${index + 1})` : "";
    return group(`limit${index}`, [text("from", `From, as heard${on}`, options), text("to", `To, as heard${on}`, options)]);
  });
  const proceeds = authority.is_train && authority.limits.some((limit) => limit.direction);
  const ending = withVoided(authority).filter((each) => each.holder === authority.holder);
  const staying = authority.siding && radios("stays", `Is ${authority.holder_name} staying in ${authority.siding}?`, [["yes", "Yes: release the main only"], ["no", "No: release it all"]]);
  const left = proceeds && group("short", [text("left_at", "Left controlled track at", { optional: true })], "Did it leave short of its last point?");
  const positions = switches(authority, authority.exit_switches);
  const [{ subdivision, track, from, to }, ...more] = authority.limits;
  positions.follow([staying, left], () =>
    needs(authority, { ...(left && left.read()), part: staying && staying.read() === "yes" && !more.length ? { subdivision, track, from, to } : null }));
  const done = await ask({
    title: `Release ${authority.title.toLowerCase()}`,
    fields: [
      ending.length > 1 && note(callout("caution", "", `It has not been acknowledged, so this also ends ${ending.slice(1).map((each) => `${each.title.toLowerCase()}, ${each.summary}`).join("; ")}.`)),
      identity(authority, ending),
      heard,
      staying,
      positions,
      statements(authority, ending),
      left,
      onPaper(),
      note(callout("info", "Say:", authority.read_back.text)),
    ],
    confirm: "Release",
    async submit({ stays, short, late, ...values }) {
      const limits = heard.map((field) => values[field.name]);
      const stated = { ...Object.fromEntries(Object.entries(values).filter(([name]) => !name.startsWith("limit"))), ...short };
      const on_paper_at = await readPaperTime(authority.limits[0].subdivision, late, "released");
      if (stays !== "yes") return post(`authorities/${authority.id}/release/`, { ...stated, limits, on_paper_at });
      let answer;
      for (const [index, limit] of authority.limits.entries()) {
        answer = await post(`authorities/${authority.id}/release-part/`, { ...stated, subdivision: limit.subdivision, track: limit.track, ...limits[index], on_paper_at });
      }
      return answer;
    },
  });
  if (done) toast(done.state === "released" ? `${done.title} is released.` : `${done.title} is now ${done.summary}.`);
}

export async function releasePart(authority) {
  const [rear] = authority.limits;
  const tracks = authority.limits.map((limit, index) => [String(index), `${limit.track}: ${limit.from} to ${limit.to}`]);
  const options = { size: "half", suggest: placeNames(rear.subdivision) };
  const which = tracks.length > 1 && select("limit", "Limit", tracks, { value: "0" });
  const from = text("from", "Released from", { ...options, value: rear.direction && tracks.length === 1 ? rear.from : "" });
  const to = text("to", "Released to", options);
  const positions = switches(authority);
  positions.follow([which, from, to], () => {
    const { subdivision, track } = authority.limits[which ? which.read() : 0];
    return from.read() && to.read() && needs(authority, { part: { subdivision, track, from: from.read(), to: to.read() } });
  });
  const done = await ask({
    title: `${rear.direction ? "Roll up" : "Release part of"} ${authority.title.toLowerCase()}`,
    intro: `Now ${authority.summary}.`,
    fields: [
      identity(authority),
      which,
      from,
      to,
      positions,
      statements(authority),
      onPaper(),
    ],
    confirm: "Release this part",
    async submit({ limit = 0, late, ...values }) {
      const { subdivision, track } = authority.limits[limit];
      const on_paper_at = await readPaperTime(subdivision, late, "released");
      return post(`authorities/${authority.id}/release-part/`, { ...values, subdivision, track, on_paper_at });
    },
  });
  if (done) toast(`${done.title} is now ${done.summary}.`);
}
