// What is on the track: each mark is shaded on its rails, and is a labelled band in a lane below them.
import { svg } from "../lib/dom.js";
import { lanes, textWidth } from "./layout.js";
import { course } from "./plant.js";

// A row that is short of height packs its lanes closer and leaves direction to the arrow. The last resort is numbers alone.
const DENSITIES = [{ lane: 24, band: 19, way: true }, { lane: 19, band: 16 }, { lane: 19, band: 16, numberOnly: true }];
export const MOST_DENSE = DENSITIES.length - 1;
const LONGEST_LABEL = 56;

const spansIn = (row, mark) => mark.spans.filter((span) => span.subdivision === row.subdivision.id && row.tracks.has(span.track));

/** A lap, or a hazard to stop short of, such as an emergency. A switch is drawn as thrown instead. */
const isHatched = (mark) => mark.lane === "overlap" || (mark.key.startsWith("hazard:") && mark.tone === "alarm" && !mark.switch);

export function shading(row, marks) {
  // A route holds nothing, so it goes under everything that does.
  const held = marks.filter((mark) => mark.lane === "hold").sort((a, b) => Number(b.tone === "info") - Number(a.tone === "info"));
  const shaded = held.flatMap((mark) => spansIn(row, mark).filter((span) => row.sees(span.low, span.high)).map((span) =>
    svg("polyline", { points: course(row, span.track, span.low, span.high), class: `occupied ${mark.tone}` })));
  const lapped = marks.filter(isHatched).flatMap((mark) => spansIn(row, mark)).map((span) => {
    const [left, right] = [row.x(span.low), row.x(span.high)];
    const width = Math.max(span.low === span.high ? 16 : 4, right - left);
    return svg("rect", { x: (left + right - width) / 2, y: row.y(span.track) - 8, width, height: 16, class: "lapped" });
  });
  return svg("g", { "pointer-events": "none" }, shaded, lapped);
}

export function flags(row, marks) {
  const here = marks.flatMap((mark) => mark.flags.filter((flag) => flag.subdivision === row.subdivision.name));
  return here.filter((flag) => row.sees(flag.position, flag.position)).map((flag) => {
    const track = row.subdivision.tracks.find((each) => each.name === flag.track);
    const [x, y] = [row.x(flag.position), track ? row.y(track.id) : row.mainY];
    // A flag stands to the right of the trains that it faces.
    const side = flag.direction === row.subdivision.increasing ? 1 : -1;
    const [top, foot] = [y + 14 * side, y + 7 * side];
    return svg("g", null,
      svg("title", null, `${flag.colour.replace("_", "-")} flag at MP ${flag.mp} on ${flag.track}, for ${flag.direction}ward trains`),
      svg("path", { d: `M${x} ${y + 3 * side}V${top}h${8 * side}V${foot}H${x}`, class: `flag ${flag.colour}` }),
      flag.colour === "yellow_red" && svg("path", { d: `M${x} ${foot}L${x + 8 * side} ${top}V${foot}z`, class: "flag red" }));
  });
}

/** A mark's spans joined into unbroken runs along the line, each with its direction if it has just one. */
function runs(row, mark) {
  const joined = [];
  for (const span of spansIn(row, mark).sort((a, b) => a.low - b.low)) {
    const last = joined.at(-1);
    if (last && span.low <= last.high && last.rising === span.rising) last.high = Math.max(last.high, span.high);
    else joined.push({ ...span });
  }
  return joined.filter((run) => row.sees(run.low, run.high));
}

function outline(left, right, top, height, rising) {
  const [tip, middle, bottom] = [Math.min(9, right - left), top + height / 2, top + height];
  if (rising === true) return `M${left} ${top}H${right - tip}L${right} ${middle}L${right - tip} ${bottom}H${left}z`;
  if (rising === false) return `M${right} ${top}H${left + tip}L${left} ${middle}L${left + tip} ${bottom}H${right}z`;
  return `M${left} ${top}H${right}V${bottom}H${left}z`;
}

/** The full label if it fits in `room`, and otherwise as little as the row's density allows. */
function labelOf(row, mark, run, room, { way, numberOnly }) {
  const short = mark.label.length > LONGEST_LABEL ? `${mark.label.slice(0, 20)}…${mark.label.slice(-34)}` : mark.label;
  const full = run.rising == null ? short : `${short} · ${run.rising ? row.subdivision.increasing : row.subdivision.decreasing}`;
  if (way || textWidth(full) <= room) return full;
  // Only one that is simply in effect: any other state is spelt out in its label.
  return numberOnly && mark.tone === "effect" && textWidth(short) > room ? short.split(" · ").at(-1) : short;
}

/** The bands of one lane: their height, and `draw(top)`. A label goes inside its band or beside it, and takes that room too. */
export function bands(row, marks, chosen, density) {
  const { lane, band } = DENSITIES[density];
  const room = lanes();
  const placed = marks.flatMap((mark) => runs(row, mark).map((run) => {
    const left = row.x(run.low) - (run.low === run.high ? 2 : 0);
    const right = Math.max(row.x(run.high), left + 4);
    const [from, to] = [Math.max(left, row.left), Math.min(right, row.right)];
    const text = labelOf(row, mark, run, to - from - 22, DENSITIES[mark.key === chosen ? 0 : density]);
    const width = textWidth(text);
    const inside = width + 22 <= to - from;
    const x = inside ? (from + to - width) / 2 : to + width + 8 < row.right ? to + 5 : from - width - 5;
    // A label beside its band stands well off from the next band, so that it is not taken for that one's.
    const gap = inside ? 0 : 14;
    return { mark, run, left, right, text, x, y: lane * room.take(Math.min(left, x - gap), Math.max(right, x + width + gap)) };
  }));
  const draw = (top) => placed.map(({ mark, run, left, right, text, x, y }) =>
    svg("g", { class: `${mark.tone} ${mark.key === chosen ? "chosen" : ""}`, "data-mark": mark.key },
      svg("title", null, mark.detail),
      svg("path", { d: outline(left, right, top + y, band, run.rising), class: "band" }),
      svg("text", { x, y: top + y + band / 2 + 4 }, text)));
  return { draw, height: lane * Math.max(1, room.count()) };
}
