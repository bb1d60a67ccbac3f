// Keeps the phone's copy up to date. The feed says when something of this user's has changed.
import { get } from "./net.js";
import { flush } from "./queue.js";
import { changed, state } from "./state.js";
import { load, save } from "./storage.js";
import { follow } from "./stream.js";

let cursor = 0;
let running = null;
let again = false;

async function read() {
  const feed = await get("sync/", { after: cursor });
  cursor = feed.cursor;
  if (!state.places.version) await save("places", (state.places = await get("field/places/")));
  Object.assign(state, { syncedAt: feed.now, live: true, news: feed.results.at(-1)?.sequence ?? state.news });
  flush();
}

export function refresh() {
  again = true;
  running ??= (async () => {
    while (again) {
      again = false;
      await read().catch(() => (state.live = false));
      changed();
    }
  })().finally(() => (running = null));
  return running;
}

export async function startSync() {
  state.places = (await load("places")) ?? state.places;
  document.addEventListener("wrote", refresh);
  follow({
    onPulse: (pulse) => (pulse.cursor !== cursor || !state.live) && refresh(),
    onLost() {
      state.live = false;
      changed();
    },
  });
}
