"""Visit every kind of page that can be reached by following links."""

import re
from urllib.parse import urlsplit

from axe_playwright_python.sync_playwright import Axe

_NOT_A_PAGE = re.compile(r"^/api/|^/field/|\.\w+$")


def kind_of(path):
    return re.sub(r"/[^/]*\d[^/]*", "/*", path)


def crawl(page, seen):
    """Yield the page at each kind of path that is not yet in `seen`. The first is only a starting point if it is."""
    waiting = [urlsplit(page.url).path]
    while waiting:
        assert page.goto(waiting.pop(0)).ok, page.url
        if (kind := kind_of(urlsplit(page.url).path)) not in seen:
            seen.add(kind)
            yield page
        for link in page.eval_on_selector_all("a[href^='/']", "links => links.map((link) => link.pathname)"):
            if kind_of(link) not in {*seen, *map(kind_of, waiting), "/"} and not _NOT_A_PAGE.search(link):
                waiting.append(link)


def faults(page):
    """What axe calls serious or critical in either theme, and a page that is wider than its window."""
    found = []
    # Behind a dialog the page is inert.
    within = "dialog[open]" if page.locator("dialog[open]").count() else None
    for theme in ("light", "dark"):
        page.emulate_media(color_scheme=theme)
        found += [
            f"{theme}, {each['id']}: {each['nodes'][0]['html'][:150]}"
            for each in Axe().run(page, within, {"resultTypes": ["violations"]}).response["violations"]
            if each["impact"] in ("serious", "critical")
        ]
    page.emulate_media(color_scheme="null")
    if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
        found.append("wider than the window")
    return found
