// Keeps the phone's copy up to date. The stream says when something of this user's has changed.
import { forget, settled } from "./giving-up.js";
import { get } from "./net.js";
import { flush } from "./queue.js";
import { changed, state, usualSubdivision } from "./state.js";
import { load, save } from "./storage.js";
import { follow } from "./stream.js";

const KEPT_MS = 72 * 3600 * 1000;
// Bulletins that touch nothing of this user's are not announced, so the copy is also fetched now and then.
const OLDEST_MS = 60000;
// Nor are other people's acknowledgements of an emergency.
const OLDEST_IN_EMERGENCY_MS = 5000;
let heard = false;
let readAt = 0;
let placesAt = -Infinity;
let running = null;
let again = false;

/** An authority that the server no longer sends, as after a change of crew, stays for 72 hours more. */
function former(copy) {
  const before = [...(state.copy?.former ?? []), ...(state.copy?.authorities ?? []).map((each) => ({ ...each, since: copy.now }))];
  return before.filter((each) => !copy.authorities.some(({ id }) => id === each.id) && new Date(copy.now) - new Date(each.since) < KEPT_MS);
}

const waitingOn = (copy) => [...copy.notices.map(({ id }) => `notice:${id}`), ...copy.authorities.map(({ id }) => `authority:${id}`)];

async function read() {
  const marks = settled();
  const copy = await get("field/copy/", { subdivision: usualSubdivision()?.name ?? "" });
  if (state.copy && waitingOn(copy).some((each) => !waitingOn(state.copy).includes(each)) && navigator.userActivation?.hasBeenActive) navigator.vibrate?.([300, 150, 300]);
  Object.assign(state, { copy: { ...copy, former: former(copy) }, signedOut: false, skew: new Date(copy.now) - Date.now() });
  await keep("copy", state.copy);
  if (!state.notSaved) await forget(marks);
  const feed = await get("sync/", { after: copy.cursor, limit: 1, clock: new Date().toISOString() });
  Object.assign(state, { clockError: feed.clock_error, skew: new Date(feed.now) - Date.now() });
  await keep("clock", { clockError: state.clockError, skew: state.skew });
  again ||= feed.results.length > 0;
  if (state.places.version !== copy.territory_version || performance.now() - placesAt > 10 * OLDEST_MS) await readPlaces();
  readAt = performance.now();
  flush();
}

async function readPlaces() {
  again ||= !state.places.version;
  await keep("places", (state.places = await get("field/places/")));
  placesAt = performance.now();
}

async function keep(name, value) {
  const saved = await save(name, value).then(() => true, () => false);
  if (name === "copy") state.notSaved = !saved;
}

export function refresh() {
  again = true;
  running ??= (async () => {
    while (again) {
      again = false;
      state.live = await read().then(() => heard, () => false);
      changed();
    }
  })().finally(() => (running = null));
  return running;
}

export async function startSync() {
  Object.assign(state, await load("clock"), { copy: (await load("copy")) ?? null, places: (await load("places")) ?? state.places });
  state.givenUp = (await load("given-up")) ?? [];
  document.addEventListener("wrote", refresh);
  follow({
    onPulse(pulse) {
      heard = true;
      if (state.alerts !== pulse.alerts) {
        state.alerts = pulse.alerts;
        changed();
      }
      const oldest = state.copy?.emergencies?.length ? OLDEST_IN_EMERGENCY_MS : OLDEST_MS;
      if (!running && (!state.live || pulse.cursor > state.copy.cursor || performance.now() - readAt > oldest)) refresh();
    },
    onLost() {
      heard = state.live = false;
      changed();
      // A request may get through where a stream does not, and it tells a lost signal from a revoked token.
      if (navigator.onLine) refresh();
    },
  });
}
