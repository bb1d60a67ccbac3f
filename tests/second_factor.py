"""The one-time codes that a first sign-in sets up, in a browser."""

import base64

from django_otp.oath import totp


def set_up_codes(page):
    key = base64.b32decode(page.locator("#key").inner_text().replace(" ", ""), casefold=True)
    page.get_by_label("Code from the app").fill(f"{totp(key):06}")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="I have kept them").click()
