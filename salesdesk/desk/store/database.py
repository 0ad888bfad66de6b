"""Connections and transactions. Any thread may call; every call may wait on the database."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sa

from salesdesk.desk.store import schema
from salesdesk.desk.store.failures import explained
from salesdesk.desk.store.location import FileLocation, Location, ServerLocation
from salesdesk.support.errors import OfflineError, StoreError
from salesdesk.support.i18n import tr

_LOCK_SECONDS = 30
# Notice within seconds that a server has gone silent.
_SERVER_OPTIONS = {
    "connect_timeout": 5,
    "keepalives_idle": 3,
    "keepalives_interval": 1,
    "keepalives_count": 3,
    "tcp_user_timeout": 6000,
    "client_encoding": "utf8",
}


class Database:
    def __init__(self, location: Location, path: Path | None = None) -> None:
        """`path` is where a new file is being built before it is moved to its location."""
        self.location = location
        if isinstance(location, FileLocation):
            self._engine = _file_engine(path or location.path)
        else:
            self._engine = _server_engine(location)

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """Every read inside sees the same state."""
        with self._begun("BEGIN", "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ") as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """All or nothing. Take `next_revision` first, to be the only writer."""
        patience = f"SET LOCAL lock_timeout = '{_LOCK_SECONDS}s'"
        with self._begun("BEGIN IMMEDIATE", patience) as connection:
            yield connection
            try:
                with explained(self.location):
                    connection.commit()
            except OfflineError as error:
                doubt = tr("The last action may or may not have been saved; check the trail.")
                raise OfflineError(f"{error}\n{doubt}") from None

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _begun(self, on_file: str, on_server: str) -> Iterator[sa.Connection]:
        with explained(self.location), self._engine.connect() as connection:
            on_disk = isinstance(self.location, FileLocation)
            connection.exec_driver_sql(on_file if on_disk else on_server)
            yield connection


def next_revision(connection: sa.Connection) -> int:
    """Raise the desk's revision. Its row stays locked until the transaction ends."""
    desk = schema.desk
    raised = desk.update().values(revision=desk.c.revision + 1).returning(desk.c.revision)
    return int(connection.execute(raised).scalar_one())


def connect_file(path: Path) -> sqlite3.Connection:
    """Never creates the file: a mistyped path must not turn into an empty desk."""
    # as_uri() puts a share's server where SQLite allows no name.
    address = "file://" + ("//" if path.drive.startswith("\\\\") else "") + path.as_uri()[7:]
    connection = sqlite3.connect(
        f"{address}?mode=rw", _LOCK_SECONDS, isolation_level=None, check_same_thread=False, uri=True
    )
    # With the default rollback journal, this is what makes a commit outlast a power cut.
    connection.execute("PRAGMA synchronous = EXTRA")
    return connection


def _file_engine(path: Path) -> sa.Engine:
    return sa.create_engine(
        "sqlite://",
        creator=lambda: connect_file(path),
        poolclass=sa.QueuePool,
        hide_parameters=True,
    )


def _server_engine(location: ServerLocation) -> sa.Engine:
    url = location.url.set(drivername="postgresql+psycopg", password=location.find_password())
    options = {name: value for name, value in _SERVER_OPTIONS.items() if name not in url.query}
    try:
        return sa.create_engine(url, connect_args=options, pool_pre_ping=True, hide_parameters=True)
    except ImportError:
        raise StoreError(
            tr("PostgreSQL needs its driver. Install it with: pip install 'psycopg[binary]'")
        ) from None
