// Emergency calls from this phone. One is kept until the server has it, and waits behind no other report.
import { call, newKey } from "./net.js";
import { changed, now, state } from "./state.js";
import { loadAll, remove, save } from "./storage.js";

const RETRY_MS = 3000;
const SHELF = "emergency:";
const inFlight = new Map();

const mayYetWork = (problem) => [0, 401, 408, 429].includes(problem.status) || problem.status >= 500;
const isWaiting = (item) => !item.answer && !item.refused;
export const unsentCalls = () => state.calls.filter((item) => !item.answer);
export const hasCallWaiting = () => state.calls.some(isWaiting);

/** A phone that cannot store it still sends it, from memory. */
function keep(item) {
  changed();
  return save(SHELF + item.key, item).catch(() => {
    item.notStored = true;
    changed();
  });
}

export async function dropCall(item) {
  state.calls = state.calls.filter((each) => each !== item);
  changed();
  await remove(SHELF + item.key).catch(() => {});
}

async function post(item) {
  try {
    item.answer = await call(item.path, item);
  } catch (problem) {
    if (mayYetWork(problem)) return null;
    item.refused = problem.errors?.[0].detail ?? problem.detail;
    await keep(item);
    return problem;
  }
  item.sentAt = now().toISOString();
  changed();
  await remove(SHELF + item.key).catch(() => {});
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
  state.calls = await loadAll(SHELF).catch(() => []);
  addEventListener("online", sendCalls);
  setInterval(sendCalls, RETRY_MS);
  sendCalls();
}
