// What the user must know whichever screen is open.
import { byId, h, reconcile } from "../lib/dom.js";
import { clock, state } from "./state.js";
import { fingerLifted } from "./touch.js";

const said = new Map(); // By screen: its banners, and the round of asking that gave them.
let rounds = 0;

function own() {
  const synced = state.syncedAt ? `Last synced at ${clock(state.syncedAt)}` : "Never synced";
  const refused = state.queue.filter((item) => item.refused).length;
  const waiting = state.queue.length - refused;
  const reports = (count) => (count === 1 ? "1 report" : `${count} reports`);
  const unsent = waiting > 0 ? ` ${reports(waiting)} not yet sent.` : "";
  return [
    state.signedOut && { tone: "alarm", text: `This phone is signed out. ${synced}.${unsent} Use the radio.`, path: "phone" },
    !state.signedOut && !state.live && { tone: "caution", text: `${state.live === null ? "Connecting" : "Offline"}. ${synced}.${unsent}`, path: unsent ? "report" : "phone" },
    state.live && !state.alerts && { tone: "caution", text: "Alerts are delayed. Check in by radio too.", path: "phone" },
    state.notSaved && { tone: "alarm", text: "This phone could not store its copy. Write your authority down.", path: "phone" },
    state.clockError && { tone: "alarm", text: `This phone's clock is ${state.clockError} (Rule 1.48).`, path: "phone" },
    refused > 0 && { tone: "alarm", text: `${reports(refused)} refused. Use the radio.`, path: "report" },
  ];
}

async function draw() {
  await fingerLifted();
  const all = [...own(), ...[...said].flatMap(([path, { banners }]) => banners.map((banner) => ({ path, ...banner })))];
  const banners = all.filter((banner) => banner?.text).map((banner) => ({ ...banner, key: banner.text }))
    .sort((a, b) => (b.tone === "alarm") - (a.tone === "alarm"));
  reconcile(byId("banners"), banners, ({ tone, text, path }) => h("a", { class: `banner ${tone}`, href: `#/${path}` }, text));
  Object.assign(byId("link"), { hidden: false, className: `badge ${state.live ? "effect" : "caution"}`, textContent: state.live ? "Live" : "Not live" });
}

/** Each is shown as soon as it is known, so one that waits on a slow signal holds no other back. */
export function drawBanners(screens) {
  const round = ++rounds;
  draw();
  for (const { path, banner } of screens.filter((screen) => screen.banner)) {
    if (!said.has(path)) said.set(path, { round: 0, banners: [] });
    banner().then((answer) => {
      if (round > said.get(path).round) said.set(path, { round, banners: [answer].flat() });
      draw();
    });
  }
}
