// The fixed plant of one row. `row` gives x(position), y(track id), and the left and right edges of what is in view.
import { svg } from "../lib/dom.js";
import { lanes, milepost, textWidth } from "./layout.js";

const METHODS = { yard_limits: "Yard limits", non_controlled: "Not controlled" };
const line = (x1, y1, x2, y2, style) => svg("line", { x1, y1, x2, y2, class: style });
const zone = (leg) => [Math.min(leg.points, leg.clearance), Math.max(leg.points, leg.clearance)];
const inZone = (leg, position) => zone(leg)[0] <= position && position <= zone(leg)[1];

/** A label, if there is room for it. It is kept inside the row. */
function label(row, room, x, y, text, style, size) {
  const half = textWidth(text, size, style === "place" ? 600 : 400) / 2 + 3;
  const centre = Math.min(Math.max(x, row.left + half), row.right - half);
  return room.take(centre - half, centre + half) === 0 && svg("text", { x: centre, y, class: style, "text-anchor": "middle" }, text);
}

/** The leg of a switch whose track ends in it, so that it curves into the other. */
function divergingLeg(row, each) {
  const ends = (leg) => row.tracks.get(leg.track).spans.some((span) => inZone(leg, span.low) || inZone(leg, span.high));
  return each.legs.length === 2 && each.kind !== "diamond" ? [...each.legs].reverse().find(ends) : undefined;
}

/** The line that a stretch of track follows, curving to the other track where it ends in a switch. */
export function course(row, track, low, high) {
  const corners = [];
  for (const each of row.subdivision.switches) {
    const leg = divergingLeg(row, each);
    if (leg?.track !== track) continue;
    const other = each.legs.find((one) => one !== leg);
    corners.push({ leg, other });
  }
  const y = (position) => {
    const corner = corners.find(({ leg }) => inZone(leg, position));
    if (!corner) return row.y(track);
    const share = (position - corner.leg.points) / (corner.leg.clearance - corner.leg.points);
    return row.y(corner.other.track) + share * (row.y(track) - row.y(corner.other.track));
  };
  const bends = corners.map(({ leg }) => leg.clearance).filter((position) => low < position && position < high);
  return [low, ...bends.sort((a, b) => a - b), high].map((position) => `${row.x(position)},${y(position)}`).join(" ");
}

export function tracks(row) {
  return row.subdivision.tracks.flatMap((track) =>
    track.stretches.filter((stretch) => row.sees(stretch.low, stretch.high)).map((stretch) => {
      const points = course(row, track.id, stretch.low, stretch.high);
      const style = `rail ${track.kind} ${stretch.method === "non_controlled" ? "loose" : ""}`;
      return svg("g", { "data-track": track.id }, svg("polyline", { points, class: style }), svg("polyline", { points, class: "target", fill: "none" }));
    }));
}

export function stations(row) {
  const room = lanes(1);
  const inView = row.subdivision.stations.filter((station) => row.sees(station.position, station.position));
  // Where names would collide, a station with a siding keeps its own.
  return inView.sort((a, b) => Number(!a.siding_id) - Number(!b.siding_id)).map((station) => {
    const [x, mp] = [row.x(station.position), milepost(row.subdivision, station.position).slice(3)];
    const name = label(row, room, x, 17, station.name.length < mp.length ? station.name.padEnd(mp.length) : station.name, "place", 12);
    return svg("g", { "data-point": station.name },
      svg("title", null, `${station.name}, MP ${mp}`),
      line(x, name ? 34 : row.mainY - 8, x, row.mainY, station.siding_id ? "guide" : "tick-mark"),
      svg("rect", { x: x - 8, y: 4, width: 16, height: 30, fill: "transparent" }),
      name,
      name && svg("text", { x: name.getAttribute("x"), y: 30, class: "minor", "text-anchor": "middle" }, mp));
  });
}

function switchLines(row, each) {
  const [first, second] = each.legs;
  const [x, y] = [row.x(first.points), row.y(first.track)];
  const diverging = divergingLeg(row, each);
  if (each.kind === "diamond") return [[x - 7, y + 12, x + 7, y - 12]];
  if (diverging) {
    const other = each.legs.find((leg) => leg !== diverging);
    return [[row.x(diverging.points), row.y(other.track), row.x(diverging.clearance), row.y(diverging.track)]];
  }
  if (second) return [[x, y, row.x(second.points === first.points ? second.clearance : second.points), row.y(second.track)]];
  const way = first.clearance > first.points ? 1 : -1;
  return [[x, y, x + 11 * way, y + 15], [x + 11 * way, y + 15, x + 24 * way, y + 15]];
}

/** Switches and crossings, with as many of their names as fit in the line of text under the tracks. */
export function fittings(row, thrown) {
  const room = lanes(1);
  const caption = (x, text) => label(row, room, x, row.captionY, text, "minor", 10.5);
  const inView = row.subdivision.switches.filter((each) => row.sees(...zone(each.legs[0])));
  const drawn = inView.sort((a, b) => Number(!a.junction) - Number(!b.junction)).map((each) => {
    const lines = switchLines(row, each);
    const [x, y] = each.kind === "diamond" ? [row.x(each.legs[0].points), row.y(each.legs[0].track)] : lines[0];
    return svg("g", { "data-point": each.name },
      svg("title", null, `${each.name}, ${each.kind.replace("_", "-")}, ${milepost(row.subdivision, each.legs[0].points)}`),
      lines.map((ends) => line(...ends, `rail ${thrown.has(each.name) ? "thrown" : ""}`)),
      svg("circle", { cx: x, cy: y, r: 3, class: `points ${each.kind === "dual_control" ? "power" : ""}` }),
      svg("circle", { cx: x, cy: y, r: 7, fill: "transparent" }),
      each.junction ? caption(x, `to ${each.junction}`) : row.zoom >= 1.5 && caption(x, each.name));
  });
  const crossings = row.subdivision.crossings.filter((each) => row.sees(each.position, each.position)).map((each) => {
    const x = row.x(each.position);
    return svg("g", null,
      svg("title", null, `${each.name} crossing, ${milepost(row.subdivision, each.position)}`),
      [-2, 2].map((side) => line(x + side, row.mainY - 9, x + side, row.mainY + 9, "tick-mark")),
      svg("rect", { x: x - 4, y: row.mainY - 14, width: 8, height: 8, fill: "transparent" }),
      caption(x, each.name));
  });
  return [crossings, drawn];
}

/** The method of operation along the first main track. */
export function methods(row) {
  const main = row.subdivision.tracks.find((track) => row.y(track.id) === row.mainY);
  const runs = [];
  for (const stretch of main?.stretches ?? []) {
    if (runs.at(-1)?.method === stretch.method) runs.at(-1).high = stretch.high;
    else runs.push({ ...stretch });
  }
  return runs.filter((run) => row.sees(run.low, run.high)).map((run) => {
    const [left, right] = [Math.max(row.x(run.low), row.left), Math.min(row.x(run.high), row.right)];
    const [text, y] = [METHODS[run.method] ?? run.method, row.captionY + 13];
    const fits = textWidth(text, 10.5, 400) + 10 < right - left;
    return svg("g", null,
      svg("title", null, text),
      line(row.x(run.low), y - 6, row.x(run.low), y + 4, "tick-mark"),
      line(fits ? left + textWidth(text, 10.5, 400) + 10 : left, y, right, y, "guide"),
      fits && svg("text", { x: left + 5, y: y + 3, class: "minor" }, text));
  });
}
