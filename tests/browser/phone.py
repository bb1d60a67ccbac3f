"""The crew's app as a worker uses it, on a phone 360 pixels wide."""

from playwright.sync_api import expect

from tests.browser.desk import Desk

SCREEN = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
# Chromium's offline mode can lapse for a moment while a page reloads, which is long enough to send a report.
NO_SIGNAL = """(() => {
  const send = window.fetch;
  window.fetch = (...args) => (localStorage.noSignal ? Promise.reject(new TypeError("No signal")) : send(...args));
})()"""


class Phone:
    # Both apps build their forms from the same fields.
    form, fill, save = Desk.form, Desk.fill, Desk.save

    def __init__(self, page):
        self.page = page
        self.screen, self.banners = page.locator("#screen"), page.locator("#banners")
        self.press("Set up this phone")
        self.is_live()
        page.evaluate("navigator.serviceWorker.ready")

    def is_live(self):
        expect(self.page.locator("#link")).to_have_text("Live")

    def signal(self, on):
        if not on:
            self.page.add_init_script(NO_SIGNAL)
            self.page.evaluate(NO_SIGNAL)
        self.page.evaluate("delete localStorage.noSignal" if on else "localStorage.noSignal = 'yes'")
        self.page.context.set_offline(not on)
        if on:
            self.is_live()
        else:
            expect(self.banners).to_contain_text("Offline")

    def tab(self, name):
        self.page.locator("#tabs").get_by_role("link", name=name).click()

    def press(self, name):
        self.screen.locator("button, a, summary").filter(has_text=name, visible=True).first.click()

    def status(self, title):
        return self.screen.locator(".card", has=self.page.locator("h3", has_text=title)).locator(".badge").first

    def report_defect(self, place, description):
        self.tab("Report")
        self.press("Track defect")
        self.save({"subdivision": "Coast", "from": place, "description": description}, press="Report")

    def start_request(self, first, last):
        self.press("Request authority")
        self.press("In track warrant territory")
        self.fill({"subdivision": "Coast", "from": first, "to": last, "location": first}, ["Work between"])

    def tick_each_line(self):
        self.press("Read and acknowledge")
        for line in self.form.get_by_role("checkbox").all():
            line.check()

    def start_release(self, number, first, last):
        self.screen.get_by_role("button", name="Release", exact=True).first.click()
        self.fill({"number": number, "from": first, "to": last}, ["No switch was handled", "It was not shared"])
        for answer in self.form.get_by_label("No", exact=True).all():
            answer.check()

    def finish_release(self):
        self.fill(press="Continue")
        expect(self.form).to_contain_text("You will have no protection on")
        self.fill(ticks=["Every worker and machine is clear"], press="Release")
