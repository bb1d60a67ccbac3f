// The whole subdivision in one strip, with a frame round the part that is on screen.
import { put, svg } from "../lib/dom.js";
import { clamp, lanes, textWidth } from "./layout.js";

/** `shown` is the left and right of that part, in the layout's own units. */
export function drawOverview(overview, { layout, marks, places = [], width, shown }) {
  const { subdivision } = layout;
  const across = (x) => 10 + (x / layout.width) * (width - 20);
  const room = lanes(1);
  const names = [subdivision.stations[0], subdivision.stations.at(-1), ...subdivision.stations].filter(Boolean).map((station) => {
    const half = textWidth(station.name, 10.5, 400) / 2;
    const x = clamp(across(layout.x(station.position)), half + 8, width - half - 8);
    return room.take(x - half - 16, x + half + 16) === 0 && svg("text", { x, y: 12, class: "minor", "text-anchor": "middle" }, station.name);
  });
  const strips = marks.flatMap((mark) => mark.spans.filter((span) => span.subdivision === subdivision.id).map((span) => {
    const [left, right] = [span.low, span.high].map((position) => across(layout.x(position)));
    return svg("rect", { x: left, y: mark.lane === "restriction" ? 23 : 16, width: Math.max(3, right - left), height: mark.lane === "restriction" ? 3 : 5, class: `strip ${mark.tone}` });
  }));
  const outside = places.filter((place) => place.isOutside && place.subdivision === subdivision.id).map((place) =>
    svg("circle", { cx: across(layout.x(place.low)), cy: 18.5, r: 6, class: "strip alarm" }));
  const [left, right] = shown.map((x) => clamp(across(x), 1, width - 1));
  overview.setAttribute("viewBox", `0 0 ${width} 29`);
  put(overview, svg("rect", { x: left, y: 1.5, width: right - left, height: 26, rx: 4, class: "window" }),
    svg("line", { x1: 10, x2: width - 10, y1: 18.5, y2: 18.5, class: "tick-mark" }), names, strips, outside);
}
