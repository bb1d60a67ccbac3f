// The service worker keeps the app's own files, so that it opens with no signal.
import { hasCallWaiting } from "./calls.js";
import { changed, state } from "./state.js";
import { isFailing } from "./storage.js";

const RETRY_MS = 30000;
const workers = navigator.serviceWorker;

function note(isKept) {
  state.opensOffline = isKept;
  changed();
  if (!isKept && workers) setTimeout(register, RETRY_MS);
}

async function register() {
  // With no signal the check for a new version fails, and the kept one goes on working.
  const registration = await workers?.register("/field/service-worker.js").catch(() => null);
  const worker = registration?.active ?? registration?.waiting ?? registration?.installing;
  if (workers?.controller || registration?.active) note(true);
  else if (worker) worker.addEventListener("statechange", () => ["activated", "redundant"].includes(worker.state) && note(worker.state === "activated" || Boolean(registration.active)));
  else note(false);
}

export function keepOffline() {
  const hadVersion = Boolean(workers?.controller);
  const wouldLoseSomething = () => hasCallWaiting() || isFailing() || document.querySelector("dialog[open]");
  workers?.addEventListener("controllerchange", () => hadVersion && !wouldLoseSomething() && location.reload());
  register();
}
