// One connection to the live stream, kept open. It is read with fetch: EventSource sends no token and hides why it was refused.

/** The stream speaks every two seconds, so silence means that a screen may be stale. */
export const SILENCE_MS = 5000;
const SIGNED_OUT_WAIT_MS = 3000;
const LONGEST_RETRY_AFTER = 120;

function refusal({ status, headers }) {
  if (status === 401 || status === 403) return { signedOut: true, waitMs: SIGNED_OUT_WAIT_MS };
  if (status !== 429) return {};
  const seconds = Math.min(Math.max(Number(headers.get("Retry-After")) || 5, 1), LONGEST_RETRY_AFTER);
  return { tooMany: true, waitMs: seconds * 1000 };
}

/** Resolves, when the stream is over, to what is known of why. */
async function listen(url, request, controller, onPulse) {
  let watchdog;
  function heard() {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => controller.abort(), SILENCE_MS);
  }
  // Only the network's failures are a lost connection. Any other is a fault.
  const orNothing = (waiting) => waiting.catch(() => null);
  try {
    heard();
    const response = await orNothing(fetch(url, { cache: "no-store", ...request, signal: controller.signal }));
    if (!response?.ok) return response ? refusal(response) : {};
    const [reader, decoder] = [response.body.getReader(), new TextDecoder()];
    for (let unread = "", chunk; (chunk = await orNothing(reader.read()))?.value; ) {
      const events = (unread + decoder.decode(chunk.value, { stream: true })).split("\n\n");
      unread = events.pop();
      const data = events.map((event) => event.match(/^data: (.*)/m)?.[1]).filter(Boolean).pop();
      if (!data || controller.signal.aborted) continue;
      heard();
      onPulse(JSON.parse(data));
    }
  } catch (error) {
    reportError(error);
  } finally {
    clearTimeout(watchdog);
    controller.abort();
  }
  return {};
}

/**
 * Calls `onPulse` with each event, and `onLost({signedOut, tooMany})` each time that the stream breaks, falls silent or is
 * refused. It reconnects itself, ever more slowly up to `longestWaitMs`. Returns the function that closes it.
 */
export function openStream({ url, request, longestWaitMs, onPulse, onLost }) {
  const closing = new AbortController();
  let controller, wake;
  let wait = 1000;
  const until = { signal: closing.signal };
  addEventListener("offline", () => controller.abort(), until);
  addEventListener("online", () => wake?.(), until);
  document.addEventListener("visibilitychange", () => wake?.(), until);

  async function run() {
    while (!closing.signal.aborted) {
      controller = new AbortController();
      const { waitMs = 0, ...why } = await listen(url, request, controller, (pulse) => {
        wait = 1000;
        onPulse(pulse);
      });
      if (closing.signal.aborted) return;
      onLost(why);
      await new Promise((resolve) => {
        wake = why.tooMany ? null : resolve;
        setTimeout(resolve, Math.max(wait, waitMs));
      });
      wait = Math.min(wait * 2, longestWaitMs);
    }
  }

  run();
  return () => {
    closing.abort();
    controller.abort();
  };
}
