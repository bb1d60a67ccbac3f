// The desk's diagram at a past moment. What is on screen is always in the address, so it can be sent to someone.
import { diagramControls } from "../diagram/controls.js";
import { Diagram } from "../diagram/view.js";
import { get, localTime } from "../lib/api.js";
import { byId, h, put } from "../lib/dom.js";
import { attempt, explain } from "../lib/forms.js";
import { useKeys } from "../lib/keys.js";
import { accounts, events, inForce, onPaper } from "./accounts.js";
import { local } from "./clock.js";
import { exportBundle } from "./forms.js";
import { drawScrubber, onScrub } from "./scrubber.js";

const form = byId("question").elements;
const plants = new Map();
const diagram = new Diagram(byId("diagram"), byId("overview"), {
  onPoint: (point) => show({ point, key: "" }),
  onMark: (key) => show({ point: "", key }),
});
let asked = { subdivision: form.subdivision.value, at: "", sequence: "", point: "", key: "" };
let view = null;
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
  drawScrubber(view);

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

onScrub((take) => show(() => {
  const at = take();
  return at && { at, sequence: "" };
}));

byId("question").addEventListener("submit", (event) => {
  event.preventDefault();
  const [subdivision, point, time, date] = ["subdivision", "point", "time", "day"].map((name) => form[name].value.trim());
  // A time as written covers its whole minute.
  show(async () => ({ subdivision, point, key: "", sequence: "", at: new Date(Date.parse(await localTime(subdivision, time, date)) + 59000).toISOString() }));
});

const step = (way) => show(() => view?.[way] && { sequence: view[way], at: "" });
for (const way of ["previous", "next"]) byId(way).addEventListener("click", () => step(way));
byId("keys").addEventListener("click", useKeys({
  Time: [[",", "Previous event (comma)", () => step("previous")], [".", "Next event (period)", () => step("next")]],
  Place: [["/", "Ask about a place", () => form.point.focus()], ...diagramControls(diagram)],
}));
byId("everything").addEventListener("click", () => choose({ point: "", key: "" }));
byId("bundle").addEventListener("click", async () => {
  const bundle = await attempt(() => exportBundle({ subdivision: asked.subdivision, point: asked.point, day: view && local(view.at, view.time_zone).day }));
  if (bundle) location.assign("/review/bundles/");
});

const inAddress = new URLSearchParams(location.search);
show(Object.fromEntries(Object.keys(asked).filter((name) => inAddress.has(name)).map((name) => [name, inAddress.get(name)])));
