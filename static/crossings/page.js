// The call screen, or one report, on a page of its own.
import { byId, put } from "../lib/dom.js";
import { keepLive } from "../lib/reports.js";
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

keepLive(panel);
