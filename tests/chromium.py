"""The system's Chromium, for the browser tests and the fault drill."""

import shutil

# The headless shell is Chromium without its windows, and takes much less processor time.
PROGRAMS = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
FLAGS = [
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


def program():
    """None if it is not installed."""
    return next(filter(None, map(shutil.which, PROGRAMS)), None)


def launch(playwright, *flags):
    return playwright.chromium.launch(executable_path=program(), args=[*FLAGS, *flags])
