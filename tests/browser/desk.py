"""The desk as a dispatcher works it."""

from datetime import timedelta
from zoneinfo import ZoneInfo

from django.utils import timezone
from playwright.sync_api import expect

ZONE = ZoneInfo("America/Anchorage")


def report_passing(shift, train, place):
    said = {"train": train, "kind": "passed", "place": place, "direction": "north", "subdivision": "Coast"}
    return shift.post("train-sheet/station-times/", said).ok


class Forms:
    """The dialogs of any page."""

    def __init__(self, page):
        self.page = page

    @property
    def form(self):
        return self.page.locator("dialog[open]").last

    def fill(self, values=(), ticks=(), press=None):
        """Fill the open form: `values` by field name, `ticks` by label. `press` sends it."""
        for name, value in dict(values).items():
            field = self.form.locator(f"[name='{name}']:visible").first
            if field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(value)
            else:
                field.fill(str(value))
        for label in ticks:
            self.form.get_by_label(label).check()
        if press:
            self.form.get_by_role("button", name=press, exact=True).click()

    def save(self, values=(), ticks=(), press="Save"):
        """Fill the open form, send it, and see it accepted."""
        form = self.page.locator(f'dialog[aria-label="{self.form.get_attribute("aria-label")}"]')
        self.fill(values, ticks, press)
        expect(form).to_have_count(0)


class Desk(Forms):
    def __init__(self, page):
        super().__init__(page)
        self.answer, self.readout = page.locator("#answer"), page.locator("#readout")
        self.queue, self.rows = page.locator("#queue"), page.locator("#rows")
        expect(page.locator("#heartbeat")).not_to_have_text("Connecting")

    def type(self, line):
        self.page.locator("#typed").fill(line)

    def issue(self, line):
        self.type(line)
        expect(self.answer).to_contain_text("No conflict")
        self.page.keyboard.press("Enter")

    def stage(self, name):
        expect(self.readout.locator("[aria-current]")).to_contain_text(name)

    def read_out(self, *heard):
        """From the receiver's name to the acknowledgement, by the keyboard alone. `heard` are pairs of points."""
        self.read_and_repeat(*heard)
        self.give_ok()

    def read_and_repeat(self, *heard):
        keys = self.page.keyboard
        self.stage("Receiver")
        for text in ["Conductor Gray", "MP 1"] if not self.readout.get_by_label("name").input_value() else ["MP 1"]:
            keys.type(text)
            keys.press("Enter")
        for _ in self._lines("Read"):
            keys.press("Enter")
        self.repeat_from_here(*heard)

    def repeat_from_here(self, *heard):
        keys, pairs = self.page.keyboard, list(heard)
        for _ in self._lines("Repeat"):
            if self.readout.get_by_label("From, as heard").count():
                first, last = pairs.pop(0)
                keys.type(first)
                keys.press("Enter")
                keys.type(last)
            keys.press("Enter")

    def _lines(self, stage):
        self.stage(stage)
        first, last = self.readout.locator("[aria-current]").inner_text().split()[1].split("/")
        for line in range(int(first), int(last) + 1):
            self.stage(f"{stage} {line}/")
            yield line

    def give_ok(self):
        expect(self.readout.get_by_role("button", name="Give the OK")).to_be_focused()
        title = self.readout.locator("h2").inner_text()
        self.page.keyboard.press("Enter")
        self.stage("Acknowledge")
        self.page.keyboard.press("Enter")
        expect(self.readout.locator("h2:visible", has_text=title)).to_have_count(0)

    def row(self, text):
        return self.rows.locator("li", has_text=text)

    def act(self, text, action, tab="Authorities"):
        self.page.locator("#lists").get_by_role("button", name=tab).click()
        head = self.row(text).locator(".head")
        if head.get_attribute("aria-expanded") == "false":
            head.click()
        self.row(text).get_by_role("button", name=action, exact=True).click()

    def enter_from_paper(self, line):
        ok_at = timezone.localtime(timezone.now() - timedelta(minutes=10), ZONE)
        self.command("Late entry from paper")
        paper = {"number": 1, "initials": "DD", "ok_time": f"{ok_at:%H%M}", "ok_date": ok_at.date()}
        self.save({"line": line, **paper}, press="Enter it")

    def command(self, label):
        self.page.locator("#more").click()
        self.form.get_by_role("button", name=label).click()
