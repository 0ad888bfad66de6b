"""Tells a full, locked, damaged or unreachable store from a bug, and says so in plain words."""

import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

import msgspec
import sqlalchemy as sa

from salesdesk.desk.store.location import FileLocation, Location, ServerLocation
from salesdesk.desk.store.passwords import was_locked_out
from salesdesk.support.errors import InputError, OfflineError, SalesdeskError, StoreError
from salesdesk.support.i18n import tr

# What SQLite says, with no error code of its own, when a byte of the schema or of a text is bad.
_SIGNS_OF_DAMAGE = (
    "no such table",
    "no such column",
    "has no column named",
    "unsupported file format",
    "decode to UTF-8",
)


class DamagedDesk(StoreError):
    def __init__(self, where: object, detail: str = "") -> None:
        self.detail = detail
        super().__init__(
            tr(
                "{desk}: is damaged or is not a desk{detail}. It has been left as it is. "
                "Restore a backup, or open another desk.",
                desk=where,
                detail=f" ({detail})" if detail else "",
            )
        )


class DeskLocked(StoreError):
    def __init__(
        self, where: object, holder: str | None = None, lacks_rights: bool = False
    ) -> None:
        text = tr("{desk}: {holder} keeps it locked; try again. Nothing was changed.")
        text = text.format(desk=where, holder=holder or tr("another program"))
        advice = tr(
            " To end a colleague's stuck action, your database user needs the roles "
            "pg_read_all_stats and pg_signal_backend."
        )
        super().__init__(text + advice * lacks_rights)


class UnknownOutcome(OfflineError):
    """The connection was lost during the commit, so the action may be stored or not."""

    def __init__(self, why: str) -> None:
        super().__init__(tr("{why} The action may or may not have been saved.", why=why))


@contextmanager
def explained(where: Location) -> Iterator[None]:
    try:
        yield
    except (sa.exc.DBAPIError, sqlite3.Error) as error:
        cause = error.orig if isinstance(error, sa.exc.DBAPIError) else error
        explain = _sqlite_failure if isinstance(cause, sqlite3.Error) else _server_failure
        if failure := explain(where, cause):
            raise failure from None
        raise
    except UnicodeDecodeError as error:
        # SQLite quotes a damaged schema in its message, which Python then fails to decode.
        if isinstance(where, FileLocation):
            raise DamagedDesk(where) from error
        raise
    except (msgspec.DecodeError, zlib.error, sa.exc.NoResultFound) as error:
        raise DamagedDesk(where) from error


def _sqlite_failure(where: Location, error: object) -> SalesdeskError | None:
    extended = getattr(error, "sqlite_errorcode", 0)
    code = extended & 0xFF
    mangled = any(words in str(error) for words in _SIGNS_OF_DAMAGE)
    if mangled or code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return DamagedDesk(where)
    if code == sqlite3.SQLITE_BUSY:
        return DeskLocked(where)
    if extended == sqlite3.SQLITE_READONLY_DBMOVED:
        return _unchanged(where, tr("the file was deleted or moved; restore a backup"))
    cause = {
        sqlite3.SQLITE_FULL: tr("the disk is full"),
        sqlite3.SQLITE_IOERR: tr("the disk is full or failing"),
        sqlite3.SQLITE_READONLY: tr("the file or its folder is read-only"),
        sqlite3.SQLITE_CANTOPEN: tr("the file cannot be opened; check its folder and permissions"),
    }.get(code)
    return _unchanged(where, cause) if cause else None


def _server_failure(where: Location, error: object) -> SalesdeskError | None:
    import psycopg

    state = getattr(error, "sqlstate", None)
    detail = str(error).partition("\n")[0].rpartition("failed: ")[2].removeprefix("FATAL:")
    detail = detail.strip(" .")
    if state is None and isinstance(error, psycopg.DataError | psycopg.ProgrammingError):
        # The driver refused a value or an option of the URL, and nothing was sent.
        return InputError(f"{where}: {detail}")
    if state is None or state.startswith(("08", "57P")):
        if (
            isinstance(where, ServerLocation)
            and "password" in detail
            and was_locked_out(where.options)
        ):
            detail += tr(". This computer's keyring is locked; unlock it, or type the password")
        return OfflineError(
            tr("{desk}: no connection to the server: {detail}.", desk=where, detail=detail)
        )
    if state == "55P03":
        return DeskLocked(where)
    if state in ("42P01", "42703", "XX001", "XX002"):
        return DamagedDesk(where, detail)
    cause = {
        "53100": tr("the server's disk is full"),
        "25006": tr("the database is read-only"),
        "25P03": tr("the server ended the action because this computer was suspended or hung"),
        "40P01": tr("another program was changing it at the same moment; try again"),
        "42501": tr("this database user lacks a permission ({detail})", detail=detail),
        "42P07": tr("the database has a table of the same name as one of the desk's"),
        "57014": tr("the server cancelled the action ({detail})", detail=detail),
    }.get(state)
    return _unchanged(where, cause) if cause else None


def _unchanged(where: Location, cause: str) -> StoreError:
    return StoreError(tr("{desk}: {cause}. Nothing was changed.", desk=where, cause=cause))
