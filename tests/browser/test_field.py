from playwright.sync_api import expect


def test_it_opens(visit):
    page = visit("/", "amy", viewport={"width": 360, "height": 740})
    page.get_by_role("button", name="Set up this phone").click()
    expect(page.locator("#link")).to_have_text("Live")
    page.evaluate("navigator.serviceWorker.ready")
    page.context.set_offline(True)
    page.reload()
    expect(page.locator("#banners")).to_contain_text("Offline")
