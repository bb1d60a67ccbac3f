"""Apprise is imported on first use: it is large, and most processes never send anything."""

import logging

from rulebook.errors import BadInput

logger = logging.getLogger(__name__)


def check(url: str) -> None:
    import apprise

    if apprise.Apprise.instantiate(url) is None:
        raise BadInput(
            "url", "That is not an Apprise URL, such as mailtos://user:password@example.com or jsons://host."
        )


def send(url: str, *, title: str, body: str) -> str:
    """Returns why it failed, in words that cannot hold the URL's password, or "" once it is sent."""
    import apprise

    try:
        service = apprise.Apprise.instantiate(url)
        if service is None:
            return "The channel's URL is no longer understood."
        # Declared as text, the body is escaped for any service that takes HTML or Markdown.
        with apprise.Apprise(service).notify(body, title=title, body_format=apprise.NotifyFormat.TEXT) as result:
            return "" if result else f"{service.service_name} could not be reached, or refused the message."
    except Exception as error:
        logger.warning("A delivery failed with %s", type(error).__name__)
        return f"The delivery failed with {type(error).__name__}."
