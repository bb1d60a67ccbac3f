// Draws the screen that the address names, without losing the user's place on it.
import { byId, callout, h, put } from "../lib/dom.js";
import { explain } from "../lib/forms.js";
import { screens } from "./screens/index.js";
import { now, onChange, state } from "./state.js";
import { isFailing } from "./storage.js";
import { markTab } from "./tabs.js";
import { fingerLifted } from "./touch.js";

const main = byId("screen");
let shown;
let drawn = "";
let drawings = 0;

const current = () => screens.find(({ path }) => location.hash === `#/${path}`) ?? screens[0];

/** The last screen must not stay up as if it were this one. */
function failed(problem) {
  if (problem.status !== undefined) return explain(problem);
  reportError(problem);
  return callout("alarm", "This screen could not be shown.", "Close the app and open it again. Until then, use the radio.");
}

async function draw() {
  const screen = current();
  const moved = screen !== (shown ??= screen);
  const mine = ++drawings;
  const content = await Promise.resolve().then(screen.render).catch(failed);
  if (!moved) await fingerLifted();
  if (mine !== drawings) return;
  shown = screen;
  const focused = main.contains(document.activeElement) ? document.activeElement.textContent : null;
  const back = screen.under && h("a", { class: "back", href: `#/${screen.under.path}` }, `‹ ${screen.under.title}`);
  const unfolded = moved ? [] : [...main.querySelectorAll("details[open] > summary")].map((summary) => summary.textContent);
  put(main, back, h("h1", { tabindex: -1 }, screen.title), content);
  for (const summary of main.querySelectorAll("summary")) summary.parentNode.open ||= unfolded.includes(summary.textContent);
  document.title = `${screen.title} · Clearpoint Field`;
  markTab(screen.under ?? screen);
  // Focus goes back only to a control that cannot be mistaken for another.
  const same = [...main.querySelectorAll("button, a, summary")].filter((control) => control.textContent === focused);
  if (moved) scrollTo(0, 0);
  if (moved || focused) (!moved && same.length === 1 ? same[0] : main.querySelector("h1")).focus({ preventScroll: true });
}

function update() {
  const print = JSON.stringify([state.syncedAt, state.copy?.cursor, state.live, state.signedOut, isFailing(), state.queue, state.calls, state.givenUp, state.places.version, now().getMinutes()]);
  if (print !== drawn) draw();
  drawn = print;
}

export function startRouter() {
  onChange(update);
  addEventListener("hashchange", draw);
  // A banner or tab for the screen that is already open leads to its top.
  document.addEventListener("click", (event) => event.target.closest("a")?.hash === `#/${current().path}` && scrollTo(0, 0));
}
