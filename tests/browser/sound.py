"""A page that nobody has touched. Playwright's own looks at a page count as a touch, so this looks through DevTools."""

from tests.stack import wait_until

LISTEN = """
window.tones = 0;
window.AudioContext = class extends AudioContext {
  constructor() { super(); window.audio = this; }
};
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (when) {
  window.tones += this.context.state === "running";
  start.call(this, when);
};
"""
KEY_CODES = {"Shift": 16, "Alt": 18, "Escape": 27, "x": 88}


def listening(context):
    context.add_init_script(LISTEN)


class Untouched:
    def __init__(self, page, address):
        """Opens the address in a new tab of that page's browser, and closes the page."""
        self.page = page.context.new_page()
        page.close()
        self.tools = self.page.context.new_cdp_session(self.page)
        self.tools.send("Page.navigate", {"url": address})

    def value(self, expression):
        return self.tools.send("Runtime.evaluate", {"expression": expression})["result"].get("value")

    def says(self, words):
        return words in (self.value("document.body?.innerText") or "")

    def wait_to_say(self, words):
        wait_until(lambda: self.says(words), f"the page says {words}")

    def wait_to_sound(self):
        before = self.value("tones")
        wait_until(lambda: self.value("tones") > before and not self.says("Sound is off"), "the alarm sounds")

    def press(self, key):
        for kind in ("rawKeyDown", "keyUp"):
            event = {"type": kind, "key": key, "windowsVirtualKeyCode": KEY_CODES[key]}
            self.tools.send("Input.dispatchKeyEvent", event)

    def click(self, x, y):
        for kind in ("mousePressed", "mouseReleased"):
            self.tools.send(
                "Input.dispatchMouseEvent", {"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1}
            )
