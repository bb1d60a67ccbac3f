// A screen that may be stale says so: the banners, the clock, the heartbeat and the alarm.
import { button, byId, h, put, showAlerts } from "../lib/dom.js";
import { lostBanner } from "../lib/live.js";
import { zoneName } from "../lib/zones.js";
import { isAlarm, soundIfDue, soundWhile } from "./alarm.js";
import { clock, onChange, store } from "./store.js";

const CAUTIONS = [
  {
    key: "heartbeat",
    applies: (pulse) => pulse.alerts === false,
    badge: "Alerts delayed",
    text: "Alerts are delayed: the background worker has no heartbeat. Issuing and releasing still work. Watch time limits here.",
  },
  {
    key: "disk",
    applies: (pulse) => pulse.disk === "low",
    badge: "Disk low",
    text: "The server's disk is nearly full. Once it fills, nothing can be issued or released. Have someone make room now, and print what is in effect.",
  },
];
const cautions = () => CAUTIONS.filter(({ applies }) => store.pulse && applies(store.pulse));
const silenced = new Set();
const pageTitle = document.title;
let lostAt = null;

function alarms() {
  // An occupant's item has a line for each thing, and silencing one must not silence the next.
  const urgent = (store.board?.attention ?? []).filter(isAlarm).flatMap((item) => item.text.split("\n").map((line) => `${item.key} ${line}`));
  if (store.connected === false || store.readFailed) urgent.push("connection");
  else urgent.push(...cautions().map(({ key }) => key));
  // Something silenced that goes away and comes back is a new alarm.
  for (const key of silenced) if (!urgent.includes(key)) silenced.delete(key);
  return store.hasDesk ? urgent.filter((key) => !silenced.has(key)) : [];
}

export function silence() {
  alarms().forEach((key) => silenced.add(key));
  draw();
}

function banners() {
  if (store.connected === false || store.readFailed) {
    lostAt ??= store.now();
    const since = store.subdivision ? ` since ${clock(lostAt)}` : "";
    return [{ tone: "alarm", badge: store.whyLost?.signedOut ? "Signed out" : "Offline", node: lostBanner(store.whyLost, since) }];
  }
  lostAt = null;
  return cautions().map((caution) => ({ tone: "caution", ...caution, node: h("div", { class: "banner caution" }, caution.text) }));
}

function draw() {
  const all = banners();
  showAlerts(byId("banner"), all.map(({ node }) => node));
  const [worst] = all;
  document.body.classList.toggle("stale", worst?.tone === "alarm");
  const state = worst ? [worst.tone, worst.badge] : store.connected ? ["effect", "Live"] : ["info", "Connecting"];
  Object.assign(byId("heartbeat"), { className: `badge ${state[0]}`, textContent: state[1] });
  const sounding = alarms().length > 0;
  document.title = sounding ? `ALARM · ${pageTitle}` : pageTitle;
  const control = byId("silence");
  if (sounding !== control.hasChildNodes()) put(control, sounding && button(["Silence alarm ", h("kbd", { class: "letter" }, "M")], silence));
}

function tick() {
  if (!store.subdivision) return;
  const zone = zoneName(store.now(), store.subdivision.time_zone);
  put(byId("clock"), clock(store.now()), " ", h("small", { class: "quiet" }, zone));
  const beat = store.pulse?.heartbeat;
  byId("heartbeat").title = beat ? `Worker heartbeat ${Math.max(0, Math.round((store.now() - new Date(beat)) / 1000))} s ago` : "No heartbeat from the worker";
}

export function startStatus() {
  onChange(draw);
  onChange(tick);
  setInterval(tick, 1000);
  if (store.isDispatcher) soundWhile(() => alarms().length > 0);
  onChange(soundIfDue);
}
