import { byId, put } from "../lib/dom.js";
import { alwaysPressable } from "../lib/emergencies.js";
import { startAlarm } from "./alarm.js";
import { drawBanners } from "./banners.js";
import { hasCallWaiting, startCalls } from "./calls.js";
import { loadDevice } from "./enrolment.js";
import { callEmergency } from "./forms/emergencies.js";
import { loadQueue } from "./queue.js";
import { startRouter } from "./router.js";
import { screens } from "./screens/index.js";
import { welcome } from "./screens/welcome.js";
import { changed, onChange, state } from "./state.js";
import { startSync } from "./sync.js";
import { drawTabs } from "./tabs.js";

function keepOffline() {
  const hadVersion = Boolean(navigator.serviceWorker?.controller);
  navigator.serviceWorker?.addEventListener("controllerchange", () => hadVersion && !hasCallWaiting() && !document.querySelector("dialog[open]") && location.reload());
  // With no signal the check for a new version fails, and the kept one goes on working.
  navigator.serviceWorker?.register("/field/service-worker.js").catch(() => {});
}

keepOffline();
await loadDevice();
if (state.device) {
  byId("who").textContent = state.me.name;
  drawTabs(screens);
  // A form opens below the banners, so that a warning is seen with it open.
  new ResizeObserver(() => document.documentElement.style.setProperty("--top", `${byId("top").offsetHeight}px`)).observe(byId("top"));
  // There is room for one message at a time.
  new MutationObserver(() => [...byId("toasts").children].slice(0, -1).forEach((older) => older.remove())).observe(byId("toasts"), { childList: true });
  await loadQueue();
  await startCalls();
  await startSync();
  byId("emergency").hidden = false;
  alwaysPressable(byId("emergency"), () => callEmergency());
  startAlarm();
  startRouter();
  onChange(() => drawBanners(screens));
  setInterval(changed, 5000);
  changed();
} else {
  put(byId("screen"), await welcome());
}
