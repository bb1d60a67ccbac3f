import { callout, h } from "../../lib/dom.js";
import { ask } from "../../lib/forms.js";
import { reportCrossing, reportDefect, reportEquipment, reportSignal, reportSwitch } from "../forms/reports.js";
import { action, actions, card, choice, section } from "../parts.js";
import { discard, isOnlyInMemory } from "../queue.js";
import { clock, state, whyNotLive } from "../state.js";

const queued = (item) => card({ title: item.label, tone: item.refused ? "alarm" : "caution", status: item.refused ? "Refused" : "Not sent yet" },
  h("p", { class: "quiet" }, `Written at ${clock(item.at)}.`),
  item.refused && callout("alarm", "", item.refused),
  isOnlyInMemory(item) && callout("alarm", "Not saved.", "It is lost if the app is closed. Use the radio."),
  actions(action("Discard", () => ask({ title: `Discard "${item.label}"?`, intro: "Do this only once you have given it by radio.", confirm: "Discard", submit: () => discard(item) }))));

export default {
  path: "report",
  title: "Report",
  tab: "Report",
  render: () => [
    state.live === false && callout("caution", whyNotLive(), "A report waits on this phone and protects nobody until it is sent. If it cannot wait, use the radio."),
    section("On this phone", state.queue.map(queued)),
    choice("Switch", "Reversed, damaged or normal", reportSwitch),
    choice("Crossing malfunction", "Lights, gates or an obstruction", reportCrossing),
    choice("Signal trouble", "Dark, improper, false proceed", reportSignal),
    choice("Track defect", "With a speed, if it needs one", reportDefect),
    choice("Equipment or a derail", "Left on the track", reportEquipment),
  ],
};
