// Reports wait here for a signal, and are sent in order under the key that each was given when it was written.
// None waits for the disk: a phone that cannot save one still sends it.
import { toast } from "../lib/dom.js";
import { inTurn } from "../lib/live.js";
import { hasCallWaiting, sendCalls } from "./calls.js";
import { call, mayYetWork, newKey, notSent, send } from "./net.js";
import { changed, now, state } from "./state.js";
import { isUnsaved, loadAll, remove, save } from "./storage.js";

const RETRY_MS = 5000;
const SHELF = "queue:";
const shelved = (item) => SHELF + item.key;
const answers = new Map(); // For the reports whose forms are still open.

/** With no item, whether that is so of any. */
export const isOnlyInMemory = (item) => isUnsaved(item ? shelved(item) : SHELF);
export const unsentReports = () => state.queue.filter((item) => !item.refused && !answers.has(item.key));

export async function loadQueue() {
  state.queue = (await loadAll(SHELF)).sort((a, b) => a.order - b.order);
  changed();
}

async function sendWaiting() {
  // Looked for afresh each time, since one may be discarded while another is being sent.
  for (let item; (item = state.queue.find((each) => !each.refused)); await loadQueue()) {
    try {
      const answer = await call(item.path, item);
      if (answers.has(item.key)) answers.set(item.key, { answer });
      else toast(`Sent: ${item.label}.`);
      remove(shelved(item));
      document.dispatchEvent(new Event("wrote"));
    } catch (problem) {
      if (mayYetWork(problem)) return;
      if (answers.has(item.key)) {
        answers.set(item.key, { problem });
        remove(shelved(item));
      } else save(shelved(item), { ...item, refused: problem.detail || "The server refused it." });
    }
  }
}

export const flush = inTurn(sendWaiting);

export async function startQueue() {
  await loadQueue();
  setInterval(() => state.live && flush(), RETRY_MS);
}

/** For word that takes protection away: a report of a hazard that was written before it must arrive before it. */
export async function sendAfterReports(path, body) {
  if (navigator.onLine) await Promise.all([sendCalls(), flush()]);
  if (navigator.onLine && (hasCallWaiting() || state.queue.some((item) => !item.refused))) {
    throw notSent(state.signedOut ? undefined : "Not sent: an earlier report has still to go. Use the radio.");
  }
  return send(path, body);
}

function sayNotSent(saved) {
  const when = state.signedOut ? "once you sign in again" : "when there is a signal";
  if (saved) toast(`Kept on this phone, to be sent ${when}. If it cannot wait, use the radio.`, "caution");
  else toast(`Not sent, and not saved. Use the radio. It is sent ${when}, but only if this app stays open.`, "alarm");
}

/**
 * Send a report, or keep it until it can be sent. Resolves to the server's answer, or to {queued: true}.
 * A refusal that comes at once is thrown, for the form to show. One that comes later raises a banner.
 */
export async function report(label, path, body = {}) {
  const item = { key: newKey(), order: (state.queue.at(-1)?.order ?? 0) + 1, at: now().toISOString(), label, path, body };
  answers.set(item.key, {});
  const saving = save(shelved(item), item);
  await loadQueue();
  if (state.live !== false) await flush();
  // A request may get through where the stream does not, but the form is not kept waiting to see.
  else if (navigator.onLine) flush();
  const saved = answers.get(item.key).answer || answers.get(item.key).problem || (await saving);
  const { answer, problem } = answers.get(item.key);
  answers.delete(item.key);
  changed();
  if (problem) throw problem;
  if (!answer) sayNotSent(saved);
  return answer ?? { queued: true };
}

export async function discard(item) {
  const removing = remove(shelved(item));
  await loadQueue();
  await removing;
}
