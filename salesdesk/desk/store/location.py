"""Where a desk is: a file or a PostgreSQL server. A password never shows in its text."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import sqlalchemy as sa

from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

_KEYRING_SERVICE = "salesdesk"
# The options of libpq that hold a secret.
_SECRET = re.compile(r"password|secret|scram_\w+_key", re.IGNORECASE)
_PLACE_OPTIONS = frozenset({"host", "hostaddr", "port", "dbname", "user", "service"})
_NETWORK_SYSTEMS = ("nfs", "cifs", "smb", "afp", "9p", "davfs", "webdav", "fuse.sshfs", "fuse.gvfs")


@dataclass(frozen=True)
class FileLocation:
    path: Path

    def __str__(self) -> str:
        return str(self.path)

    def on_network_share(self) -> bool:
        import psutil

        if self.path.drive.startswith("\\\\"):
            return True
        mounts = [
            mount
            for mount in psutil.disk_partitions(all=True)
            if self.path.is_relative_to(mount.mountpoint)
        ]
        inner = max(mounts, key=lambda mount: len(mount.mountpoint), default=None)
        if inner is None:
            return False
        return bool(inner.fstype.startswith(_NETWORK_SYSTEMS) or "remote" in inner.opts.split(","))


@dataclass(frozen=True)
class ServerLocation:
    url: sa.URL
    secrets: Mapping[str, str] = field(default_factory=dict, repr=False, compare=False)
    """By libpq's names: `password`, and `sslpassword` for the key of a client certificate."""

    def __str__(self) -> str:
        return self.url.render_as_string()

    def find_secrets(self) -> dict[str, str]:
        """Those given, or the keyring's. With neither, libpq looks in its own files."""
        found = dict(self.secrets)
        has_key = self.url.query.keys() & {"sslkey", "sslcert"}
        for name in ("password", "sslpassword") if has_key else ("password",):
            if secret := found.get(name) or _from_keyring(self._account(name)):
                found[name] = secret
        return found

    def remember_secrets(self) -> bool:
        """Put them in the system's keyring. False where there is none to use."""
        import keyring

        try:
            for name, secret in self.secrets.items():
                keyring.set_password(_KEYRING_SERVICE, self._account(name), secret)
        except Exception:  # Backends raise their own errors, such as pywintypes.error.
            return False
        return True

    def _account(self, secret_name: str) -> str:
        """The same whether or not the URL names the usual port, and whatever its TLS options."""
        url = self.url
        usual_port = os.environ.get("PGPORT", "")
        port = url.port or (int(usual_port) if usual_port.isdecimal() else 5432)
        place = {key: url.query[key] for key in url.query if key in _PLACE_OPTIONS}
        account = sa.URL.create(
            "postgresql", url.username, None, url.host, port, url.database, place
        )
        return account.render_as_string() + ("" if secret_name == "password" else f"#{secret_name}")


Location = FileLocation | ServerLocation


def server_location(
    host: str,
    port: int | None,
    database: str,
    user: str,
    options: Mapping[str, str | tuple[str, ...]],
) -> ServerLocation:
    """`options` are libpq's, secrets included. Empty ones are left out."""
    given = {name: value for name, value in options.items() if value}
    secrets = {
        name.lower(): value if isinstance(value, str) else value[-1]
        for name, value in given.items()
        if _SECRET.search(name)
    }
    query = {name: value for name, value in given.items() if not _SECRET.search(name)}
    url = sa.URL.create(
        "postgresql", user or None, None, host or None, port, database or None, query
    )
    return ServerLocation(url, secrets)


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
    try:
        url = sa.make_url(desk.encode().decode())
    except (sa.exc.ArgumentError, ValueError):
        raise unusable from None
    if url.get_backend_name() not in ("postgresql", "postgres") or desk.count("@") > 1:
        raise unusable
    options = {"password": url.password or "", **url.query}
    return server_location(
        url.host or "", url.port, url.database or "", url.username or "", options
    )


def _from_keyring(account: str) -> str | None:
    import keyring

    # Backends raise their own errors, such as pywintypes.error.
    with suppress(Exception):
        return keyring.get_password(_KEYRING_SERVICE, account)
    return None
