// Word that gives up protection may arrive though its answer does not, and the signal may go before the next sync.
// So it is noted on the disk first, and what it was about is not to be used until a later copy says how things stand.
import { callout } from "../lib/dom.js";
import { newKey } from "./net.js";
import { changed, state } from "./state.js";
import { save } from "./storage.js";

const inFlight = new Set();
const neverDone = (problem) => problem.notSent || (problem.status >= 400 && problem.status < 500);
// A full disk must not stop a release. The mark then lasts as long as the app is open, and a banner says so.
const keepMarks = (marks) => save("given-up", (state.givenUp = marks));

export const inDoubt = (subject) => state.givenUp.some((mark) => mark.subject === subject);
export const doubtWarning = (subject) => inDoubt(subject)
  && callout("alarm", "This may protect nobody.", "You sent word to give up all or part of it, and this phone has not synced since. Ask the dispatcher what you hold.");

/** The marks that a copy fetched from now on will settle. */
export const settled = () => state.givenUp.filter((mark) => !inFlight.has(mark.key));
export const forget = (marks) => marks.length > 0 && keepMarks(state.givenUp.filter((mark) => !marks.includes(mark)));

/** Run `sending`, which gives up `subject`, such as "authority:7". With no subject it only runs it. */
export async function givingUp(subject, sending) {
  if (!subject) return sending();
  const mark = { subject, key: newKey() };
  inFlight.add(mark.key);
  await keepMarks([...state.givenUp, mark]);
  try {
    return await sending();
  } catch (problem) {
    if (neverDone(problem)) await forget([mark]);
    throw problem;
  } finally {
    inFlight.delete(mark.key);
    changed();
    document.dispatchEvent(new Event("wrote"));
  }
}
