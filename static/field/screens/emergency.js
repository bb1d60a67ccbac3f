// How each emergency stands: whether this phone's call has gone, who has heard it, and whom to ring.
import { drawParts } from "../../lib/checklist.js";
import { callout, h } from "../../lib/dom.js";
import { alarmed } from "../../lib/emergencies.js";
import { ask } from "../../lib/forms.js";
import { dropCall, isCallOnlyInMemory, unsentCalls } from "../calls.js";
import { correct } from "../forms/emergencies.js";
import { action, actions, card, empty, lastSync, lead } from "../parts.js";
import { clock, state } from "../state.js";

const NOT_SENT = "has NOT been sent. Use the radio.";

const dial = ({ who, phone, why }) => (phone
  ? h("a", { class: "choice", href: `tel:${phone.replace(/\s*(x|ext).*/i, "").replace(/[^\d+]/g, "")}` }, h("strong", null, `${who} ${phone}`), h("span", { class: "quiet" }, why))
  : h("p", null, h("strong", null, `${who}. `), why));

function waitsFor(item) {
  if (item.refused) return callout("alarm", "Refused.", item.refused);
  const until = state.signedOut ? "once you sign in again" : "as soon as there is a signal";
  return h("p", null, `Nobody has been alarmed and nothing is protected. It will be sent ${until}, while this app is open.`, isCallOnlyInMemory(item) && " It is lost if the app is closed.");
}

function unsent(item) {
  const discard = () => ask({ title: `Discard "${item.label}"?`, intro: "Do this only once the dispatcher has it by radio.", confirm: "Discard", submit: () => dropCall(item) });
  return card({ title: item.label, tone: "alarm", status: "NOT SENT" },
    lead(`This ${NOT_SENT}`), waitsFor(item),
    dial({ who: "Emergency services", phone: "911", why: "A phone call may get through where this does not." }),
    actions(item.refused && action("Correct it", () => correct(item), "primary"), action("Discard", discard)));
}

const raised = (emergency) => card({ title: "The alarm is raised", tone: "alarm", status: clock(emergency.reported_at) },
  h("p", null, h("strong", null, emergency.text)),
  drawParts([alarmed(emergency)]),
  h("div", { class: "part" }, h("p", { class: "heading" }, "Ring")), emergency.ring.map(dial));

/** The answer to a call stands in until a later copy is fetched. One stored by an earlier version of the app has none. */
export function liveEmergencies() {
  const kept = state.copy?.emergencies ?? [];
  const isNewer = ({ answer }) => !state.syncedAt || new Date(state.syncedAt) <= new Date(answer.reported_at);
  return [...state.calls.filter((item) => item.answer && isNewer(item) && !kept.some(({ id }) => id === item.answer.id)).map((item) => item.answer), ...kept];
}

export const standing = () => [...unsentCalls().map(unsent), ...liveEmergencies().map(raised)];

function render() {
  const cards = standing();
  return [state.copy && lastSync(), cards.length ? cards : empty("No emergency that concerns you is in force.")];
}

async function banner() {
  const [waiting, live] = [unsentCalls(), liveEmergencies()];
  const laps = (state.copy?.need_to_know ?? []).some((need) => need.kind === "lap");
  return [
    waiting.length > 0 && { tone: "alarm", text: `Your emergency call ${NOT_SENT}` },
    live.length > 0 && { tone: "alarm", text: live.length > 1 ? `${live.length} emergencies are in force.` : `${live[0].text.split(/[.:] /).slice(0, 2).join(". ")}.` },
    laps && { tone: "alarm", text: "Emergency. Your limits lap another's. Stop.", path: "authority" },
  ];
}

export default { path: "emergency", title: "Emergency", render, banner };
