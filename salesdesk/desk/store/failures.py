"""Tells a full, locked, damaged or unreachable store from a bug, and says so in plain words."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

import msgspec
import sqlalchemy as sa

from salesdesk.desk.store.location import Location
from salesdesk.support.errors import OfflineError, StoreError
from salesdesk.support.i18n import tr


class DamagedDesk(StoreError):
    def __init__(self, where: object) -> None:
        super().__init__(
            tr(
                "{desk}: is damaged or is not a desk. It has been left as it is. "
                "Restore a backup, or open another desk.",
                desk=where,
            )
        )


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
    except (msgspec.DecodeError, sa.exc.NoResultFound) as error:
        raise DamagedDesk(where) from error


def _sqlite_failure(where: Location, error: object) -> StoreError | None:
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    mangled = any(words in str(error) for words in ("no such table", "decode to UTF-8"))
    if mangled or code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
        return DamagedDesk(where)
    cause = {
        sqlite3.SQLITE_FULL: tr("the disk is full"),
        sqlite3.SQLITE_IOERR: tr("the disk is full or failing"),
        sqlite3.SQLITE_READONLY: tr("the file or its folder is read-only"),
        sqlite3.SQLITE_CANTOPEN: tr("the file cannot be opened; check its folder and permissions"),
        sqlite3.SQLITE_BUSY: tr("another program keeps it locked; try again"),
    }.get(code)
    return _unchanged(where, cause) if cause else None


def _server_failure(where: Location, error: object) -> StoreError | None:
    state = getattr(error, "sqlstate", None)
    if state is None or state.startswith(("08", "57P")):
        detail = str(error).splitlines()[0].rpartition("failed: ")[2].removeprefix("FATAL:").strip()
        return OfflineError(
            tr("{desk}: no connection to the server: {detail}", desk=where, detail=detail)
        )
    cause = {
        "53100": tr("the server's disk is full"),
        "25006": tr("the database is read-only"),
        "42501": tr("this database user lacks a permission"),
        "42P07": tr("the database has a table of the same name as one of the desk's"),
        "55P03": tr("another program keeps it locked; try again"),
    }.get(state)
    return _unchanged(where, cause) if cause else None


def _unchanged(where: Location, cause: str) -> StoreError:
    return StoreError(tr("{desk}: {cause}. Nothing was changed.", desk=where, cause=cause))
