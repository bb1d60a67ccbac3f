"""`clearpoint systemd-unit`: a service that runs `serve` as this user would, on this data."""

import os
import pwd
import re
import sys
import sysconfig
from pathlib import Path

from dispatch import environment
from dispatch.embedded.folder import DataFolder, Use
from dispatch.errors import Failure

ROOT = Path(__file__).resolve().parent.parent
# Anyone on the machine can read a unit, so these stay out of it. The keys for backups are public ones.
SECRETS = ("DATABASE_URL", "REDIS_URL", "CLEARPOINT_SECRET_KEY", "CLEARPOINT_METRICS_TOKEN")
_LOOKS_SECRET = re.compile(r"CLEARPOINT_(?!BACKUP_KEYS$)\w*(KEY|PASS|SECRET|TOKEN|URL)\w*|PGPASSWORD")
_UNIT = """\
[Unit]
Description=Clearpoint
Wants=network-online.target
After=network-online.target
RequiresMountsFor={data}
StartLimitIntervalSec=0

[Service]
{service}
Restart=always
RestartSec=2
# Only the supervisor is signalled. It stops the other parts in order, and PostgreSQL last.
KillMode=mixed
TimeoutStopSec=120
# The supervisor starts a part again, whatever killed it.
OOMPolicy=continue
LimitNOFILE=65536
NoNewPrivileges=yes

[Install]
WantedBy=multi-user.target
"""


def unit(serve_args: list[str], *, port: int, environment_file: Path | None) -> str:
    environment.check()
    data = str(DataFolder.chosen(Use.OPERATING).path)
    ours = {name: value for name, value in sorted(os.environ.items()) if value and _is_ours(name)}
    secret = [name for name in ours if name in SECRETS or _LOOKS_SECRET.fullmatch(name)]
    _check_kept(secret, environment_file)
    variables = {name: value for name, value in ours.items() if name not in secret} | {"CLEARPOINT_DATA": data}
    # `run` looks for Python on the PATH, and systemd's may not have this one.
    variables["PATH"] = f"{Path(sys.executable).resolve().parent}:/usr/local/bin:/usr/bin:/bin"
    words = [_quoted(word).replace("$", "$$") for word in ["serve", *serve_args]]
    lines = [f"User={_user()}", f"ExecStart={_program()} {' '.join(words)}"]
    lines += [f"Environment={_quoted(f'{name}={value}')}" for name, value in variables.items()]
    if environment_file:
        lines.append(f"EnvironmentFile={_bare(environment_file)}")
    if 0 < port < 1024 and os.geteuid():
        lines.append("AmbientCapabilities=CAP_NET_BIND_SERVICE")
    return _UNIT.format(data=_quoted(data), service="\n".join(lines))


def _is_ours(name: str) -> bool:
    return name.startswith(("CLEARPOINT_", "PG")) or name in (*SECRETS, "FORWARDED_ALLOW_IPS", "TMPDIR")


def _check_kept(secret: list[str], file: Path | None) -> None:
    """A service that lacked DATABASE_URL would start an empty railroad of its own, on which all track looks free."""
    try:
        kept = re.findall(r"^\s*(\w+)[ \t]*=[ \t]*\S", file.read_text(errors="replace"), re.MULTILINE) if file else []
    except PermissionError:  # systemd reads it as root.
        return
    except OSError as error:
        raise Failure(f"Cannot read {file}: {error.strerror}.") from None
    if missing := ", ".join(name for name in secret if name not in kept):
        where = file or "a file, and name that with --environment-file"
        raise Failure(f"A unit is no place for secrets. Put {missing} in {where}.")


def _user() -> str:
    try:
        name = pwd.getpwuid(os.geteuid()).pw_name
    except KeyError:
        name = ""
    return name if re.fullmatch(r"[a-z_][\w-]*", name, re.ASCII) else str(os.geteuid())


def _program() -> str:
    """systemd expands no variable in the program's path, and takes no quote or backslash there, however escaped."""
    path = str(ROOT / "run" if (ROOT / "run").exists() else Path(sysconfig.get_path("scripts")) / "clearpoint")
    if re.search(r"""["'\\]""", path):
        raise Failure(f"systemd cannot run {path}, which has a quote or a backslash in it. Move Clearpoint.")
    return _quoted(path)


def _quoted(text: str) -> str:
    escaped = _printable(text).replace("\\", "\\\\").replace('"', '\\"').replace("%", "%%")
    return f'"{escaped}"'


def _bare(path: Path) -> str:
    """This setting takes no quotes, and is a pattern."""
    if re.search(r"[*?[\\]|\s$", _printable(str(path))):
        raise Failure(f"systemd would take {path} for a pattern. Give it a name without * ? [ \\ or a final space.")
    return str(path).replace("%", "%%")


def _printable(text: str) -> str:
    if not text.isprintable():
        raise Failure(f"{text!r} has a character that a unit cannot hold.")
    return text
