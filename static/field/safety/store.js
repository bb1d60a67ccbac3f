// The user's safety records and the forms' lists, kept for when there is no signal.
import { kept, send } from "../net.js";
import { report } from "../queue.js";
import { changed, now, state } from "../state.js";

const NONE = { briefings: [], protections: [], trips: [], challenges: [], checklists: [] };
const read = new Map();
let writes = 0;

function refused(problem) {
  reportError(problem);
  return { answer: null, stale: true };
}

/** Banners ask every few seconds, so an answer is used until `version` changes. */
function once(path, ...version) {
  const print = JSON.stringify([state.live, ...version]);
  if (read.get(path)?.print !== print) read.set(path, { print, answer: kept(path).catch(refused) });
  return read.get(path).answer;
}

export const forms = async () => (await once("safety/forms/", state.places.version)).answer;
export const trainActivity = () => once("safety/train-activity/", Math.floor(now() / 60000));

export async function current() {
  const [{ answer, at, stale }] = await Promise.all([once("safety/current/", state.syncedAt, state.copy?.cursor, state.queue.length, writes), forms()]);
  return { ...(answer ?? NONE), at, stale };
}

async function written(writing) {
  const answer = await writing;
  writes += 1;
  changed();
  return answer;
}

/** Queued if it must be. Its time is the time it was filled in. */
export const file = (label, path, body) => written(report(label, `safety/${path}/`, { ...body, made_at: now().toISOString() }));

/** Now or not at all. */
export const act = (path, body) => written(send(`safety/${path}/`, body));

export const waiting = (...paths) => state.queue.filter((item) => paths.some((path) => item.path === `safety/${path}/`));
export const isMine = (record) => record.author === state.me.username;
