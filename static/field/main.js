import { byId, callout, h, put } from "../lib/dom.js";
import { alwaysPressable } from "../lib/emergencies.js";
import { attempt } from "../lib/forms.js";
import { onSoundChange } from "../lib/sound.js";
import { startAlarm } from "./alarm.js";
import { drawBanners } from "./banners.js";
import { isCallOnlyInMemory, startCalls } from "./calls.js";
import { finishSigningIn, loadDevice } from "./enrolment.js";
import { callEmergency } from "./forms/emergencies.js";
import { keepOffline } from "./offline-files.js";
import { isOnlyInMemory, startQueue } from "./queue.js";
import { startRouter } from "./router.js";
import { screens } from "./screens/index.js";
import { welcome } from "./screens/welcome.js";
import { changed, onChange, state } from "./state.js";
import { startSync } from "./sync.js";
import { drawTabs } from "./tabs.js";

const RETRY_MS = 2000;

/** The token is stored with all the rest, so nothing can be shown or sent until this works. */
async function readStorage() {
  for (;;) {
    try {
      return await loadDevice();
    } catch (error) {
      put(byId("screen"), h("h1", null, "Clearpoint Field"), h("div", { role: "alert" },
        callout("alarm", "This phone cannot read what it has stored.", `Use the radio. What you hold stays in effect. Trying again… If this stays, close the app and open it again. (${error.message})`)));
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

keepOffline();
await readStorage();
if (state.device) {
  byId("who").textContent = state.me.name;
  drawTabs(screens);
  // A form opens below the banners, so that a warning is seen with it open, but it always gets half of the screen.
  new ResizeObserver(() => document.documentElement.style.setProperty("--top", `min(${byId("top").offsetHeight}px, 50dvh)`)).observe(byId("top"));
  // There is room for one message at a time.
  new MutationObserver(() => [...byId("toasts").children].slice(0, -1).forEach((older) => older.remove())).observe(byId("toasts"), { childList: true });
  await startQueue();
  await startCalls();
  addEventListener("beforeunload", (event) => (isOnlyInMemory() || isCallOnlyInMemory()) && event.preventDefault());
  await startSync();
  byId("emergency").hidden = false;
  alwaysPressable(byId("emergency"), () => callEmergency());
  startAlarm();
  onSoundChange(changed);
  startRouter();
  attempt(finishSigningIn);
  onChange(() => drawBanners(screens));
  setInterval(changed, 5000);
  changed();
} else {
  put(byId("screen"), await welcome());
}
