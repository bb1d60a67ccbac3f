// What the user must know whichever screen is open.
import { byId, h, reconcile } from "../lib/dom.js";
import { clock, state } from "./state.js";

function own() {
  const synced = state.syncedAt ? `Last synced at ${clock(state.syncedAt)}` : "Never synced";
  const refused = state.queue.filter((item) => item.refused).length;
  const waiting = state.queue.length - refused;
  const reports = (count) => (count === 1 ? "1 report" : `${count} reports`);
  return [
    state.signedOut && { tone: "alarm", text: `This phone is signed out. ${synced}. Use the radio.`, path: "phone" },
    !state.signedOut && !state.live && { tone: "caution", text: `${state.live === null ? "Connecting" : "Offline"}. ${synced}.`, path: "phone" },
    state.live && !state.alerts && { tone: "caution", text: "Alerts are delayed. Check in by radio too.", path: "phone" },
    state.notSaved && { tone: "alarm", text: "This phone could not store its copy. Write your authority down.", path: "phone" },
    state.clockError && { tone: "alarm", text: `This phone's clock is ${state.clockError} (Rule 1.48).`, path: "phone" },
    refused > 0 && { tone: "alarm", text: `${reports(refused)} refused. Use the radio.`, path: "report" },
    waiting > 0 && !state.live && { tone: "caution", text: `${reports(waiting)} not yet sent.`, path: "report" },
  ];
}

export async function drawBanners(screens) {
  const more = await Promise.all(screens.map(async (screen) => [await screen.banner?.()].flat().map((banner) => ({ path: screen.path, ...banner }))));
  const banners = [...own(), ...more.flat()].filter((banner) => banner?.text).map((banner) => ({ ...banner, key: banner.text }));
  reconcile(byId("banners"), banners, ({ tone, text, path }) => h("a", { class: `banner ${tone}`, href: `#/${path}` }, text));
  Object.assign(byId("link"), { hidden: false, className: `badge ${state.live ? "effect" : "caution"}`, textContent: state.live ? "Live" : "Not live" });
}
