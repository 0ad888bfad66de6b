"""Connections and transactions. Any thread may call; every call may wait on the database."""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

import sqlalchemy as sa

from salesdesk.desk.store import schema, time_limits
from salesdesk.desk.store.failures import DeskLocked, UnknownOutcome, explained
from salesdesk.desk.store.location import FileLocation, Location, ServerLocation, no_driver
from salesdesk.support.errors import OfflineError
from salesdesk.support.i18n import tr

if TYPE_CHECKING:
    from salesdesk.desk.store.server import Server


class Database:
    def __init__(self, location: Location, path: Path | None = None) -> None:
        """`path` is where a new file is being built before it is moved to its location."""
        self.location = location
        self.lock_holder: str | None = None
        """Whom the latest action waits for, or had to wait for. Only a server tells."""
        self.on_lock_wait: Callable[[str], object] = lambda holder: None
        """Called on the waiting thread with each new `lock_holder`."""
        self._server: Server | None = None
        if isinstance(location, FileLocation):
            self._engine = _file_engine(path or location.path)
        else:
            self._server = _connect_server(location, self._blocked_by)
            self._engine = self._server.engine

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        """Every read inside sees the same state."""
        with explained(self.location), self._engine.connect() as connection:
            if self._server:
                self._server.begin_reading(connection)
            else:
                connection.exec_driver_sql("BEGIN")
            yield connection

    @contextmanager
    def writing(self, rep: str = "") -> Iterator[sa.Connection]:
        """All or nothing. Take `next_revision` first, to be the only writer.

        Those who have to wait are told that `rep` holds the lock.
        """
        self.lock_holder, committing = None, False
        try:
            with explained(self.location), self._engine.connect() as connection:
                with self._begin_writing(connection, rep):
                    yield connection
                committing = True
                connection.commit()
        except OfflineError as error:
            if committing:
                raise UnknownOutcome(str(error)) from None
            raise OfflineError(tr("{why} Nothing was changed.", why=error)) from None
        except DeskLocked:
            lacks_rights = bool(self._server and self._server.lacks_rights)
            raise DeskLocked(self.location, self.lock_holder, lacks_rights=lacks_rights) from None

    def close(self) -> None:
        self._engine.dispose()

    def _begin_writing(self, connection: sa.Connection, rep: str) -> AbstractContextManager[None]:
        if self._server:
            return self._server.writing(connection, rep)
        connection.exec_driver_sql("BEGIN IMMEDIATE")
        return nullcontext()

    def _blocked_by(self, holder: str) -> None:
        if holder != self.lock_holder:
            self.lock_holder = holder
            self.on_lock_wait(holder)


def next_revision(connection: sa.Connection) -> int:
    """Raise the desk's revision. Its row stays locked until the transaction ends."""
    return count_up(connection, "revision")


def count_up(connection: sa.Connection, counter: str) -> int:
    """In two statements, because SQLite before 3.35 has no RETURNING."""
    column = schema.desk.c[counter]
    connection.execute(schema.desk.update().values({counter: column + 1}))
    return int(connection.execute(sa.select(column)).scalar_one())


def connect_file(path: Path, patience: float | None = None) -> sqlite3.Connection:
    """Never creates the file: a mistyped path must not turn into an empty desk.

    `patience` is the seconds for which each statement waits for a lock.
    """
    # as_uri() puts a share's server where SQLite allows no name.
    address = "file://" + ("//" if path.drive.startswith("\\\\") else "") + path.as_uri()[7:]
    connection = sqlite3.connect(
        f"{address}?mode=rw",
        time_limits.LOCK if patience is None else patience,
        isolation_level=None,
        check_same_thread=False,
        uri=True,
    )
    try:
        # With the default rollback journal, this is what makes a commit outlast a power cut.
        connection.execute("PRAGMA synchronous = EXTRA")
        # On macOS a plain fsync leaves the data in the drive's cache. Other systems ignore this.
        connection.execute("PRAGMA fullfsync = ON")
    except BaseException:
        connection.close()
        raise
    return connection


def _file_engine(path: Path) -> sa.Engine:
    return sa.create_engine(
        "sqlite://",
        creator=lambda: connect_file(path),
        poolclass=sa.QueuePool,
        hide_parameters=True,
    )


def _connect_server(location: ServerLocation, blocked_by: Callable[[str], None]) -> "Server":
    try:
        from salesdesk.desk.store.server import Server
    except ImportError:
        raise no_driver() from None
    return Server(location, blocked_by)
