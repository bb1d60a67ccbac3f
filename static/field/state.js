// What the app knows, and how far it can be trusted.
import { listeners } from "../lib/listeners.js";
import { stamp } from "../lib/words.js";

export const state = {
  device: null, // {id, name, token, key, username, employee_name}
  copy: null, // The last answer of field/copy/.
  places: { subdivisions: [], people: [], trains: [] },
  queue: [],
  calls: [], // Emergency calls. See calls.js.
  givenUp: [], // See giving-up.js.
  live: null, // Whether the last sync worked and the stream is heard. Null until either is known.
  signedOut: false, // The server no longer takes this phone's token.
  expiresAt: null, // When the token ends, as last heard. Each sync puts it off.
  tooManyStreams: false, // The server refuses the stream, because this user has too many open.
  opensOffline: true, // False once the app is known not to be kept on the phone.
  alerts: true, // Whether the server is watching deadlines.
  clockError: null,
  skew: 0,
  get syncedAt() {
    return this.copy?.now;
  },
  get me() {
    return { username: this.device.username, name: this.device.employee_name };
  },
};

export const [onChange, changed] = listeners();
export const whyNotLive = () => (state.signedOut ? "Signed out." : state.tooManyStreams ? "Not live." : "No signal.");

/** The server's clock as last heard, whatever this phone's says. */
export const now = () => new Date(Date.now() + state.skew);
export const hasPassed = (moment) => Boolean(moment) && new Date(moment) <= now();

export const subdivisionNamed = (name) => state.places.subdivisions.find((each) => each.name === name);
export const usualSubdivision = () => subdivisionNamed(localStorage.getItem("field-subdivision")) ?? state.places.subdivisions[0];

/** 24-hour local time, with the date if it is not today's. */
export const clock = (moment, zone = usualSubdivision()?.time_zone) => stamp(moment, zone, now());
