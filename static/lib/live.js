// The stream speaks every two seconds, so silence means that this screen may be stale.
const SILENCE_MS = 5000;

/** Calls `onPulse` with each event, and `onLost` at once when the stream breaks or falls silent. It reconnects itself. */
export function follow({ onPulse, onLost, desk = "" }) {
  let source, watchdog;

  function lost(retryIn) {
    source.close();
    clearTimeout(watchdog);
    onLost();
    watchdog = setTimeout(connect, retryIn);
  }

  function heard() {
    clearTimeout(watchdog);
    watchdog = setTimeout(() => lost(0), SILENCE_MS);
  }

  function connect() {
    source = new EventSource(`/api/v1/live/?desk=${encodeURIComponent(desk)}`);
    source.onerror = () => lost(1000);
    source.onmessage = (event) => {
      heard();
      const pulse = JSON.parse(event.data);
      if (pulse.database) onPulse(pulse);
      else onLost();
    };
    heard();
  }

  addEventListener("offline", () => lost(1000));
  connect();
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
