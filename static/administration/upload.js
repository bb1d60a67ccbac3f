// One upload's page: its progress while the worker has it, then the diagram of what it would make.
import { diagramControls } from "../diagram/controls.js";
import { Diagram } from "../diagram/view.js";
import { get, post } from "../lib/api.js";
import { byId, callout, h, put } from "../lib/dom.js";
import { attempt, explain } from "../lib/forms.js";
import { useKeys } from "../lib/keys.js";
import { inventoryOptions, progress } from "./sending.js";

const { id, state, working } = byId("upload").dataset;
const POLL_MS = 400;
const PATIENCE_MS = 10000;

async function follow(since) {
  try {
    const upload = await get(`uploads/${id}/`);
    if (upload.state !== state) return location.reload();
    const isStuck = !upload.doing && Date.now() - since > PATIENCE_MS;
    put(byId("progress"), progress(upload.doing || "Waiting to start", upload.percent),
      isStuck && callout("caution", "Still waiting.", "The background worker is busy with another upload, or is not running. You can leave this page and come back."));
  } catch (problem) {
    put(byId("progress"), explain(problem));
    if (problem.status === 404) return;
  }
  setTimeout(follow, POLL_MS, since);
}

function draw(subdivisions) {
  const diagram = new Diagram(byId("diagram"), byId("overview"), { onHover: (text) => put(byId("pointer"), text) });
  const tabs = subdivisions.map((each) => h("button", { type: "button", onclick: () => show(each) }, each.name));
  function show(subdivision) {
    tabs.forEach((tab, index) => tab.setAttribute("aria-pressed", subdivisions[index] === subdivision));
    diagram.marks = subdivision.marks;
    diagram.laneNames = subdivision.marks.length ? ["Added", "Changed"] : ["", ""];
    diagram.show(subdivision);
    for (const { low, high } of subdivision.marks[0]?.spans.slice(0, 1) ?? []) diagram.reveal(low, high);
  }
  put(byId("subdivisions"), tabs);
  show(subdivisions[0]);
  useKeys({ Diagram: diagramControls(diagram) });
}

byId("discard")?.addEventListener("click", async () => (await attempt(() => post(`uploads/${id}/discard/`))) && location.assign("../../"));
byId("options")?.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (await attempt(() => post(`uploads/${id}/check/`, inventoryOptions(event.target)))) location.reload();
});
if (working !== undefined) follow(Date.now());
if (byId("plant")) draw(JSON.parse(byId("plant").textContent));
