// The signal pages' buttons, and the live report on the page that has one.
import { byId, put } from "../lib/dom.js";
import { offerForms } from "../lib/page.js";
import { keepLive } from "../lib/reports.js";
import { reportTrouble } from "./actions.js";
import { reportPanel } from "./report.js";
import { recordTest } from "./testing.js";

const user = JSON.parse(byId("given").textContent);

offerForms({
  async trouble() {
    const report = await reportTrouble();
    if (report) location.assign(`/signals/reports/${report.id}/`);
  },
  async test() {
    const test = await recordTest(user);
    if (test) location.assign(`/signals/tests/?recorded=${test.id}`);
  },
});

if (byId("screen")) {
  const panel = reportPanel(user);
  put(byId("screen"), panel.node);
  panel.refresh(byId("screen").dataset.report);
  // An employee's stream tells only of what names them, which another's work on this report does not.
  keepLive(panel, user.people ? undefined : 3000);
}
