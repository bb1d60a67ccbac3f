// The board as last read from the server, and whether it can be trusted.
import { get, reportUnlessProblem } from "../lib/api.js";
import { listeners } from "../lib/listeners.js";
import { follow, inTurn } from "../lib/live.js";
import { stamp } from "../lib/words.js";
import { useZones } from "../lib/zones.js";

const { desk, username, role } = document.querySelector(".board").dataset;
let losses = 0;
let skew = 0;

export const store = {
  deskName: desk,
  isDispatcher: role === "dispatcher",
  board: null,
  subdivisions: [],
  subdivision: null, // The one on screen.
  pulse: null,
  connected: null, // Null until the stream has first answered or failed.
  readFailed: false,
  whyLost: null, // {signedOut, tooMany}, as far as it is known.
  get hasDesk() {
    return this.board?.desk.dispatcher === username;
  },
  /** The server's clock, whatever this computer's says. */
  now: () => new Date(Date.now() + skew),
  record(list, id) {
    return this.board.records[list].find((each) => each.id === id);
  },
  holder(name) {
    return this.board.holders.find((each) => each.name === name) ?? { name, title: name };
  },
};

export const [onChange, changed] = listeners();

async function read() {
  try {
    const board = await get("desk/board/", { desk });
    const isNewTerritory = board.territory_version !== store.board?.territory_version;
    // The page came with the zones, but a server that has been away may be back with newer ones.
    if (store.board && (isNewTerritory || store.connected === false)) useZones((await get("time-zones/")).zones);
    if (isNewTerritory) {
      store.subdivisions = (await get("desk/diagram/", { desk })).subdivisions;
      store.subdivision = store.subdivisions.find((each) => each.id === store.subdivision?.id) ?? store.subdivisions[0];
    }
    Object.assign(store, { board, readFailed: false });
    if (store.connected) store.whyLost = null;
  } catch (problem) {
    reportUnlessProblem(problem);
    store.readFailed = true;
    if (problem.status === 401) store.whyLost = { signedOut: true };
  }
  changed();
}

export const refresh = inTurn(read);

export function start() {
  document.addEventListener("wrote", refresh);
  follow({
    desk,
    onPulse(pulse) {
      skew = new Date(pulse.now) - Date.now();
      const { board } = store;
      const due = board?.stale_at && new Date(board.stale_at) <= store.now();
      // Failing deliveries are not in the journal, so the board is also read now and then.
      const old = board && store.now() - new Date(board.now) > 15000;
      const before = [store.connected, store.pulse?.alerts, store.pulse?.disk].join();
      store.pulse = pulse;
      if (!board || pulse.cursor > board.cursor || due || old || store.readFailed || !store.connected) {
        // The banner stays up until the board has been read again.
        const lostBefore = losses;
        refresh().then(() => {
          if (losses === lostBefore && !store.connected) {
            Object.assign(store, { connected: true, whyLost: null });
            changed();
          }
        });
      } else if (before !== [store.connected, pulse.alerts, pulse.disk].join()) changed();
    },
    onLost(whyLost) {
      losses += 1;
      Object.assign(store, { connected: false, pulse: null, whyLost });
      changed();
    },
  });
  return refresh();
}

/** 24-hour time local to the subdivision on screen, with the date if it is not today's. */
export const clock = (moment, zone = store.subdivision.time_zone) => stamp(moment, zone, store.now());
