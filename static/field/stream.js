// The live stream. EventSource cannot send a token, so it is read with fetch.
import { authorized } from "./net.js";

// It speaks every two seconds, so silence means that the phone may be out of date.
const SILENCE_MS = 6000;
const LONGEST_WAIT_MS = 15000;

async function listen(controller, onPulse) {
  let watchdog = setTimeout(() => controller.abort(), SILENCE_MS);
  const response = await fetch("/api/v1/live/", { ...authorized(), signal: controller.signal });
  if (!response.ok) return;
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let unread = "", chunk; !(chunk = await reader.read()).done; ) {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => controller.abort(), SILENCE_MS);
    const events = (unread + chunk.value).split("\n\n");
    unread = events.pop();
    if (!events.length) continue;
    const pulse = JSON.parse(events.at(-1).split("data: ")[1]);
    if (!pulse.database) return;
    onPulse(pulse);
  }
}

/** Calls `onPulse` with each event and `onLost` when the stream breaks or falls silent. It reconnects itself. */
export async function follow({ onPulse, onLost }) {
  let controller, wake, wait;
  addEventListener("offline", () => controller.abort());
  addEventListener("online", () => wake?.());
  document.addEventListener("visibilitychange", () => wake?.());
  for (wait = 1000; ; wait = Math.min(wait * 2, LONGEST_WAIT_MS)) {
    controller = new AbortController();
    await listen(controller, (pulse) => {
      wait = 1000;
      onPulse(pulse);
    }).catch(() => {});
    controller.abort();
    onLost();
    await new Promise((resolve) => setTimeout((wake = resolve), wait));
  }
}
