// The banners at the top of every page but the phone's.
import { byId, h, showAlerts } from "../lib/dom.js";
import { onZonesChange, zoneWarning } from "../lib/zones.js";

const EVERY_MS = 60000;

function warnOfZones() {
  const warning = zoneWarning(Date.now(), "computer");
  showAlerts(byId("zone-warning"), warning && h("div", { class: "banner caution" }, warning));
}

// A form opens below the banners, so that a warning is seen with it open.
new ResizeObserver(() => document.documentElement.style.setProperty("--alerts", `${byId("alerts").offsetHeight}px`)).observe(byId("alerts"));
onZonesChange(warnOfZones);
setInterval(warnOfZones, EVERY_MS);
warnOfZones();
