"""Many tabs of one browser, and which of them holds a stream."""

from tests.stack import wait_until

# Also lets a test hide a tab, which a headless browser never does.
COUNT_STREAMS = """
const real = fetch;
window.streams = [];
window.fetch = (url, options) => {
  if (String(url).includes("/live/")) streams.push({ url, signal: options.signal });
  return real(url, options);
};
window.setHidden = (value) => {
  Object.defineProperty(document, "hidden", { value, configurable: true });
  document.dispatchEvent(new Event("visibilitychange"));
};
"""


def counting_streams(context):
    context.add_init_script(COUNT_STREAMS)


def open_tab(page, path):
    tab = page.context.new_page()
    tab.goto(path)
    return tab


def streams_of(tab):
    return tab.evaluate("streams.filter(({ signal }) => !signal.aborted).map(({ url }) => url)")


def leader(tabs):
    """Waits until they have just one stream among them."""

    def only():
        holders = [tab for tab in tabs for _ in streams_of(tab)]
        return len(holders) == 1 and holders[0]

    return wait_until(only, "one tab holds the only stream")
