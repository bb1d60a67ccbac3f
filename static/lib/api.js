const ROOT = "/api/v1/";
const NO_ANSWER = "The server did not answer, so this may or may not have been done. Send it again: it will not be done twice.";

/** An RFC 9457 problem document as an error. */
export class Problem extends Error {
  constructor(document) {
    super(document.detail);
    Object.assign(this, document);
  }
}

/** For a `catch` that has its own way to show a Problem. Anything else is a fault in the page, and is shown as one. */
export function reportUnlessProblem(error) {
  if (!(error instanceof Problem)) reportError(error);
}

async function call(path, options) {
  let response, answer;
  try {
    response = await fetch(ROOT + path, { ...options, signal: AbortSignal.timeout(options.body instanceof Blob ? 600000 : 15000) });
    answer = await response.json();
  } catch {
    throw new Problem({ status: 0, detail: options.headers?.["Idempotency-Key"] ? NO_ANSWER : "The server did not answer." });
  }
  if (response.status === 401) throw new Problem({ ...answer, status: 401, detail: "You are signed out. Sign in again in another tab." });
  if (!response.ok) throw new Problem({ status: response.status, detail: `The server answered ${response.status}.`, ...answer });
  return answer;
}

export const get = (path, query = {}) => call(`${path}?${new URLSearchParams(query)}`, {});

function send(path, body, headers) {
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
  return call(path, {
    method: "POST",
    body: body instanceof Blob ? body : JSON.stringify(body),
    headers: { "Content-Type": "application/json", "X-CSRFToken": token, ...headers },
  });
}

/** A POST that writes nothing. */
export const check = (path, body) => send(path, body, {});

/** Part of a file. Sending it again does no harm. */
export const postBytes = (path, blob) => send(path, blob, { "Content-Type": "application/octet-stream" });

// A request whose answer was lost keeps its key, so that sending it again cannot do it twice.
const unanswered = new Map();

export async function post(path, body = {}) {
  const request = path + JSON.stringify(body);
  const key = unanswered.get(request) ?? crypto.getRandomValues(new Uint32Array(4)).join("-");
  unanswered.set(request, key);
  try {
    const answer = await send(path, body, { "Idempotency-Key": key });
    unanswered.delete(request);
    document.dispatchEvent(new Event("wrote"));
    return answer;
  } catch (problem) {
    // Being signed out says nothing of what became of an earlier try.
    if (problem.status > 0 && problem.status < 500 && problem.status !== 401) unanswered.delete(request);
    document.dispatchEvent(new CustomEvent("refused", { detail: { path, body, problem } }));
    throw problem;
  }
}

/** A subdivision's local time as an instant. The server asks about one that happens twice, or never. */
export async function localTime(subdivision, time, date = "") {
  return time ? (await get("local-time/", { subdivision, time, date })).at : undefined;
}
