// Keeps a screen live. Over HTTP/1.1 a browser opens only six connections to a server, so its tabs share one stream.
import { h } from "./dom.js";
import { shareJob } from "./leader.js";
import { openStream, SILENCE_MS } from "./stream.js";

// How long the stream goes on covering every desk after a tab last asked for another than the leader's.
const WIDE_MS = 30000;

/** In another tab, so that what is half typed in this one is kept. */
export const signInLink = () => h("a", { href: "/sign-in/?next=/notices/", target: "_blank" }, "Sign in again");

/** Why a screen is not live, and what to do about it. `why` is what `onLost` was given. */
export function lostBanner(why, since = "") {
  const banner = (...words) => h("div", { class: "banner alarm" }, words);
  const stale = "This screen may be out of date: do not act on it.";
  if (why?.signedOut) return banner(`You are signed out. ${stale} Everything in effect stays in effect. `, signInLink());
  if (why?.tooMany) return banner(`You have too many live screens open. ${stale} Close Clearpoint in another browser or on another device. Trying again…`);
  return banner(`Connection lost${since}. ${stale} Reconnecting…`);
}

/**
 * Calls `onPulse` with each event, and `onLost({signedOut, tooMany})` at once when the stream breaks, falls silent or is
 * refused. It reconnects itself. Tabs with the same `signIn` share a stream, and `request` has what fetch needs for it.
 */
export function follow({ onPulse, onLost, desk = "", signIn = "session", request = {}, longestWaitMs = 1000 }) {
  let watchdog, heardAt;
  let otherDeskAt = -Infinity;
  let aim = null; // In the leader, opens the stream again if it does not cover what the tabs want.

  function lost(why = {}) {
    clearTimeout(watchdog);
    heardAt = null;
    onLost(why);
  }

  // Each tab keeps its own watch, so whatever becomes of the leader, none is stale in silence.
  function heard(ageMs) {
    clearTimeout(watchdog);
    heardAt = Date.now() - ageMs;
    watchdog = setTimeout(lost, SILENCE_MS - ageMs);
  }

  function lead(announce) {
    let close, covers, hadDatabase;
    aim = () => {
      const wanted = performance.now() - otherDeskAt < WIDE_MS ? "" : desk;
      if (wanted === covers) return;
      covers = wanted;
      close?.();
      close = openStream({
        url: `/api/v1/live/?${new URLSearchParams({ desk: covers })}`,
        request,
        longestWaitMs,
        onLost: (why) => announce({ why }),
        onPulse(pulse) {
          if (pulse.database) announce({ pulse, covers });
          else if (hadDatabase !== false) announce({ why: {} });
          hadDatabase = pulse.database;
          aim?.();
        },
      });
    };
    aim();
    return () => {
      aim = null;
      close();
    };
  }

  function onNews({ pulse, covers, why }, ageMs) {
    if (why) return lost(why);
    wants(desk);
    // A tab that was frozen gets old news when it wakes, and a stream for another desk leaves out this one's.
    if (ageMs >= SILENCE_MS || (covers && covers !== desk)) return;
    heard(Math.max(ageMs, 0));
    onPulse(ageMs > 0 ? { ...pulse, now: new Date(Date.parse(pulse.now) + ageMs).toISOString() } : pulse);
  }

  function onWord(theirs) {
    if (theirs === desk) return;
    otherDeskAt = performance.now();
    aim?.();
  }

  // Timers stand still while a tab is frozen or the computer sleeps.
  for (const type of ["visibilitychange", "resume"]) document.addEventListener(type, () => heardAt && Date.now() - heardAt > SILENCE_MS && lost());
  heard(0);
  const wants = shareJob(`live:${signIn}`, { lead, onNews, onWord });
}

/**
 * Calls that arrive during a `read` share one more after it, so none sees an older state than it asked for.
 * Each waits for that read alone: on a busy railroad there is always another behind it.
 */
export function inTurn(read) {
  let [last, next] = [Promise.resolve(), null];
  function begin() {
    next = null;
    return read();
  }
  return () => (next ??= last = last.then(begin, begin));
}
