"""Rotating backups of a SQLite desk, in a folder beside it."""

import re
from contextlib import closing
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

from salesdesk.desk.store.database import connect_file
from salesdesk.desk.store.failures import DamagedDesk, explained
from salesdesk.desk.store.location import FileLocation
from salesdesk.support.errors import StoreError
from salesdesk.support.files import replacing
from salesdesk.support.i18n import tr

_INTERVAL = timedelta(hours=1)
_LATEST_KEPT = 8
_DAYS_KEPT = 14
_STAMP = "%Y%m%d-%H%M%S-%f"
_NAME = re.compile(r"(\d{8}-\d{6}-\d{6})-([a-z-]+)\.desk")


@dataclass(frozen=True, order=True)
class Backup:
    made_at: datetime
    reason: str
    path: Path


def backup_folder(desk: Path) -> Path:
    return desk.with_name(f"{desk.name}.backups")


def list_backups(desk: Path) -> list[Backup]:
    """Newest first."""
    found = [
        Backup(datetime.strptime(name[1], _STAMP).replace(tzinfo=UTC), name[2], path)
        for path in backup_folder(desk).glob("*.desk")
        if (name := _NAME.fullmatch(path.name))
    ]
    return sorted(found, reverse=True)


def check_intact(path: Path) -> None:
    with explained(FileLocation(path)), closing(connect_file(path)) as connection:
        if connection.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
            raise DamagedDesk(path)


def back_up(desk: Path, reason: str, now: datetime | None = None) -> Path:
    # A damaged desk must not push the good backups out.
    check_intact(desk)
    target = _new_name(desk, reason, now)
    with replacing(target) as draft:
        target.parent.mkdir(exist_ok=True)
        draft.touch()
        _copy(desk, draft)
    return target


def back_up_if_due(desk: Path, now: datetime) -> None:
    """At most hourly and only after a change. Keeps the latest few, and one a day for two weeks."""
    for latest in _automatic(desk)[:1]:
        if now - latest.made_at < _INTERVAL or _revision(latest.path) == _revision(desk):
            return
    back_up(desk, "automatic", now)
    backups = _automatic(desk)
    last_of_day = {backup.made_at.date(): backup for backup in reversed(backups)}
    kept = {*backups[:_LATEST_KEPT], *sorted(last_of_day.values())[-_DAYS_KEPT:]}
    for backup in set(backups) - kept:
        backup.path.unlink(missing_ok=True)


def restore(desk: Path, backup: Path) -> None:
    """Put a backup in the desk's place. What was there is kept among the backups."""
    check_intact(backup)
    newest = max(_revision(backup), _revision(desk))
    try:
        back_up(desk, "before-restore")
    except DamagedDesk:
        try:
            desk.rename(_new_name(desk, "damaged").with_suffix(".damaged"))
            desk.touch()
        except OSError as error:
            message = tr("{desk}: cannot be set aside: {cause}", desk=desk, cause=error.strerror)
            raise StoreError(message) from error
    _copy(backup, desk)
    with explained(FileLocation(desk)), closing(connect_file(desk)) as connection:
        # So that every open window sees a change.
        connection.execute("UPDATE desk SET revision = ?", (newest + 1,))


def _automatic(desk: Path) -> list[Backup]:
    return [backup for backup in list_backups(desk) if backup.reason == "automatic"]


def _new_name(desk: Path, reason: str, now: datetime | None = None) -> Path:
    stamp = (now or datetime.now(UTC)).astimezone(UTC).strftime(_STAMP)
    return backup_folder(desk) / f"{stamp}-{reason}.desk"


def _revision(path: Path) -> int:
    """−1 for a damaged file."""
    try:
        with explained(FileLocation(path)), closing(connect_file(path)) as connection:
            return int(connection.execute("SELECT max(revision) FROM desk").fetchone()[0] or 0)
    except DamagedDesk:
        return -1


def _copy(source: Path, target: Path) -> None:
    with (
        explained(FileLocation(target)),
        closing(connect_file(source)) as reader,
        closing(connect_file(target)) as writer,
    ):
        reader.backup(writer)
