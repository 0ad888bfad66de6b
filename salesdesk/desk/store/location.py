"""Where a desk is: a file or a PostgreSQL server. A password never shows in its text."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, unquote

from salesdesk.desk.store import passwords
from salesdesk.desk.store.shared_folders import is_in_cloud_folder, is_on_network
from salesdesk.support.errors import InputError, StoreError
from salesdesk.support.i18n import tr

# The options of libpq that hold a secret.
_SECRET = re.compile(r"password|secret|scram_\w+_key", re.IGNORECASE)
_PLAIN_HOST = re.compile(r"[\w.:-]+")
_URL = re.compile(
    r"postgres(?:ql)?(?:\+\w+)?://"
    # What follows a host's colon is a port and a query, and no password, if it reads like them.
    r"(?:(?P<user>[^:/@?]*)(?::(?!\d*/[^@]*\?[^@]*=)(?P<password>[^@]*))?@)?"
    r"(?P<place>[^?@]*)(?:\?(?P<query>.*))?"
)
_FILES = ("sslrootcert", "sslcert", "sslkey", "sslcrl", "passfile")


@dataclass(frozen=True)
class FileLocation:
    path: Path

    def __str__(self) -> str:
        return str(self.path)

    def is_shared(self) -> bool:
        return is_on_network(self.path) or is_in_cloud_folder(self.path)


@dataclass(frozen=True)
class ServerLocation:
    settings: tuple[tuple[str, str], ...]
    """libpq's names and values, without the secret ones."""
    secrets: Mapping[str, str] = field(default_factory=dict, repr=False, compare=False)
    """By libpq's names: `password`, and `sslpassword` for the key of a client certificate."""

    @property
    def options(self) -> dict[str, str]:
        return dict(self.settings)

    def __str__(self) -> str:
        rest = self.options
        user, database = (quote(rest.pop(name, ""), safe="") for name in ("user", "dbname"))
        place = ""
        if _PLAIN_HOST.fullmatch(host := rest.get("host", "")):
            del rest["host"]
            place = f"[{host}]" if ":" in host else host
            place += f":{rest.pop('port')}" if rest.get("port", "").isdecimal() else ""
        query = "&".join(f"{name}={quote(value, safe='/,')}" for name, value in rest.items())
        return f"postgresql://{user}{'@' * bool(user)}{place}/{database}{'?' * bool(query)}{query}"

    def find_secrets(self) -> dict[str, str]:
        """Those given, or the keyring's. With neither, libpq looks in its own files."""
        found = dict(self.secrets)
        has_key = self.options.keys() & {"sslkey", "sslcert"}
        for name in ("password", "sslpassword") if has_key else ("password",):
            if secret := found.get(name) or passwords.recall(self.options, name):
                found[name] = secret
        return found

    def remember_secrets(self) -> str | None:
        """Put them in the system's keyring. Gives the reason if that fails."""
        problems = (passwords.keep(self.options, *each) for each in self.secrets.items())
        return next(filter(None, problems), None)


Location = FileLocation | ServerLocation


def server_location(options: Mapping[str, str]) -> ServerLocation:
    """`options` are libpq's, secrets included. Empty ones are left out."""
    given = {name: value for name, value in options.items() if value}
    secrets = {name.lower(): value for name, value in given.items() if _SECRET.search(name)}
    settings = sorted(each for each in given.items() if not _SECRET.search(each[0]))
    return ServerLocation(tuple(settings), secrets)


def no_driver() -> StoreError:
    return StoreError(
        tr("PostgreSQL needs its driver. Install it with: pip install 'psycopg[binary]'")
    )


def parse_location(desk: str | Path | Location) -> Location:
    if isinstance(desk, Location):
        return desk
    # The text may hold a password, so neither it nor the parser's complaint is repeated.
    unusable = InputError(
        tr(
            "desk: give a file, or a URL such as postgresql://user@host:5432/database "
            "(write @ in a password as %40)"
        )
    )
    if isinstance(desk, Path) or not re.match(r"[\w+]{2,}://", desk):
        if re.search(r"\b(ssl)?password\s*=|\0", str(desk)):
            raise unusable
        try:
            # Path.expanduser raises for an unknown user.
            return FileLocation(Path(os.path.expanduser(desk)).resolve())  # noqa: PTH111
        except (OSError, RuntimeError, ValueError):
            raise unusable from None
    if not desk.isprintable() or (options := _read_url(desk)) is None:
        raise unusable
    return server_location(options)


def _read_url(text: str) -> dict[str, str] | None:
    """As libpq does. It is not shown the secrets, which it would quote in a complaint."""
    try:
        from psycopg import Error, conninfo
    except ImportError:
        raise no_driver() from None
    if (url := _URL.fullmatch(text)) is None:
        return None
    pairs = [each.partition("=")[::2] for each in (url["query"] or "").split("&") if each]
    own = {"user": url["user"] or "", "password": url["password"] or ""}
    own |= {name: value for name, value in pairs if _SECRET.search(name) or name == "user"}
    query = "&".join(f"{name}={value}" for name, value in pairs if name not in own)
    address = f"postgresql://{url['place']}?{query}".replace(" ", "%20")
    try:
        found = {name: str(value) for name, value in conninfo.conninfo_to_dict(address).items()}
    except Error as error:
        if unknown := re.search(r'query parameter: ("\w+")', str(error)):
            raise InputError(
                tr("desk: invalid connection option {name}", name=unknown[1])
            ) from None
        return None
    found = _with_earlier_spellings(found, [unquote(v) for name, v in pairs if name == "host"])
    if not re.fullmatch(r"[\d,]*", found.get("port", "")):
        return None
    return found | {name: unquote(value) for name, value in own.items()}


def _with_earlier_spellings(options: dict[str, str], hosts: list[str]) -> dict[str, str]:
    """Version 1.1 took ?host=a:1&host=b:2, and wrote a space in a file's name as +."""
    if len(hosts) > 1 or (hosts and re.fullmatch(r"[^:]+:\d+", hosts[0])):
        names, ports = zip(*(each.partition(":")[::2] for each in hosts), strict=True)
        options["host"] = ",".join(names)
        options |= {"port": ",".join(ports)} if any(ports) else {}
    for name in options.keys() & _FILES:
        if (
            not Path(options[name]).exists()
            and Path(spaced := options[name].replace("+", " ")).exists()
        ):
            options[name] = spaced
    return options
