"""From an empty install to a first warrant, by the browser alone."""

import re

from playwright.sync_api import expect

from imports import writing
from tests.accounts.people import PASSWORD, code_for
from tests.browser.conftest import PATIENCE_MS
from tests.browser.desk import Desk
from tests.stack import Stack


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name, exact=True)).click()


def choose_password_and_codes(page, button):
    page.locator("[name=new_password]").fill(PASSWORD)
    page.get_by_label("Password again").fill(PASSWORD)
    press(page, button)
    page.get_by_label("Code from the app").fill(code_for(page.locator("#key").inner_text()))
    press(page, "Confirm")
    press(page, "I have kept them")


def upload(page, path, clearance):
    """The template with a station renamed, and this clearance point for its south switch."""
    edits = {"Northfield": "Peña Jct", "14.25": clearance}
    tables = {table: [[edits.get(c, c) for c in row] for row in rows] for table, rows in writing.template().items()}
    path.write_bytes(writing.workbook(tables, guide=writing.guide()))
    page.locator("[data-upload=territory] [type=file]").set_input_files(path)
    press(page, "Upload and preview")


def test_from_an_empty_install_to_a_first_warrant_on_an_uploaded_workbook(browser, tmp_path):
    with Stack(tmp_path / "data") as stack, browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        errors = []
        context.on("weberror", lambda error: errors.append(error.error))
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        link = re.search(r"http://\S+/first-run/\S+", stack.start().log)[0]
        page.goto(link)
        for label, text in {"Your name": "Pat Quinn", "Initials": "PQ", "Username": "pat"}.items():
            page.get_by_label(label).fill(text)
        choose_password_and_codes(page, "Create the administrator")

        page.get_by_label("Name", exact=True).fill("Valley Railroad")
        press(page, "Save and continue")

        with page.expect_download() as download:
            press(page, "the template workbook")
        assert download.value.suggested_filename == "clearpoint-template.xlsx"
        upload(page, tmp_path / "ours.xlsx", clearance="14.15")
        expect(page.get_by_role("group", name="Problem")).to_contain_text("ours.xlsx, sheet switches2clearance_mp")
        upload(page, tmp_path / "ours.xlsx", clearance="14.25")
        expect(page.locator("#diagram")).to_contain_text("Peña Jct")
        assert stack.sql("SELECT count(*) FROM railroad_subdivision") == [(0,)]
        press(page, "Save these changes")
        press(page, "Continue")

        expect(page.get_by_role("group", name="People")).to_contain_text("Example Foreman")
        press(page, "Continue")
        press(page, "Example Dispatcher")
        choose_password_and_codes(page, "Set my password")

        press(page, "Take the desk")
        desk = Desk(page)
        desk.issue("VRR 101 proceed Ashford to Peña Jct")
        desk.read_out(("Ashford", "Peña Jct"))
        expect(desk.row("VRR 101")).to_contain_text("In effect")
        assert stack.sql("SELECT number, state FROM authorities_authority") == [(1, "in_effect")]
        assert (page.goto(link).status, errors) == (404, [])
