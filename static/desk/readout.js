// The panel in which an authority is read out, line by line, and again for the repeat.
import { post } from "../lib/api.js";
import { button, byId, callout, h, put, toast } from "../lib/dom.js";
import { attempt, explain, sendingForm } from "../lib/forms.js";
import { choose } from "./line.js";
import { stepOf } from "./readout-steps.js";
import { onChange, refresh, store } from "./store.js";

const STAGES = { receiver: "Receiver", read: "Read", repeat: "Repeat", ok: "OK", acknowledge: "Acknowledge" };
const panel = byId("readout");
let current = null;

/** Resolves to true when the authority is in effect, and to false if the read-out is put aside or it is cancelled. */
export function readOut(id, step = "") {
  close(false);
  return new Promise((resolve) => {
    const mine = (current = { id, step, resolve, index: 0, repeating: false, heard: [], drawn: "", awaited: true });
    // One that was just issued is not on the board yet. It is drawn by the first read that has it.
    refresh().then(() => ((mine.awaited = false), draw()));
    draw();
  });
}

function close(inEffect) {
  if (!current) return;
  const hadFocus = panel.contains(document.activeElement);
  current.resolve(inEffect);
  current = null;
  panel.hidden = true;
  byId("compose").inert = byId("live").inert = false;
  if (hadFocus) byId("typed").focus();
}

const act = (action, body) => post(`authorities/${current.id}/${action}/`, body).then(refresh);
const putAside = () => close(false);

function go(changes) {
  Object.assign(current, changes);
  draw();
}

/** Anything that has come up for this holder since the authority was written. */
function drawNotices(authority) {
  const open = store.board.records.notices.filter((notice) => notice.holder === authority.holder && notice.kind !== "half_issued");
  const print = open.map((notice) => notice.id).join();
  const place = byId("readout-notices");
  if (place.print === print) return;
  put(Object.assign(place, { print }), open.map((notice) => callout("caution", "Also tell them:", notice.text, " ",
    button("Acknowledged", () => attempt(() => post(`notices/${notice.id}/acknowledge/`))))));
}

function draw() {
  if (!current) return;
  const authority = store.record("authorities", current.id);
  if (!authority && current.awaited) return;
  if (!authority || authority.state === "in_effect") {
    toast(authority ? `${authority.title} is in effect.` : "That authority has ended.", authority ? "effect" : "caution");
    return close(Boolean(authority));
  }
  // Drawn again only when the step changes, so a live update never wipes what is being typed.
  const step = [authority.state, Boolean(authority.receiver), authority.repeated_at, authority.handed_over_at, current.index, current.repeating, current.byRadio].join();
  const before = current.drawn;
  current.drawn = step;
  if (step !== before) drawStep(authority, stepOf(authority, { ...current, act, go, putAside }));
  drawNotices(authority);
  if (!before) choose(`authority:${authority.id}`);
}

/** The whole authority, so that the dispatcher sees where the reading has got to and what is still to come. */
function outline(authority, place) {
  const progress = (index) => (index === place ? "here" : index < place ? "quiet" : "");
  return h("ol", { class: "outline", tabindex: 0, "aria-label": "The whole authority" }, authority.lines.map((line, index) =>
    h("li", { class: progress(index) }, h("span", { class: "quiet" }, line.box || ""), line.text)));
}

function drawStep(authority, { stage, content, next: [label, action], others }) {
  const forward = h("button", { class: "primary" }, `${label} `, h("kbd", null, "Enter"));
  const place = ["read", "repeat"].includes(stage) ? current.index : -1;
  const stages = Object.entries(STAGES).map(([key, name]) =>
    h("li", { "aria-current": key === stage && "step" }, name, key === stage && place >= 0 && ` ${place + 1}/${authority.lines.length}`));
  put(panel,
    h("div", { class: "bar" }, h("h2", null, `${current.step}${authority.title} to ${authority.holder_name}`), h("span", { class: "spacer" }), h("ol", { class: "stages" }, stages)),
    // A refusal may move the reading back a step, so its place is looked up afterwards.
    sendingForm(null, action, (problem) => put(byId("readout-error"), explain(problem)),
      outline(authority, place),
      h("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": "What to say" },
        h("div", { id: "readout-error", role: "alert" }), content, h("div", { id: "readout-notices" })),
      h("footer", null, forward, others, h("span", { class: "spacer" }),
        !authority.ok && button("Cancel it", () => attempt(() => act("cancel")), ""),
        button(["Put aside ", h("kbd", null, "Esc")], putAside, ""))));
  panel.hidden = false;
  byId("compose").inert = byId("live").inert = true;
  panel.querySelector(".here")?.scrollIntoView({ block: "nearest" });
  ([...panel.querySelectorAll("input")].find((input) => !input.value) ?? forward).focus();
}

export function startReadOut() {
  onChange(draw);
  panel.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    event.stopPropagation();
    putAside();
  });
}
