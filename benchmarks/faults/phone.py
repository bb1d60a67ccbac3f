"""A foreman's phone, open in Chromium. Once it is set up it is only looked at: never reloaded, never touched."""

from typing import Any

from playwright.sync_api import Browser, expect

from benchmarks.faults.screen import PATIENCE_MS, sign_in
from tests.browser import phone

_COUNT_WARNINGS = """() => {
    window.warnings = 0;
    const link = document.getElementById("link");
    new MutationObserver(() => (window.warnings += link.textContent !== "Live")).observe(link, { childList: true });
}"""
_LOOK = """() => ({
    status: document.getElementById("link").textContent,
    warnings: window.warnings,
    cards: Object.fromEntries([...document.querySelectorAll("#screen .card > header")]
        .map((header) => [header.querySelector("h3").textContent, header.querySelector(".badge")?.textContent])),
})"""
_HELD = ("In effect", "Overdue", "Not in effect")


class Phone:
    def __init__(self, browser: Browser, url: str, username: str, password: str) -> None:
        expect.set_options(timeout=PATIENCE_MS)
        options: dict[str, Any] = phone.SCREEN
        self.page = sign_in(browser.new_page(**options), url, username, password)
        self.script_errors: list[str] = []
        self.page.on("pageerror", lambda error: self.script_errors.append(f"script error: {error.message}"))
        phone.Phone(self.page)
        self.page.evaluate(_COUNT_WARNINGS)

    @property
    def warnings(self) -> int:
        """How often it has said that it is not live."""
        return self.look()["warnings"]

    def look(self) -> dict[str, Any]:
        return self.page.evaluate(_LOOK)

    def is_live_beyond(self, number: int) -> bool:
        """It says Live, and shows a warrant with a higher number than this."""
        seen = self.look()
        numbers = (title.removeprefix("Track warrant ") for title in seen["cards"])
        return seen["status"] == "Live" and any(each.isdecimal() and int(each) > number for each in numbers)


def differences(seen: dict[str, Any], authorities: list[dict[str, Any]]) -> list[str]:
    """Between a look at the phone and its owner's live authorities."""
    found = [] if seen["status"] == "Live" else [f"the phone says {seen['status']}"]
    wanted = {each["title"]: _status(each) for each in authorities}
    shown = {title: status for title, status in seen["cards"].items() if title in wanted or status in _HELD}
    wrong = sorted(title for title in wanted | shown if wanted.get(title) != shown.get(title))
    return found + [f"the phone shows {title} as {shown.get(title)}, not {wanted.get(title)}" for title in wrong]


def _status(authority: dict[str, Any]) -> str:
    if authority["state"] != "in_effect":
        return "Not in effect"
    return "Overdue" if authority["overdue"] else "In effect"
