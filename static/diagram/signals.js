// Signals, track circuits and roadway elements. No aspect is known here: a filled head only says that it is to be held.
import { svg } from "../lib/dom.js";
import { milepost } from "./layout.js";

const ASIDE = 7;
const LENGTH = 11;

/** A signal lies beside its track, to the right of the trains that it governs, with its head the way that they go. */
const wayOf = (row, signal) => (signal?.direction === row.subdivision.decreasing ? -1 : 1);

function drawSignal(row, signal, mark) {
  const way = wayOf(row, signal);
  // It ends at its milepost, and so stays clear of a switch just beyond.
  const [x, y] = [row.x(signal.position) - LENGTH * way, row.y(signal.track_id) + ASIDE * way];
  const [style, radius] = mark ? ["signal held", 3.6] : ["signal", 2.5];
  const facts = `Signal ${signal.name}, ${signal.direction}ward, ${milepost(row.subdivision, signal.position)}`;
  return svg("g", { "data-signal": signal.name, "data-mark": mark?.key },
    svg("title", null, mark ? `${facts}. To be held at its most restrictive aspect.` : facts),
    svg("path", { d: `M${x} ${y - 2.5}v5m0 -2.5h${4 * way}`, class: style }),
    svg("circle", { cx: x + (4 + radius) * way, cy: y, r: radius, class: style }));
}

function drawElement(row, element) {
  const signal = row.subdivision.signals.find((each) => each.id === element.signal_id);
  const [way, x] = [wayOf(row, signal), row.x(element.position)];
  // It stands a few feet short of its signal, which at this scale would hide it.
  const centre = signal && Math.abs(row.x(signal.position) - x) < LENGTH + 4 ? row.x(signal.position) - (LENGTH + 4) * way : x;
  return svg("g", null,
    svg("title", null, `${element.name}, ${element.kind.replace("_", " ")}, ${milepost(row.subdivision, element.position)}`),
    svg("rect", { x: centre - 2.5, y: row.y(element.track_id) + ASIDE * way - 1.5, width: 5, height: 3, class: "element" }));
}

/** A gap in the rail at each end. It is part of the track, and a click on it picks a milepost as ever. */
function drawCircuit(row, circuit) {
  const [left, right, y] = [row.x(circuit.low), row.x(circuit.high), row.y(circuit.track_id)];
  const ends = [circuit.low, circuit.high].map((position) => milepost(row.subdivision, position));
  return svg("g", { "data-track": circuit.track_id },
    svg("title", null, `Track circuit ${circuit.name}, ${ends.join(" to ")}`),
    svg("rect", { x: left, y: y - 3, width: right - left, height: 6, fill: "transparent" }),
    svg("path", { d: `M${left} ${y - 2}v4M${right} ${y - 2}v4`, class: "joint" }));
}

export const circuits = (row) =>
  (row.subdivision.track_circuits ?? []).filter((each) => row.sees(each.low, each.high)).map((each) => drawCircuit(row, each));

export function signaling(row, marks) {
  const { id, signals = [], roadway_elements: elements = [] } = row.subdivision;
  const here = marks.filter((mark) => mark.spans.some((span) => span.subdivision === id));
  const held = new Map(here.flatMap((mark) => (mark.signals ?? []).map((name) => [name, mark])));
  const inView = (each) => row.sees(each.position, each.position);
  return [elements.filter(inView).map((each) => drawElement(row, each)), signals.filter(inView).map((each) => drawSignal(row, each, held.get(each.name)))];
}
