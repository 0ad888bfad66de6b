"""Connections to PostgreSQL that outlast a frozen server and another rep's sleeping laptop.

TCP's keepalives notice neither: the kernel of a stopped process still answers them.
"""

import socket
import threading
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote, unquote

import psycopg
import sqlalchemy as sa

from salesdesk.desk.store import time_limits
from salesdesk.desk.store.location import ServerLocation
from salesdesk.support.i18n import tr

_PROGRAM = "salesdesk "
# An action that uses this share of a core is at work, and not hanging.
_WORKING_SHARE = 0.02
_BEGIN_WRITING = sa.text(
    "SELECT pg_backend_pid(), set_config('application_name', :name, true),"
    " set_config('lock_timeout', :lock, true),"
    " set_config('idle_in_transaction_session_timeout', :idle, true),"
    " set_config('tcp_keepalives_idle', '5', true), set_config('tcp_keepalives_count', '3', true),"
    " set_config('tcp_keepalives_interval', '2', true), set_config('tcp_user_timeout', :idle, true)"
)
_SESSION = sa.text("SELECT pg_backend_pid()")
# With several waiters, the one that holds the lock is the blocker that is not blocked itself.
_STATUS = """
    WITH RECURSIVE blockers(pid) AS (
        SELECT unnest(pg_blocking_pids(%(pid)s))
        UNION SELECT unnest(pg_blocking_pids(pid)) FROM blockers
    )
    SELECT mine.state = 'active' AND mine.wait_event_type IS DISTINCT FROM 'Client',
        holder.pid, holder.application_name, holder.usename,
        holder.wait_event_type = 'Client'
            AND holder.state_change < clock_timestamp() - make_interval(secs => %(stuck)s),
        holder.state IS NULL
    FROM pg_stat_activity mine LEFT JOIN pg_stat_activity holder
        ON holder.pid IN (SELECT pid FROM blockers WHERE pg_blocking_pids(pid) = '{}')
    WHERE mine.pid = %(pid)s
"""


