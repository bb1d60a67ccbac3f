// Things that someone must know, and people to reach, set out alike on the desk, on a phone and in playback.
import { h } from "./dom.js";

const DANGERS = { emergency: ["alarm", "Emergency"], stop: ["alarm", "Stop"], occupied: ["caution", "Occupied"], speed: ["caution", "Speed"], information: ["info", "Note"] };

/** The tone and the word for how dangerous the server says that something is. */
export const danger = (name) => DANGERS[name] ?? DANGERS.information;

/** A part is {heading, lines: [{badge: [tone, word], text, note, urgent, phone, control}]}. One with no lines is left out, unless it has `empty` words. */
export function drawParts(parts = []) {
  return parts.filter((part) => part && (part.lines.length || part.empty)).map(({ heading, lines, empty }) =>
    h("div", { class: "part" }, heading && h("p", { class: "heading" }, heading), lines.length ? h("ul", null, lines.map(drawLine)) : h("p", { class: "quiet" }, empty)));
}

const drawLine = ({ badge, text, note, urgent, phone, control }) => h("li", null,
  h("div", null,
    badge && [h("span", { class: `badge ${badge[0]}` }, badge[1]), " "],
    badge ? text.replace(`${badge[1]}. `, "") : text,
    phone && [" ", h("b", { class: "nowrap" }, phone)],
    note && [" ", h("small", { class: urgent ? "untold" : "quiet" }, note)]),
  control);

/** One thing of a `need_to_know`, with who acknowledged it and when. */
export const needLine = (need) => ({ badge: danger(need.danger), text: need.text, note: need.standing, urgent: !need.acknowledged_at });
