// What the phone keeps through a restart. Each person who uses it has a database of their own.
// It is read once, into memory. A change counts at once, and is written again and again until the disk takes it.
import { database } from "./database.js";
import { changed } from "./state.js";

const RETRY_MS = 5000;
const writing = new Map(); // By key: its latest write, while that is under way.
const failed = new Set();
let kept = new Map();
let use, openedFor;

/** Rejects if what is stored cannot be read, so that a failure is never taken for an empty phone. */
export async function openFor(username) {
  if (openedFor === username) return;
  const theirs = database(`field-${username}`);
  const [keys, values] = await theirs("readonly", (shelf) => [shelf.getAllKeys(), shelf.getAll()]);
  [use, openedFor, kept] = [theirs, username, new Map(keys.result.map((key, index) => [key, values.result[index]]))];
  failed.clear();
}

export const load = async (key) => kept.get(key);
export const loadAll = async (prefix) => [...kept].filter(([key]) => key.startsWith(prefix)).map(([, value]) => value);

/** Whether something under this prefix would be lost, or be out of date, if the app were closed now. */
export const isUnsaved = (prefix = "") => [...failed].some((key) => key.startsWith(prefix) && kept.has(key));
export const isFailing = () => failed.size > 0;

async function write(key) {
  const mine = use("readwrite", (shelf) => (kept.has(key) ? shelf.put(kept.get(key), key) : shelf.delete(key))).then(() => true, () => false);
  writing.set(key, mine);
  const saved = await mine;
  if (writing.get(key) !== mine) return saved;
  writing.delete(key);
  if (saved === failed.has(key)) {
    if (saved) failed.delete(key);
    else failed.add(key);
    changed();
  }
  return saved;
}

/** Resolves to true once it is on the disk, so that a flat battery a moment later loses nothing, or to false. It never rejects. */
export function save(key, value) {
  kept.set(key, value);
  return write(key);
}

export function remove(key) {
  kept.delete(key);
  return write(key);
}

function retry() {
  for (const key of failed) if (!writing.has(key)) write(key);
}

setInterval(retry, RETRY_MS);
document.addEventListener("visibilitychange", retry);