class _TimedConnection(psycopg.Connection[Any]):
    """Gives up on a silent server, unless `at_work` finds that it is busy with our statement."""

    session_pid = 0
    """That of the present transaction. Behind a pooler, `info.backend_pid` is made up."""
    at_work: Callable[[], bool] = staticmethod(lambda: False)
    gave_up: Callable[[], None] = staticmethod(lambda: None)

    def wait(self, gen: Generator[Any, Any, Any], *args: Any, **kwargs: Any) -> Any:
        return super().wait(self._timed(gen), *args, **kwargs)

    def _timed(self, steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        """psycopg resumes this when the socket is ready, and ten times a second when it is not."""
        heard = asked = time.monotonic()
        try:
            wanted = next(steps)
            while True:
                if ready := (yield wanted):
                    heard = asked = time.monotonic()
                elif asked - heard >= time_limits.SILENCE:
                    self.pgconn.finish()
                    self.gave_up()
                    raise _no_answer()
                elif time.monotonic() - asked >= time_limits.STATUS_INTERVAL:
                    working, asked = self.at_work(), time.monotonic()
                    heard = asked if working else heard
                wanted = steps.send(ready)
        except StopIteration as end:
            return end.value


@dataclass
class _Activity:
    at_work: bool | None
    holder_pid: int | None
    program: str | None
    role: str | None
    stuck: bool | None
    is_hidden: bool | None

    def holder(self) -> str:
        name = self.program or tr("another program")
        if name.startswith(_PROGRAM):
            name = unquote(name.removeprefix(_PROGRAM))
        return tr("{name} (database user {role})", name=name, role=self.role)


class Server:
    def __init__(self, location: ServerLocation, blocked_by: Callable[[str], None]) -> None:
        """`blocked_by` is told who holds the lock, on the thread that waits for it."""
        self._blocked_by, self._refuse_until = blocked_by, 0.0
        self.lacks_rights = False
        """To see or end the stuck action of another database user, for whom the last one waited."""
        usual = {
            "connect_timeout": time_limits.CONNECT,
            "client_encoding": "utf8",
            "fallback_application_name": _PROGRAM.strip(),
        }
        # A pooler gives each transaction another session, which lacks our prepared statements.
        options = usual | location.options | location.find_secrets() | {"prepare_threshold": None}
        self.engine = sa.create_engine(
            "postgresql+psycopg://",
            connect_args=options,
            pool_pre_ping=True,
            hide_parameters=True,
        )
        sa.event.listen(self.engine, "do_connect", self._connect)

    def begin_reading(self, connection: sa.Connection) -> None:
        connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        _note_session(connection, _SESSION, {})

    @contextmanager
    def writing(self, connection: sa.Connection, rep: str) -> Iterator[None]:
        """Has the server end the transaction if this process stops working on it."""
        who = tr("{rep} on {computer}", rep=rep or tr("a rep"), computer=socket.gethostname())
        settings = {
            # The server keeps only ASCII in a program's name.
            "name": _PROGRAM + quote(who, safe=" ", errors="replace"),
            "lock": str(round(1000 * time_limits.LOCK)),
            "idle": str(round(1000 * time_limits.IDLE_TRANSACTION)),
        }
        self.lacks_rights = False
        _note_session(connection, _BEGIN_WRITING, settings)
        ended = threading.Event()
        heartbeat = threading.Thread(
            target=_keep_alive, args=(connection.connection.driver_connection, ended), daemon=True
        )
        heartbeat.start()
        try:
            yield
        finally:
            ended.set()
            heartbeat.join()

    def _connect(
        self, dialect: object, record: object, args: list[Any], options: dict[str, Any]
    ) -> _TimedConnection:
        # The pool answers a failed ping by connecting anew, which would double the wait.
        if time.monotonic() < self._refuse_until:
            raise _no_answer()
        connection = _TimedConnection.connect(*args, **options)
        info = connection.info
        same_server = options | {
            "host": info.host,
            "hostaddr": info.hostaddr,
            "port": info.port,
            "connect_timeout": time_limits.CONNECT,
        }
        connection.at_work = lambda: self._at_work(same_server, connection.session_pid)
        connection.gave_up = self._pause_connecting
        return connection

    def _pause_connecting(self) -> None:
        self._refuse_until = time.monotonic() + time_limits.STATUS_INTERVAL

    def _at_work(self, options: dict[str, Any], pid: int) -> bool:
        """Asks on a second connection what the first one waits for."""
        stuck = time_limits.IDLE_TRANSACTION + time_limits.STATUS_INTERVAL
        with suppress(psycopg.Error), _TimedConnection.connect(**options, autocommit=True) as other:
            for row in other.execute(_STATUS, {"pid": pid, "stuck": stuck}):
                found = _Activity(*row)
                if found.holder_pid:
                    self._blocked_by(found.holder())
                # The server's own limit misses a client that stopped in the middle of a statement.
                is_a_rep = (found.program or "").startswith(_PROGRAM)
                self.lacks_rights |= is_a_rep and bool(found.is_hidden)
                try:
                    if found.stuck and is_a_rep:
                        other.execute("SELECT pg_terminate_backend(%s)", [found.holder_pid])
                except psycopg.errors.InsufficientPrivilege:
                    self.lacks_rights = True
                return bool(found.at_work)
        return False


def _note_session(connection: sa.Connection, query: sa.TextClause, values: dict[str, str]) -> None:
    driver = connection.connection.driver_connection
    assert isinstance(driver, _TimedConnection)
    driver.session_pid = connection.execute(query, values).scalar_one()


def _keep_alive(connection: _TimedConnection, ended: threading.Event) -> None:
    """A large import computes for long between statements, and must not be taken for asleep."""
    interval, used = time_limits.IDLE_TRANSACTION / 4, time.process_time()
    with suppress(psycopg.Error):
        while not ended.wait(interval):
            before, used = used, time.process_time()
            if used - before > _WORKING_SHARE * interval:
                connection.execute("SELECT 1")


def _no_answer() -> psycopg.OperationalError:
    return psycopg.OperationalError(tr("it does not answer"))
