"""Open every dialog of a page in turn, and send none. Each function yields a name while that dialog is open."""

from playwright.sync_api import expect

from tests.browser.desk import Desk

# These act at once, or open something other than a dialog.
_NO_DIALOG = ("Print everything in effect", "Replace", "Reissue", "Read out", "Change")


def _acts_at_once(label):
    return label in _NO_DIALOG or label.startswith("Open ")


def _opened(page, name):
    dialogs = page.locator("dialog[open]")
    expect(dialogs.last).to_be_visible()
    yield f"{name}: {dialogs.last.get_attribute('aria-label')}"
    while dialogs.count():
        page.keyboard.press("Escape")


def _each_new(page, buttons, seen, prefix):
    for index, text in enumerate(buttons.all_inner_texts()):
        if not _acts_at_once(text) and (name := f"{prefix}, {text}") not in seen:
            seen.add(name)
            buttons.nth(index).click()
            yield from _opened(page, name)


def of_page(page):
    yield from _each_new(page, page.locator("button:is([data-form], [data-confirm]):visible"), set(), page.url)


def of_desk(page):
    desk, seen = Desk(page), set()
    page.locator("#keys").click()
    yield from _opened(page, "Keys")
    page.locator("#leave").click()
    yield from _opened(page, "Leave")
    page.locator("#more").click()
    commands = [text.split("\n")[0] for text in page.locator(".commands button").all_inner_texts()]
    yield from _opened(page, "Menu")
    for command in commands:
        if command not in _NO_DIALOG:
            desk.command(command)
            yield from _opened(page, command)
    for form in ("Form A", "Form B", "Form C", "Form F", "Track out of service"):
        desk.command("Track bulletin")
        desk.save(ticks=[form], press="Next")
        yield from _opened(page, form)
    for tab in page.locator("#lists button").all():
        tab.click()
        for head in desk.rows.locator(".head").all():
            head.click()
            yield from _each_new(page, desk.rows.locator(".more button"), seen, tab.inner_text())
    yield from of_queue(page)


def of_queue(page):
    yield from _each_new(page, page.locator("#queue button"), set(), "Queue")
