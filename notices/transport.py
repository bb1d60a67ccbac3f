"""Apprise is imported on first use: it is large, and most processes never send anything."""

import logging
import re
from typing import Any

from rulebook.errors import BadInput

logger = logging.getLogger(__name__)

_LISTS = ("targets", "topics", "channels", "rooms", "devices")  # Where Apprise's services keep their recipients.
_WEBHOOKS = ("json", "xml", "form")  # In other URLs, what looks like a host may be a token.
# An e-mail address, a telephone number, or a #room or @name. Any other may be a secret, such as a device's key.
_FIT_TO_SHOW = re.compile(r"[^@\s]+@[^@\s]+|\+?[0-9]{7,15}|[#@][\w.:-]{1,40}")


def check(url: str) -> None:
    import apprise

    if apprise.Apprise.instantiate(url) is None:
        raise BadInput(
            "url", "That is not an Apprise URL, such as mailtos://user:password@example.com or jsons://host."
        )


def addresses(url: str) -> list[str]:
    """Each recipient that can be sent to alone, in words that cannot hold the URL's password. There is always one."""
    try:
        service = _service(url)
        if found := getattr(service, _list_in(service), None):
            return [_shown(each) or f"recipient {number}" for number, each in enumerate(found, start=1)]
        return [service.host if url.lower().startswith(_WEBHOOKS) else str(service.service_name)]
    except Exception:  # The send says what is wrong.
        return [""]


def send(url: str, *, title: str, body: str, recipient: int | None = None) -> str:
    """Returns why it failed, in words that cannot hold the URL's password, or "" once it is sent.

    `recipient` is a place in `addresses(url)`. Without it, they all get it.
    """
    import apprise

    try:
        service = _service(url)
        if service is None:
            return "The channel's URL is no longer understood."
        if recipient is not None and (name := _list_in(service)):
            setattr(service, name, [getattr(service, name)[recipient]])
        # Declared as text, the body is escaped for any service that takes HTML or Markdown.
        with apprise.Apprise(service).notify(body, title=title, body_format=apprise.NotifyFormat.TEXT) as result:
            return "" if result else f"{service.service_name} could not be reached, or refused the message."
    except Exception as error:
        logger.warning("A delivery failed with %s", type(error).__name__)
        return f"The delivery failed with {type(error).__name__}."


def _service(url: str) -> Any:
    import apprise
    from apprise.plugins.email import NotifyEmail

    service: Any = apprise.Apprise.instantiate(url)
    if service is None:
        return None
    # The outbox does the retrying, and a URL may not have a failure called a success or its recipients sent as one.
    service.retry, service.optional = 0, False
    if hasattr(service, "batch"):
        service.batch = False
    if isinstance(service, NotifyEmail):
        # One refused address fails the whole of a message with copies, so each copy is a message of its own.
        copied = sorted((service.cc | service.bcc) - {address for _, address in service.targets})
        service.targets += [(service.names.get(address, False), address) for address in copied]
        service.cc, service.bcc = set(), set()
    return service


def _list_in(service: Any) -> str:
    """The name of the one list that holds all of its recipients, or "" if there is none."""
    lists = {name: found for name in _LISTS if isinstance(found := getattr(service, name, None), list) and found}
    return next((name for name, found in lists.items() if len(lists) == 1 and len(found) == len(service)), "")


def _shown(recipient: object) -> str:
    parts = recipient if isinstance(recipient, tuple) else (recipient,)  # Such as a name and an address.
    return next((str(each) for each in reversed(parts) if _FIT_TO_SHOW.fullmatch(str(each))), "")
