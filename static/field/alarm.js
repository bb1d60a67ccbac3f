// An emergency that this user has not acknowledged takes the whole screen, over any form, and sounds until it is answered.
import { button, callout, h, put } from "../lib/dom.js";
import { explain, showSheet } from "../lib/forms.js";
import { soundIfDue, soundWhile } from "../lib/sound.js";
import { send } from "./net.js";
import { liveEmergencies, standing } from "./screens/emergency.js";
import { onChange, state } from "./state.js";
import { fingerLifted } from "./touch.js";

// A press that was meant for what was on the screen before must not acknowledge it unread.
const DEAF_MS = 1200;
const GAIN = 0.6;
const seen = new Set();
let shown = null; // {dialog, ids}

/** The server says which needs are emergencies. A supervisor has none, and is sent an escalation of each. */
function unanswered() {
  const { notices = [], need_to_know: needs = [] } = state.copy ?? {};
  const grave = needs.filter((need) => need.danger === "emergency").map((need) => need.notice);
  const live = liveEmergencies().map(({ id }) => `hazard:${id}`);
  return notices.filter((each) => !seen.has(each.id) && (grave.includes(each.id) || (each.kind === "escalation" && live.includes(each.subject))));
}

function show(notices) {
  const error = h("div", { role: "alert" });
  async function acknowledge() {
    try {
      for (const { id } of notices) await send(`notices/${id}/acknowledge/`);
      dialog.close();
    } catch (problem) {
      put(error, explain(problem));
    }
  }
  const buttons = [button("Acknowledge", acknowledge, "primary"), button("I will answer by radio", () => dialog.close(), "")];
  const dialog = h("dialog", { class: "takeover", role: "alertdialog", "aria-label": "Emergency alarm" },
    h("div", null,
      h("h2", { tabindex: -1, autofocus: true }, "Emergency"),
      notices.map((each) => h("p", { class: "lead" }, each.text.replace(/^Emergency\. /, ""))),
      h("footer", null, error, h("div", { class: "stack" }, buttons))));
  const mine = { dialog, ids: notices.map(({ id }) => id) };
  dialog.addEventListener("close", () => {
    dialog.remove();
    if (shown !== mine) return;
    for (const id of mine.ids) seen.add(id);
    shown = null;
  });
  for (const each of buttons) each.disabled = true;
  setTimeout(() => {
    for (const each of buttons) each.disabled = false;
  }, DEAF_MS);
  document.body.append(dialog);
  dialog.showModal();
  return mine;
}

async function update() {
  await fingerLifted();
  const notices = unanswered();
  if (String(notices.map(({ id }) => id)) === String(shown?.ids ?? [])) return;
  const before = shown;
  shown = null;
  before?.dialog.close();
  if (notices.length) shown = show(notices);
  soundIfDue();
}

/** Over a half-filled form, which is kept. */
function showOverForm() {
  if (!document.querySelector("dialog[open]")) return;
  const node = h("div", { class: "stack" });
  let drawn;
  function draw() {
    const print = JSON.stringify([state.calls, liveEmergencies(), state.signedOut]);
    if (print !== drawn) put(node, standing(), callout("info", "", "Your other form is kept underneath."));
    drawn = print;
  }
  draw();
  showSheet("Your emergency call", node);
  onChange(() => node.isConnected && draw());
}

export function startAlarm() {
  onChange(update);
  document.addEventListener("called", showOverForm);
  soundWhile(() => shown !== null, GAIN);
  setInterval(() => shown && navigator.userActivation?.hasBeenActive && navigator.vibrate?.([600, 200, 600, 200, 600]), 2500);
}
