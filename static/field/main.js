import { byId, h, put } from "../lib/dom.js";
import { explain } from "../lib/forms.js";
import { drawBanners } from "./banners.js";
import { loadDevice, welcome } from "./enrolment.js";
import { loadQueue } from "./queue.js";
import { screens } from "./screens/index.js";
import { changed, now, onChange, state } from "./state.js";
import { startSync } from "./sync.js";

const main = byId("screen");
let drawn = "";
let drawings = 0;

function route() {
  const [path, ...rest] = location.hash.slice(2).split("/");
  return [screens.find((screen) => screen.path === path) ?? screens[0], rest];
}

async function draw({ moved } = {}) {
  const [screen, rest] = route();
  const mine = ++drawings;
  const content = await Promise.resolve().then(() => screen.render(...rest)).catch(explain);
  if (mine !== drawings) return;
  const focused = main.contains(document.activeElement) ? document.activeElement.textContent : null;
  const back = screen.under && h("a", { class: "back", href: `#/${screen.under.path}` }, `‹ ${screen.under.title}`);
  const unfolded = moved ? [] : [...main.querySelectorAll("details[open] > summary")].map((summary) => summary.textContent);
  put(main, back, h("h1", { tabindex: -1 }, screen.title), content);
  for (const summary of main.querySelectorAll("summary")) summary.parentNode.open ||= unfolded.includes(summary.textContent);
  document.title = `${screen.title} · Clearpoint Field`;
  for (const tab of byId("tabs").children) tab.ariaCurrent = tab.hash === `#/${(screen.under ?? screen).path}` ? "page" : null;
  // Focus goes back only to a control that cannot be mistaken for another.
  const same = [...main.querySelectorAll("button, a, summary")].filter((control) => control.textContent === focused);
  if (moved) scrollTo(0, 0);
  if (moved || focused) (!moved && same.length === 1 ? same[0] : main.querySelector("h1")).focus({ preventScroll: true });
}

function update() {
  drawBanners(screens);
  const print = JSON.stringify([state.syncedAt, state.copy?.cursor, state.live, state.signedOut, state.queue, state.givenUp, state.places.version, now().getMinutes()]);
  if (print !== drawn) draw();
  drawn = print;
}

function keepOffline() {
  const hadVersion = Boolean(navigator.serviceWorker?.controller);
  navigator.serviceWorker?.addEventListener("controllerchange", () => hadVersion && !document.querySelector("dialog[open]") && location.reload());
  // With no signal the check for a new version fails, and the kept one goes on working.
  navigator.serviceWorker?.register("/field/service-worker.js").catch(() => {});
}

keepOffline();
await loadDevice();
if (state.device) {
  byId("who").textContent = state.me.name;
  put(byId("tabs"), screens.filter((screen) => screen.tab).map((screen) => h("a", { href: `#/${screen.path}` }, screen.tab))).hidden = false;
  // A form opens below the banners, so that a warning is seen with it open.
  new ResizeObserver(() => document.documentElement.style.setProperty("--top", `${byId("top").offsetHeight}px`)).observe(byId("top"));
  // There is room for one message at a time.
  new MutationObserver(() => [...byId("toasts").children].slice(0, -1).forEach((older) => older.remove())).observe(byId("toasts"), { childList: true });
  await loadQueue();
  await startSync();
  onChange(update);
  addEventListener("hashchange", () => draw({ moved: true }));
  setInterval(changed, 5000);
  update();
} else {
  put(main, await welcome());
}
