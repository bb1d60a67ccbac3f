// Reports wait here for a signal, and are sent in order under the key that each was given when it was written.
import { toast } from "../lib/dom.js";
import { hasCallWaiting, sendCalls } from "./calls.js";
import { call, newKey, notSent, send } from "./net.js";
import { changed, now, state } from "./state.js";
import { loadAll, remove, save } from "./storage.js";

const shelved = (item) => `queue:${item.key}`;
const mayYetWork = (problem) => [0, 401, 408, 429].includes(problem.status) || problem.status >= 500;
const answers = new Map(); // For the reports whose forms are still open.
let sending = Promise.resolve();

export async function loadQueue() {
  state.queue = (await loadAll("queue:")).sort((a, b) => a.order - b.order);
  changed();
}

async function sendWaiting() {
  for (const item of state.queue.filter((each) => !each.refused)) {
    try {
      const answer = await call(item.path, item);
      if (answers.has(item.key)) answers.set(item.key, { answer });
      else toast(`Sent: ${item.label}.`);
      await remove(shelved(item));
      document.dispatchEvent(new Event("wrote"));
    } catch (problem) {
      if (mayYetWork(problem)) return;
      if (answers.has(item.key)) answers.set(item.key, { problem });
      await (answers.has(item.key) ? remove(shelved(item)) : save(shelved(item), { ...item, refused: problem.detail }));
    }
    await loadQueue();
  }
}

export const flush = () => (sending = sending.then(sendWaiting, sendWaiting));

/** For word that takes protection away: a report of a hazard that was written before it must arrive before it. */
export async function sendAfterReports(path, body) {
  if (navigator.onLine) await Promise.all([sendCalls(), flush()]);
  if (navigator.onLine && (hasCallWaiting() || state.queue.some((item) => !item.refused))) {
    throw notSent("Not sent: an earlier report has still to go. Use the radio.");
  }
  return send(path, body);
}

/**
 * Send a report, or keep it until it can be sent. Resolves to the server's answer, or to {queued: true}.
 * A refusal that comes at once is thrown, for the form to show. One that comes later raises a banner.
 */
export async function report(label, path, body = {}) {
  const item = { key: newKey(), order: (state.queue.at(-1)?.order ?? 0) + 1, at: now().toISOString(), label, path, body };
  answers.set(item.key, {});
  await save(shelved(item), item);
  await loadQueue();
  if (state.live !== false) await flush();
  const { answer, problem } = answers.get(item.key);
  answers.delete(item.key);
  if (problem) throw problem;
  if (!answer) toast("Kept on this phone, to be sent when there is a signal. If it cannot wait, use the radio.", "caution");
  return answer ?? { queued: true };
}

export async function discard(item) {
  await remove(shelved(item));
  await loadQueue();
}
