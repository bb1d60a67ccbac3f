// Keeps the phone's copy up to date. The stream says when something of this user's has changed.
import { reportUnlessProblem } from "../lib/api.js";
import { follow } from "../lib/live.js";
import { useZones } from "../lib/zones.js";
import { forget, settled } from "./giving-up.js";
import { authorized, get, noteSignIn } from "./net.js";
import { flush } from "./queue.js";
import { changed, state, usualSubdivision } from "./state.js";
import { load, save } from "./storage.js";

const KEPT_MS = 72 * 3600 * 1000;
// Bulletins that touch nothing of this user's are not announced, so the copy is also fetched now and then.
const OLDEST_MS = 60000;
// Nor are other people's acknowledgements of an emergency.
const OLDEST_IN_EMERGENCY_MS = 5000;
const LONGEST_WAIT_MS = 15000;
// A copy is on the disk before it is shown, unless the disk is slower than this.
const SAVING_MS = 1000;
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
  Object.assign(state, { copy: { ...copy, former: former(copy) }, skew: new Date(copy.now) - Date.now() });
  const saving = save("copy", state.copy).then((saved) => saved && forget(marks));
  await Promise.race([saving, new Promise((resolve) => setTimeout(resolve, SAVING_MS))]);
  const feed = await get("sync/", { after: copy.cursor, limit: 1, clock: new Date().toISOString() });
  Object.assign(state, { clockError: feed.clock_error, skew: new Date(feed.now) - Date.now() });
  save("clock", { clockError: state.clockError, skew: state.skew });
  const expiresAt = feed.expires_at ?? state.expiresAt;
  if (state.signedOut || expiresAt !== state.expiresAt) noteSignIn({ signedOut: false, expiresAt });
  again ||= feed.results.length > 0;
  if (state.places.version !== copy.territory_version || performance.now() - placesAt > 10 * OLDEST_MS) await readPlaces();
  readAt = performance.now();
  flush();
}

async function readPlaces() {
  again ||= !state.places.version;
  state.places = await get("field/places/");
  useZones(state.places.zones);
  save("places", state.places);
  placesAt = performance.now();
}

export function refresh() {
  again = true;
  running ??= (async () => {
    while (again) {
      again = false;
      state.live = Boolean(await read().then(() => heard && !state.signedOut, reportUnlessProblem));
      changed();
    }
  })().finally(() => (running = null));
  return running;
}

export async function startSync() {
  Object.assign(state, await load("clock"), { copy: (await load("copy")) ?? null, places: (await load("places")) ?? state.places });
  state.givenUp = (await load("given-up")) ?? [];
  useZones(state.places.zones);
  // What was known of an earlier token says nothing of this one.
  const { token, ...signIn } = (await load("sign-in")) ?? {};
  Object.assign(state, token === state.device.token ? signIn : { expiresAt: state.device.expires_at ?? null });
  if (state.signedOut) state.live = false;
  document.addEventListener("wrote", refresh);
  follow({
    signIn: `device:${state.device.token}`,
    request: authorized(),
    longestWaitMs: LONGEST_WAIT_MS,
    onPulse(pulse) {
      heard = true;
      state.tooManyStreams = false;
      if (state.alerts !== pulse.alerts) {
        state.alerts = pulse.alerts;
        changed();
      }
      const oldest = state.copy?.emergencies?.length ? OLDEST_IN_EMERGENCY_MS : OLDEST_MS;
      if (!running && (!state.live || pulse.cursor > state.copy.cursor || performance.now() - readAt > oldest)) refresh();
    },
    onLost({ signedOut, tooMany = false }) {
      heard = state.live = false;
      state.tooManyStreams = tooMany;
      if (signedOut && !state.signedOut) noteSignIn({ signedOut });
      changed();
      // A request may get through where a stream does not.
      if (navigator.onLine) refresh();
    },
  });
}
