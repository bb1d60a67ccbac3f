// Last known places: a symbol on the rails, and the same symbol with a name and a time in a lane below.
// A train is a box and a work group a diamond. An old report is hollow, and one outside its authority is ringed.
import { svg } from "../lib/dom.js";
import { lanes, textWidth } from "./layout.js";

const LANE = 16;
const TEXT_SIZE = 11;

function symbol({ isTrain, isOutside }, x, y) {
  const d = isTrain ? `M${x - 7} ${y - 4.5}h14v9h-14z` : `M${x} ${y - 6.5}l6.5 6.5l-6.5 6.5l-6.5 -6.5z`;
  return [isOutside && svg("circle", { cx: x, cy: y, r: 10, class: "ring" }), svg("path", { d, class: `symbol ${isTrain ? "train" : "work-group"}` })];
}

/**
 * A place is {key, subdivision, low, high, track (a name, or empty), isTrain, isOld, isOutside, label, detail}.
 * Gives their lane's height and `draw(top)`. With no room in `most` lanes a label is left out, but never an alarm's.
 */
export function lastKnown(row, places, chosen, most) {
  const room = lanes();
  const here = places.filter((place) => place.subdivision === row.subdivision.id && row.sees(place.low, place.high));
  const first = (place) => Number(place.isOutside || place.key === chosen);
  const placed = here.toSorted((a, b) => first(b) - first(a)).map((place) => {
    const x = Math.min(Math.max((row.x(place.low) + row.x(place.high)) / 2, row.left + 8), row.right - 8);
    const width = textWidth(place.label, TEXT_SIZE);
    const textX = x + width + 16 < row.right ? x + 13 : x - width - 13;
    const lane = room.take(Math.min(x - 10, textX - 4), Math.max(x + 10, textX + width + 8));
    return { place, x, textX, lane: lane < most || first(place) ? lane : null };
  });
  const draw = (top) => placed.toReversed().map(({ place, x, textX, lane }) => {
    const track = row.subdivision.tracks.find((each) => each.name === place.track);
    const [railY, y] = [track ? row.y(track.id) : row.mainY, top + LANE * lane + LANE / 2];
    const style = ["last-known", place.isOutside ? "alarm" : place.isOld && "old", place.key === chosen && "chosen"];
    return svg("g", { class: style.filter(Boolean).join(" "), "data-place": place.key },
      svg("title", null, place.detail),
      symbol(place, x, railY),
      lane !== null && [symbol({ ...place, isOutside: false }, x, y), svg("text", { x: textX, y: y + 4 }, place.label)]);
  });
  return { draw, height: LANE * Math.max(0, ...placed.map(({ lane }) => (lane === null ? 0 : lane + 1))) };
}
