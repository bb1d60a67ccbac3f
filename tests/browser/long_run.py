"""Every page, which is too slow for CI: pytest collects this only when it is named."""

from tests.api.table import ANONYMOUS, DESK, ROWS, SUPERVISOR
from tests.browser.crawl import crawl, faults, kind_of
from tests.railway import T1


def test_every_page_is_reached_by_links_and_passes_axe(visit, shift):
    shift.grant(shift.proceed(T1, "3", "8"))
    shift.bulletin("A", "4", "5", mph=10).ok
    seen, found = set(), {}
    for user, theme in (("sam", "light"), ("dora", "dark"), ("amy", "dark")):
        # The policy is lifted only so that axe can be put on the page.
        start = visit("/", user=user, color_scheme=theme, bypass_csp=True)
        found |= {page.url: wrong for page in crawl(start, seen) if (wrong := faults(page))}
    assert found == {}

    pages = {
        row.path
        for row in ROWS
        if row.method == "GET" and row.path[0] == "/" and row.path[-1] == "/" and not row.status
        if row.allowed & (DESK | SUPERVISOR) and not row.allowed & ANONYMOUS
    }
    # The first-day steps follow from the one-time link, and a record's page needs its record.
    assert {
        kind_of(path) for path in pages if "{" not in path and not path.startswith(("/setup/", "/api/"))
    } - seen == set()
