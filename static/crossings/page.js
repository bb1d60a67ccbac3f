// The call screen, or one report, on a page of its own.
import { byId, h, put } from "../lib/dom.js";
import { follow } from "../lib/live.js";
import { callScreen } from "./call.js";
import { BEFORE_SAVING, reportPanel } from "./report.js";

const { report, subdivisions, ...user } = JSON.parse(byId("given").textContent);
const panel = reportPanel(user, report ? undefined : BEFORE_SAVING);
if (report) {
  put(byId("screen"), panel.node);
  panel.refresh(report);
} else {
  const screen = callScreen(subdivisions, panel);
  put(byId("screen"), screen.node);
  screen.focus();
}

let [cursor, readAt] = [null, 0];
document.addEventListener("wrote", () => panel.refresh());
follow({
  onPulse(pulse) {
    put(byId("lost"));
    // A duty falls overdue by the clock alone, so the report is also read now and then.
    if (pulse.cursor === cursor && Date.now() - readAt < 30000) return;
    [cursor, readAt] = [pulse.cursor, Date.now()];
    panel.refresh();
  },
  onLost() {
    cursor = null;
    if (!byId("lost").hasChildNodes()) put(byId("lost"), h("div", { class: "banner alarm" }, "Connection lost. This screen may be out of date: do not act on it. Reconnecting…"));
  },
});
