// Emergency calls from this phone. One is kept until the server has it, and waits behind no other report.
import { call, mayYetWork, newKey } from "./net.js";
import { changed, now, state } from "./state.js";
import { isUnsaved, loadAll, remove, save } from "./storage.js";

const RETRY_MS = 3000;
const SHELF = "emergency:";
const inFlight = new Map();

const isWaiting = (item) => !item.answer && !item.refused;
export const unsentCalls = () => state.calls.filter((item) => !item.answer);
export const hasCallWaiting = () => state.calls.some(isWaiting);
export const isCallOnlyInMemory = (item) => isUnsaved(item ? SHELF + item.key : SHELF);

/** A phone that cannot store it still sends it, from memory. */
function keep(item) {
  save(SHELF + item.key, item);
  changed();
}

export async function dropCall(item) {
  state.calls = state.calls.filter((each) => each !== item);
  remove(SHELF + item.key);
  changed();
}

async function post(item) {
  try {
    item.answer = await call(item.path, item);
  } catch (problem) {
    if (mayYetWork(problem)) return null;
    item.refused = problem.errors?.[0].detail ?? problem.detail;
    keep(item);
    return problem;
  }
  item.sentAt = now().toISOString();
  remove(SHELF + item.key);
  changed();
  document.dispatchEvent(new Event("wrote"));
  return null;
}

/** Resolves to the problem if it is refused. Its key makes a second try the same call. */
function tryToSend(item) {
  if (!inFlight.has(item.key)) inFlight.set(item.key, post(item).finally(() => inFlight.delete(item.key)));
  return inFlight.get(item.key);
}

export const sendCalls = () => Promise.all(state.calls.filter(isWaiting).map(tryToSend));

/** Gives the call, and the promise of its first try. `form` is what is needed to open its form again. */
export function makeCall(label, path, body, form) {
  const item = { key: newKey(), at: now().toISOString(), label, path, body, form };
  state.calls = [item, ...state.calls];
  keep(item);
  return { item, tried: tryToSend(item) };
}

export async function startCalls() {
  state.calls = await loadAll(SHELF);
  addEventListener("online", sendCalls);
  setInterval(sendCalls, RETRY_MS);
  sendCalls();
}
