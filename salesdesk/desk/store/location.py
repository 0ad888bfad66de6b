"""Where a desk is: a file or a PostgreSQL server. A password never shows in its text."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import sqlalchemy as sa

from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

_KEYRING_SERVICE = "salesdesk"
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
    password: str | None = field(default=None, repr=False, compare=False)

    def __str__(self) -> str:
        return self.url.render_as_string()

    def find_password(self) -> str | None:
        """The one given, or the keyring's. With neither, libpq looks in its own files."""
        if self.password:
            return self.password
        import keyring

        with suppress(keyring.errors.KeyringError):
            return keyring.get_password(_KEYRING_SERVICE, str(self))
        return None

    def remember_password(self) -> bool:
        """Put the password in the system's keyring. False where there is none to use."""
        import keyring

        try:
            keyring.set_password(_KEYRING_SERVICE, str(self), self.password or "")
        except keyring.errors.KeyringError:
            return False
        return True


Location = FileLocation | ServerLocation


def server_location(
    host: str, port: int, database: str, user: str, password: str
) -> ServerLocation:
    url = sa.URL.create("postgresql", user or None, None, host, port, database)
    return ServerLocation(url, password or None)


def parse_location(desk: str | Path | Location) -> Location:
    if isinstance(desk, Location):
        return desk
    if isinstance(desk, Path) or not re.match(r"[\w+]{2,}://", desk):
        return FileLocation(Path(desk).expanduser().resolve())
    # The text may hold a password, so neither it nor the parser's complaint is repeated.
    unusable = InputError(
        tr(
            "desk: give a file, or a URL such as postgresql://user@host:5432/database "
            "(write @ in a password as %40)"
        )
    )
    try:
        url = sa.make_url(desk)
    except (sa.exc.ArgumentError, ValueError):
        raise unusable from None
    if url.get_backend_name() not in ("postgresql", "postgres") or desk.count("@") > 1:
        raise unusable
    query = dict(url.query)
    password = query.pop("password", None) or url.password
    bare = sa.URL.create("postgresql", url.username, None, url.host, url.port, url.database, query)
    return ServerLocation(bare, None if password is None else str(password))
