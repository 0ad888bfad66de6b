"""Putting a backup in the place of a SQLite desk, whether that is sound, damaged or gone."""

import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from salesdesk.desk.check import check_file
from salesdesk.desk.store import backups, drafts, lifecycle, time_limits
from salesdesk.desk.store.database import Database, connect_file
from salesdesk.desk.store.failures import DamagedDesk, DeskLocked, explained
from salesdesk.desk.store.location import FileLocation
from salesdesk.support.errors import StoreError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched

# Seconds. Between two tries for the lock, the restore can be cancelled.
_ONE_TRY = 0.2


def restore(desk: Path, backup: Path, progress: Progress = unwatched) -> None:
    """What was there is kept among the backups. After `progress` has raised, nothing changes.

    The desk's file is written in place, because Windows cannot rename one that is open.
    """
    lifecycle.require_file(backup)
    try:
        desk.parent.mkdir(parents=True, exist_ok=True)
        with drafts.new_draft(desk.parent) as draft:
            backups.copy_checked(backup, draft, check_file)
            # Another window may have the desk open, and expects the present format.
            with closing(Database(FileLocation(backup), draft)) as database:
                lifecycle.upgrade(database)
            progress(0.5)
            _replace(desk, draft, progress)
    except OSError as error:
        message = tr("{desk}: cannot be restored: {cause}", desk=desk, cause=error.strerror)
        raise StoreError(message) from error


def _replace(desk: Path, draft: Path, progress: Progress) -> None:
    revision = max((backup.version.revision for backup in backups.list_backups(desk)), default=0)
    if desk.exists():
        try:
            with _locked(desk, progress) as connection:
                progress(0.7)
                revision = max(revision, _keep_as_backup(connection, desk))
                progress(0.9)
                _write(draft, connection, revision)
                return
        except DamagedDesk:
            progress(0.9)
            _set_aside(desk)
    # SQLite would play a leftover journal back into the restored desk.
    drafts.journal_of(desk).unlink(missing_ok=True)
    desk.write_bytes(b"")
    with _locked(desk, unwatched) as connection:
        _write(draft, connection, revision)


@contextmanager
def _locked(desk: Path, progress: Progress) -> Iterator[sqlite3.Connection]:
    """Nobody else reads or writes meanwhile, so no action is lost between the two copies."""
    deadline = time.monotonic() + time_limits.LOCK
    while (connection := _try_to_lock(desk)) is None:
        progress(0.5)
        if time.monotonic() >= deadline:
            raise DeskLocked(desk)
    with explained(FileLocation(desk)), closing(connection):
        yield connection


def _try_to_lock(desk: Path) -> sqlite3.Connection | None:
    with suppress(DeskLocked), explained(FileLocation(desk)), ExitStack() as on_failure:
        connection = on_failure.enter_context(closing(connect_file(desk, _ONE_TRY)))
        connection.execute("BEGIN EXCLUSIVE")
        # This keeps the lock past the commit. Pages cannot be copied inside a transaction.
        connection.execute("PRAGMA locking_mode = EXCLUSIVE")
        connection.execute("COMMIT")
        on_failure.pop_all()
        return connection
    return None


def _keep_as_backup(connection: sqlite3.Connection, desk: Path) -> int:
    """Gives the desk's revision."""
    with backups.writing_backup(backups.new_backup_path(desk, "before-restore")) as kept:
        backups.copy_pages(connection, kept, desk)
        backups.check_intact(kept)
        if (version := backups.version_of(kept)) == backups.Version():
            raise DamagedDesk(desk)
    return version.revision


def _set_aside(desk: Path) -> None:
    target = backups.new_backup_path(desk, "damaged").with_suffix(".damaged")
    with backups.writing_backup(target) as kept:
        shutil.copyfile(desk, kept)


def _write(draft: Path, desk: sqlite3.Connection, last_revision: int) -> None:
    with closing(connect_file(draft)) as reader:
        # So that every open window sees a change, and later backups count as the latest.
        reader.execute("UPDATE desk SET revision = max(revision, ?) + 1", (last_revision,))
        reader.backup(desk)
