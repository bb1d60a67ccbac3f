"""The variables that a person sets, checked before anything reads them. A message never quotes a URL's password."""

import os
import re

from dispatch import redis_link
from dispatch.backup import encryption
from dispatch.errors import Failure

_HOST = r"(\[[^\]]*\]|[^:/?#@,]*)(:[0-9]{1,5})?"
_SERVER = rf"://([^/?#]*@)?{_HOST}(,{_HOST})*"
_ESCAPES = "In a password, write / ? and # as %2F %3F and %23."
# For each variable, what it may be when it is set, and how to say so.
_FORMS = {
    "DATABASE_URL": (
        rf"postgres(ql)?{_SERVER}/[^?#]+(\?.*)?",
        f"a URL that starts with postgres://, in the form postgres://USER:PASSWORD@HOST:PORT/NAME. {_ESCAPES}",
    ),
    "REDIS_URL": (
        rf"rediss?{_SERVER}(/[0-9]*)?(\?.*)?|redis\+socket://.+",
        f"a URL that starts with redis://, in the form redis://:PASSWORD@HOST:PORT/0. {_ESCAPES}",
    ),
    "CLEARPOINT_HOSTS": (
        r"[ ,]*(([\w.*-]++|\[[0-9a-fA-F:.]+\])[ ,]*)*",
        "host names separated by commas, with no https:// and no port.",
    ),
    "CLEARPOINT_LOW_DISK_MB": (r"[0-9]{1,9}", "a whole number of megabytes."),
    "CLEARPOINT_BACKUP_FOLDER": (r"/.*", "the whole path of a folder, starting with /."),
    "CLEARPOINT_BACKUP_HOURS": (r"[0-9]{1,3}", "a whole number of hours, up to 999."),
    "CLEARPOINT_BACKUP_DAYS": (r"[1-9][0-9]{0,3}", "a whole number of days, from 1 to 9999."),
    "CLEARPOINT_BACKUP_KEYS": (
        r"[ ,]*(age1[0-9a-z]{58}[ ,]*)*",
        "public keys that start with age1, as `backup-key` prints, separated by commas.",
    ),
    "CLEARPOINT_DATABASE_CONNECTIONS": (r"[4-9]|[1-9][0-9]{1,2}", "a number from 4 to 999."),
    "CLEARPOINT_STREAMS_PER_PERSON": (r"[1-9][0-9]{0,3}", "a number from 1 to 9999."),
    # Taking a misspelt yes for no would leave cookies unprotected without a word.
    "CLEARPOINT_TLS": (r"(?i) *(1|true|yes|y|on|ok|0|false|no|n|off) *", "1 or 0."),
}


def check() -> None:
    for variable, (form, meaning) in _FORMS.items():
        if (value := os.environ.get(variable)) and not re.fullmatch(form, value):
            raise Failure(f"{variable} must be {meaning}")
    encryption.public_keys()  # One wrong letter fails their checksum.
    redis_link.check(os.environ.get("REDIS_URL", ""))
