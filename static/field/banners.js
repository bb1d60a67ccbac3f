// What the user must know whichever screen is open.
import { byId, h, reconcile } from "../lib/dom.js";
import { isSoundOff } from "../lib/sound.js";
import { zoneWarning } from "../lib/zones.js";
import { isCallOnlyInMemory } from "./calls.js";
import { isOnlyInMemory, unsentReports } from "./queue.js";
import { clock, hasPassed, now, state } from "./state.js";
import { isFailing, isUnsaved } from "./storage.js";
import { fingerLifted } from "./touch.js";

const EXPIRY_WARNING_MS = 3 * 24 * 3600 * 1000;
const said = new Map(); // By screen: its banners, and the round of asking that gave them.
let rounds = 0;

const reports = (count) => (count === 1 ? "1 report" : `${count} reports`);
// With no signal the server cannot refuse the token, but its end is known.
const isSignedOut = () => state.signedOut || (state.live === false && hasPassed(state.expiresAt));

function connection() {
  const synced = state.syncedAt ? `Last synced at ${clock(state.syncedAt)}` : "Never synced";
  const waiting = unsentReports().length;
  const unsent = waiting > 0 ? ` ${reports(waiting)} not yet sent.` : "";
  if (isSignedOut()) return { tone: "alarm", text: `This phone is signed out, and gets no news. ${synced}.${unsent} Use the radio.`, path: "phone" };
  const path = unsent ? "report" : "phone";
  if (state.live) return unsent && { tone: "caution", text: `${unsent.trim()} If it cannot wait, use the radio.`, path };
  if (state.tooManyStreams) return { tone: "caution", text: `Not live: you have too many screens open. Close one on another device. ${synced}.${unsent}`, path };
  return { tone: "caution", text: `${state.live === null ? "Connecting" : "Offline"}. ${synced}.${unsent}`, path };
}

function storage() {
  if (isOnlyInMemory() || isCallOnlyInMemory()) return { tone: "alarm", text: "A report is not saved, and is lost if the app is closed. Use the radio.", path: isOnlyInMemory() ? "report" : "emergency" };
  if (isUnsaved("copy") || isUnsaved("given-up")) return { tone: "alarm", text: "This phone could not store its copy. Write your authority down.", path: "phone" };
  return isFailing() && { tone: "caution", text: "This phone cannot save anything. Keep the app open.", path: "phone" };
}

function own() {
  const refused = state.queue.filter((item) => item.refused).length;
  const endsSoon = state.live !== null && !isSignedOut() && state.expiresAt && new Date(state.expiresAt) - now() < EXPIRY_WARNING_MS;
  return [
    connection(),
    endsSoon && { tone: "caution", text: `This phone's sign-in ends at ${clock(state.expiresAt)}, unless it is renewed with a signal.`, path: "phone" },
    state.live && !state.alerts && { tone: "caution", text: "Alerts are delayed. Check in by radio too.", path: "phone" },
    storage(),
    isSoundOff() && { tone: "caution", text: "Sound is off. Touch the screen to turn it on.", path: location.hash.slice(2) || "authority" },
    !state.opensOffline && { tone: "caution", text: "This app will not open with no signal. Write your authority down.", path: "phone" },
    { tone: "caution", text: zoneWarning(now(), "phone"), path: "phone" },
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
  const [tone, textContent] = isSignedOut() ? ["alarm", "Signed out"] : state.live ? ["effect", "Live"] : ["caution", "Not live"];
  Object.assign(byId("link"), { hidden: false, className: `badge ${tone}`, textContent });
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
