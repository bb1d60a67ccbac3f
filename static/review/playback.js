// The desk's diagram at a past moment. What is on screen is always in the address, so it can be sent to someone.
import { Diagram } from "../diagram/view.js";
import { get, localTime } from "../lib/api.js";
import { byId, h, put } from "../lib/dom.js";
import { attempt, explain } from "../lib/forms.js";
import { accounts, events, inForce, onPaper } from "./accounts.js";
import { dayAround, local } from "./clock.js";
import { exportBundle } from "./forms.js";

const form = byId("question").elements;
const scrubber = byId("scrubber");
const plants = new Map();
const diagram = new Diagram(byId("diagram"), byId("overview"), {
  onPoint: (point) => show({ point, key: "" }),
  onMark: (key) => show({ point: "", key }),
});
let asked = { subdivision: form.subdivision.value, at: "", sequence: "", point: "", key: "" };
let view = null;
let day = null;
let queue = Promise.resolve();

async function plantOf(name) {
  if (!plants.has(name)) {
    const { desk } = [...form.subdivision.options].find((option) => option.value === name).dataset;
    for (const plant of (await get("desk/diagram/", { desk })).subdivisions) plants.set(plant.name, plant);
  }
  return plants.get(name);
}

/** Changes take turns, and one given as a function is worked out when its turn comes, so quick steps all count. */
function show(change) {
  queue = queue.then(async () => {
    try {
      const changed = await (typeof change === "function" ? change() : change);
      if (!changed) return;
      const wanted = { ...asked, ...changed };
      const answer = await get("playback/", wanted);
      const plant = await plantOf(answer.subdivision);
      [view, asked] = [answer, { ...wanted, at: wanted.sequence ? "" : answer.at }];
      draw(plant, changed);
      fail(null);
    } catch (problem) {
      fail(problem);
    }
  }).catch(reportError);
}

/** The last picture is hidden, or it could be taken for the answer to the question that failed. */
function fail(problem) {
  byId("trouble").hidden = !problem;
  put(byId("trouble"), problem && explain(problem));
  document.querySelector("main").classList.toggle("failed", Boolean(problem));
}

function draw(plant, changed) {
  const then = local(view.at, view.time_zone);
  history.replaceState(null, "", `?${new URLSearchParams(Object.entries(asked).filter(([, value]) => value))}`);
  Object.assign(diagram, { marks: view.in_force.map((use) => use.mark), chosen: view.accounts[0]?.use.mark.key ?? null });
  if (diagram.layout?.subdivision === plant) diagram.draw();
  else {
    diagram.show(plant);
    put(byId("places"), plant.stations.map(({ name }) => h("option", { value: name })));
  }
  const spans = changed.point ? [view.point] : changed.key ? view.accounts.flatMap(({ use }) => use.mark.spans) : [];
  if (spans.length) diagram.reveal(Math.min(...spans.map((span) => span.low)), Math.max(...spans.map((span) => span.high)));

  const filled = { subdivision: view.subdivision, point: asked.point, day: then.day, time: then.time };
  for (const [name, value] of Object.entries(filled)) if (form[name] !== document.activeElement || !form[name].value) form[name].value = value;
  byId("moment").textContent = then.whole;
  byId("dispatcher").textContent = view.dispatcher ? `${view.dispatcher} had the desk` : "Nobody had the desk";
  for (const step of ["previous", "next"]) byId(step).setAttribute("aria-disabled", String(!view[step]));
  drawScrubber(then);

  const narrowed = Boolean(view.point) || view.accounts.length > 0;
  byId("asked").textContent = view.point ? `At ${view.point.name}` : narrowed ? view.accounts[0].use.title : `In force on ${view.subdivision}`;
  byId("everything").hidden = !narrowed;
  put(byId("accounts"), onPaper(view), narrowed ? accounts(view) : inForce(view, ({ key }) => choose({ point: "", key })));
  put(byId("events"), events(view, (sequence) => choose({ sequence, at: "" })));
}

/** The button that was pressed is about to be redrawn, so focus goes to the diagram. */
function choose(change) {
  byId("diagram").focus({ preventScroll: true });
  show(change);
}

function drawScrubber(then) {
  if (day?.day !== then.day || day.timeZone !== view.time_zone) {
    day = dayAround(view.at, view.time_zone);
    scrubber.max = day.minutes - 1;
    const marks = Array.from({ length: 9 }, (_, index) => local(day.first + (index * day.minutes * 60000) / 8, view.time_zone).time);
    put(byId("hours"), marks.map((time) => h("span", null, time)));
  }
  if (scrubbedTo === null) scrubber.value = Math.floor((Date.parse(view.at) - day.first) / 60000);
  scrubber.setAttribute("aria-valuetext", then.time);
}

// Dragging asks for many moments. Only the last one waiting is read.
let scrubbedTo = null;
scrubber.addEventListener("input", () => {
  if (!day) return;
  scrubbedTo = day.first + scrubber.value * 60000 + 59000;
  show(() => {
    const at = scrubbedTo && new Date(scrubbedTo).toISOString();
    scrubbedTo = null;
    return at && { at, sequence: "" };
  });
});

byId("question").addEventListener("submit", (event) => {
  event.preventDefault();
  const [subdivision, point, time, date] = ["subdivision", "point", "time", "day"].map((name) => form[name].value.trim());
  // A time as written covers its whole minute.
  show(async () => ({ subdivision, point, key: "", sequence: "", at: new Date(Date.parse(await localTime(subdivision, time, date)) + 59000).toISOString() }));
});

const step = (way) => show(() => view?.[way] && { sequence: view[way], at: "" });
const KEYS = {
  ",": () => step("previous"),
  ".": () => step("next"),
  "+": () => diagram.zoom(1.4),
  "-": () => diagram.zoom(1 / 1.4),
  ArrowLeft: () => diagram.pan(-250),
  ArrowRight: () => diagram.pan(250),
};
document.addEventListener("keydown", (event) => {
  const typing = event.target.closest("dialog, #question") || (event.target === scrubber && event.key.startsWith("Arrow"));
  if (!view || typing || event.ctrlKey || event.metaKey || event.altKey || !KEYS[event.key]) return;
  event.preventDefault();
  KEYS[event.key]();
});
for (const [id, key] of Object.entries({ previous: ",", next: ".", "zoom-in": "+", "zoom-out": "-" })) byId(id).addEventListener("click", () => view && KEYS[key]());
byId("everything").addEventListener("click", () => choose({ point: "", key: "" }));
byId("bundle").addEventListener("click", async () => {
  const bundle = await attempt(() => exportBundle({ subdivision: asked.subdivision, point: asked.point, day: day?.day }));
  if (bundle) location.assign("/review/bundles/");
});

const inAddress = new URLSearchParams(location.search);
show(Object.fromEntries(Object.keys(asked).filter((name) => inAddress.has(name)).map((name) => [name, inAddress.get(name)])));
