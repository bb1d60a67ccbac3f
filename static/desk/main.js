import { post } from "../lib/api.js";
import { button, byId, callout, h, isShown, put } from "../lib/dom.js";
import { alwaysPressable } from "../lib/emergencies.js";
import { ask, attempt } from "../lib/forms.js";
import { pickPoint, startCompose } from "./compose.js";
import { callEmergency } from "./features/emergencies.js";
import { startKeys } from "./keys.js";
import { startLine } from "./line.js";
import { open, startLists } from "./lists.js";
import { showMenu } from "./menu.js";
import { startQueue } from "./queue.js";
import { startReadOut } from "./readout.js";
import { startSoundCheck } from "./sound-check.js";
import { startStatus } from "./status.js";
import { onChange, start, store } from "./store.js";

const deskPath = `desks/${encodeURIComponent(store.deskName)}`;
let drawn;

/** Only whoever has the desk gets the compose box. Everyone else watches. */
function drawOwnership() {
  if (!store.board) return;
  const { dispatcher, dispatcher_name: name } = store.board.desk;
  const transfer = store.board.attention.find(({ subject }) => subject.startsWith("transfer:"));
  if (drawn === `${dispatcher} ${transfer?.key}`) return;
  const changedHands = !drawn?.startsWith(`${dispatcher} `);
  drawn = `${dispatcher} ${transfer?.key}`;
  for (const each of document.querySelectorAll("[data-needs-desk]")) each.hidden = !store.hasDesk;
  byId("watching").hidden = store.hasDesk;
  put(byId("watching"), dispatcher
    ? [callout("info", `${name} has this desk.`, "You are watching it live and cannot change anything."),
      transfer && callout("caution", `${transfer.title}.`, `${transfer.text} `, h("a", { href: `/transfers/${transfer.subject.split(":")[1]}/` }, "Open the transfer"))]
    : [callout("caution", "Nobody has this desk.", "Everything in effect stays in effect."),
      store.isDispatcher && button("Take the desk", () => attempt(() => post(`${deskPath}/take/`)), "primary")]);
  if (changedHands && store.hasDesk && (document.activeElement === document.body || !isShown(document.activeElement))) byId("typed").focus();
}

alwaysPressable(byId("emergency"), callEmergency);
byId("more").addEventListener("click", showMenu);
byId("leave").addEventListener("click", () =>
  ask({
    title: `Leave the ${store.deskName} desk?`,
    intro: "Everything in effect stays in effect, and nobody can issue here until the desk is taken.",
    confirm: "Leave the desk",
    submit: () => post(`${deskPath}/leave/`),
  }));
onChange(drawOwnership);
startStatus();
startSoundCheck();
startKeys(startLine({ onPoint: pickPoint, onMark: open }));
startLists();
startQueue();
startCompose();
startReadOut();
start();
