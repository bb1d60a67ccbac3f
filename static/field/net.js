// The API, with this phone's token. Nothing here is ever queued.
import { Problem, reportUnlessProblem } from "../lib/api.js";
import { changed, now, state } from "./state.js";
import { load, save } from "./storage.js";

const NOT_SENT = "Not sent: there is no connection, and it will not be sent later. Use the radio.";
const NO_ANSWER = "No answer came, so treat it as not sent. It will not be sent later. Use the radio, and ask the dispatcher if it arrived.";
const SIGNED_OUT = "Not sent: this phone is signed out. Use the radio.";

export const notSent = (detail = state.signedOut ? SIGNED_OUT : NOT_SENT) => new Problem({ status: 0, detail, notSent: true });

/** Whether something that was to be sent should be kept for another try. */
export function mayYetWork(problem) {
  reportUnlessProblem(problem);
  return [undefined, 0, 401, 408, 429].includes(problem.status) || problem.status >= 500;
}

/** Kept, so that a phone which is opened with no signal still knows. */
export function noteSignIn(known) {
  Object.assign(state, known);
  if (state.signedOut) state.live = false;
  save("sign-in", { token: state.device.token, signedOut: state.signedOut, expiresAt: state.expiresAt });
  changed();
}

export const newKey = () => crypto.randomUUID();
export const authorized = (headers) => ({ credentials: "omit", cache: "no-store", headers: { Authorization: `Token ${state.device.token}`, ...headers } });

/** A Problem with status 0 means that no answer came. */
export async function call(path, { body, key } = {}) {
  const request = body ? { method: "POST", body: JSON.stringify(body), ...authorized({ "Content-Type": "application/json", "Idempotency-Key": key }) } : authorized();
  let response, answer;
  try {
    response = await fetch(`/api/v1/${path}`, { ...request, signal: AbortSignal.timeout(15000) });
    answer = await response.json();
  } catch {
    throw new Problem({ status: 0, detail: body ? NO_ANSWER : "There is no connection. Use the radio." });
  }
  if (response.status === 401) {
    if (!state.signedOut) noteSignIn({ signedOut: true });
    throw new Problem({ ...answer, status: 401, detail: SIGNED_OUT });
  }
  if (!response.ok) throw new Problem({ status: response.status, detail: `The server answered ${response.status}.`, ...answer });
  return answer;
}

const address = (path, query) => `${path}?${new URLSearchParams(query)}`;
export const get = (path, query = {}) => call(address(path, query));

// One whose answer was lost keeps its key, so that pressing the button again cannot do it twice.
const unanswered = new Map();

/** Send it now or not at all. */
export async function send(path, body = {}) {
  if (!navigator.onLine) throw notSent();
  const request = path + JSON.stringify(body);
  if (!unanswered.has(request)) unanswered.set(request, newKey());
  try {
    const answer = await call(path, { body, key: unanswered.get(request) });
    unanswered.delete(request);
    return answer;
  } catch (problem) {
    if (problem.status > 0 && problem.status < 500) unanswered.delete(request);
    throw problem;
  } finally {
    document.dispatchEvent(new Event("wrote"));
  }
}

/** For a call that writes nothing and comes before one that does: if it gets no answer, nothing has been sent. */
export const beforeSending = (asking) => asking.catch((problem) => Promise.reject(problem.status === 0 ? notSent() : problem));

/** A subdivision's local time as an instant, for a request that is about to be sent. */
export const localTime = async (subdivision, time) => time && (await beforeSending(get("local-time/", { subdivision, time }))).at;

/** A GET that falls back on its last answer: {answer, at, stale}. `answer` is null if there has never been one. */
export async function kept(path, query = {}) {
  const key = `answer:${address(path, query)}`;
  if (state.live !== false) {
    try {
      const fresh = { answer: await get(path, query), at: now().toISOString() };
      save(key, fresh);
      return { ...fresh, stale: false };
    } catch (problem) {
      reportUnlessProblem(problem);
      if (problem.status > 401 && problem.status < 500) throw problem;
    }
  }
  return { answer: null, at: null, ...(await load(key)), stale: true };
}
