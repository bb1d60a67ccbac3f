// The diagram on the desk: its subdivision tabs, zoom and jump box.
import { diagramControls } from "../diagram/controls.js";
import { locate } from "../diagram/layout.js";
import { Diagram } from "../diagram/view.js";
import { byId, h, put, reconcile, toast } from "../lib/dom.js";
import { lastKnownPlaces } from "./last-known.js";
import { changed, onChange, store } from "./store.js";

const squeezed = (text) => text.replace(/\s+/g, "").toLowerCase();
let drafted = [];
let diagram;

function showSubdivision(subdivision) {
  store.subdivision = subdivision;
  changed();
}

/** Bring marks' track into view, on another subdivision if none of it is on this one and `follow` is set. */
export function reveal(spans, follow = true) {
  if (!spans.length) return;
  const elsewhere = store.subdivisions.find((each) => each.id === spans[0].subdivision);
  if (follow && elsewhere && !spans.some((span) => span.subdivision === store.subdivision.id)) showSubdivision(elsewhere);
  const here = spans.filter((span) => span.subdivision === store.subdivision.id);
  if (here.length) diagram.reveal(Math.min(...here.map((span) => span.low)), Math.max(...here.map((span) => span.high)));
}

export function showDraft(marks) {
  const moved = JSON.stringify(marks.map((mark) => mark.spans)) !== JSON.stringify(drafted.map((mark) => mark.spans));
  drafted = marks;
  draw();
  // The subdivision on screen is what an unqualified milepost is read on, so typing never changes it.
  if (moved) reveal(marks[0]?.spans ?? [], false);
}

export function choose(key) {
  diagram.chosen = key;
  diagram.draw();
  reveal(store.board.marks.find((mark) => mark.key === key)?.spans ?? diagram.places.filter((place) => place.key === key));
}

const places = (subdivision) => [
  ...subdivision.stations,
  ...subdivision.crossings,
  ...subdivision.switches.map((each) => ({ name: each.name, position: each.legs[0].points })),
];

function jump(text) {
  const wanted = squeezed(text);
  const order = [store.subdivision, ...store.subdivisions];
  const finders = [
    (each) => places(each).find((place) => squeezed(place.name) === wanted)?.position,
    (each) => locate(each, text),
    (each) => places(each).find((place) => squeezed(place.name).startsWith(wanted))?.position,
  ];
  for (const find of finders) {
    const subdivision = order.find((each) => find(each) !== undefined);
    if (subdivision) return reveal([{ subdivision: subdivision.id, low: find(subdivision), high: find(subdivision) }]);
  }
  toast(`There is no place named "${text}" on this desk.`, "caution");
}

function draw() {
  if (!store.board) return;
  diagram.marks = [...store.board.marks, ...drafted];
  diagram.places = lastKnownPlaces();
  if (diagram.layout?.subdivision === store.subdivision) diagram.draw();
  else {
    diagram.show(store.subdivision);
    put(byId("places"), [...new Set(store.subdivisions.flatMap(places).map((place) => place.name))].map((value) => h("option", { value })));
  }
  const tabs = store.subdivisions.map(({ id, name }) => ({
    key: String(id),
    name,
    current: id === store.subdivision.id,
    count: store.board.marks.filter((mark) => mark.lane === "hold" && mark.spans.some((span) => span.subdivision === id)).length,
  }));
  reconcile(byId("subdivisions"), tabs, (tab) =>
    h("button", { type: "button", "aria-pressed": String(tab.current), onclick: () => showSubdivision(store.subdivisions.find((each) => each.name === tab.name)) },
      tab.name, h("span", { class: "count" }, tab.count)));
}

export function nextSubdivision() {
  showSubdivision(store.subdivisions[(store.subdivisions.indexOf(store.subdivision) + 1) % store.subdivisions.length]);
}

/** Returns the keys that pan and zoom it. */
export function startLine({ onPoint, onMark }) {
  diagram = new Diagram(byId("diagram"), byId("overview"), { onPoint, onMark, onHover: (text) => (byId("pointer").textContent = text) });
  byId("jump").form.addEventListener("submit", (event) => {
    event.preventDefault();
    if (byId("jump").value.trim()) jump(byId("jump").value);
    byId("jump").select();
  });
  onChange(draw);
  return diagramControls(diagram);
}
