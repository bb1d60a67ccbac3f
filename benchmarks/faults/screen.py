"""A dispatcher's desk, open in Chromium. After signing in it is only looked at: never reloaded, never touched."""

import base64
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django_otp.oath import totp
from playwright.sync_api import Page, sync_playwright

from tests import chromium

PATIENCE_MS = 90_000
_COUNT_WARNINGS = """() => {
    window.warnings = 0;
    const banner = document.getElementById("banner");
    new MutationObserver(() => (window.warnings += banner.textContent.includes("Connection lost")))
        .observe(banner, { childList: true });
}"""
_LOOK = """() => {
    const rows = (id) => [...document.getElementById(id).children];
    return {
        status: document.getElementById("heartbeat").textContent,
        warnings: window.warnings,
        authorities: Object.fromEntries(rows("rows").map((row) => [row.dataset.key, row.textContent])),
        queue: Object.fromEntries(rows("queue").map((row) => [row.dataset.key, row.textContent])),
    };
}"""


class Screen:
    def __init__(self, page: Page) -> None:
        self.page = page
        self.script_errors: list[str] = []
        page.on("pageerror", lambda error: self.script_errors.append(f"script error: {error.message}"))
        page.evaluate(_COUNT_WARNINGS)

    @property
    def warnings(self) -> int:
        """How often it has said that the connection is lost."""
        return self.look()["warnings"]

    def look(self) -> dict[str, Any]:
        return self.page.evaluate(_LOOK)

    def is_live_beyond(self, newest: dict[str, int]) -> bool:
        """It says Live, and shows an authority or a notice with a higher id than these."""
        seen = self.look()
        keys = (key.partition(":") for key in seen["authorities"] | seen["queue"])
        return seen["status"] == "Live" and any(kind in newest and int(id) > newest[kind] for kind, _, id in keys)


def differences(seen: dict[str, Any], authorities: list[dict[str, Any]], notices: list[dict[str, Any]]) -> list[str]:
    """Between a look at the desk and the server's live authorities and open notices."""
    found = [] if seen["status"] == "Live" else [f"the desk says {seen['status']}"]
    wanted = {f"authority:{each['id']}": [each["holder_name"], each["title"], each["summary"]] for each in authorities}
    wanted |= {f"notice:{each['id']}": [each["text"]] for each in notices if each["kind"] != "escalation"}
    shown = seen["authorities"] | {key: text for key, text in seen["queue"].items() if key.startswith("notice:")}
    found += [f"the desk still shows {key}" for key in shown if key not in wanted]
    for key, parts in wanted.items():
        if not all(part.lower() in shown.get(key, "").lower() for part in parts):
            found.append(f"the desk shows {key} as {shown.get(key)!r}")
    overdue = {f"overdue:authority:{each['id']}" for each in authorities if each["overdue"]}
    alarms = {key for key in seen["queue"] if key.startswith("overdue:")}
    return found + [f"the desk is wrong about {key}" for key in sorted(overdue ^ alarms)]


@contextmanager
def desk(url: str, username: str, password: str) -> Iterator[Screen]:
    if not chromium.program():
        raise SystemExit("The drill keeps a desk open in Chromium, which is not installed.")
    with sync_playwright() as playwright, chromium.launch(playwright) as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(PATIENCE_MS)
        page.goto(f"{url}/desk/")
        page.get_by_label("Username").fill(username)
        page.get_by_label("Password").fill(password)
        page.keyboard.press("Enter")
        key = base64.b32decode(page.locator("#key").inner_text().replace(" ", ""), casefold=True)
        page.get_by_label("Code from the app").fill(f"{totp(key):06}")
        page.keyboard.press("Enter")
        page.get_by_role("link", name="I have kept them").click()
        page.locator("#heartbeat").wait_for()
        yield Screen(page)
