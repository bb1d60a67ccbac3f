from playwright.sync_api import expect


def test_an_ordinary_page_lists_its_keys_and_leads_back_to_the_desk(visit):
    page = visit("/authorities/")
    page.keyboard.press("?")
    expect(page.get_by_role("dialog", name="Keys")).to_contain_text("Go to the navigation")
    page.keyboard.press("Escape")
    page.keyboard.press("/")
    expect(page.get_by_label("Number or holder")).to_be_focused()
    page.keyboard.press("Alt+g")
    page.keyboard.press("Enter")
    expect(page.locator("#typed")).to_be_focused()

    page.goto("/account/")
    password = page.get_by_label("Current password")
    password.press_sequentially("?/")
    expect(password).to_have_value("?/")
