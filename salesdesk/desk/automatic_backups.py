"""When a SQLite desk is backed up, and which of those backups are kept."""

import os
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

from salesdesk.desk.check import check_file
from salesdesk.desk.store import backups, drafts
from salesdesk.desk.store.backups import Backup
from salesdesk.desk.store.lifecycle import require_file
from salesdesk.support.errors import StoreError
from salesdesk.support.i18n import tr

_REASON = "automatic"
_INTERVAL = timedelta(hours=1)
_LATEST_KEPT = 8
_DAYS_KEPT = 14


class SecondFolderError(StoreError):
    """The backup beside the desk is made, but not its copy."""


def back_up_if_due(desk: Path, now: datetime) -> None:
    """At most hourly and only after a change. Keeps the latest few, and one a day for two weeks."""
    _back_up(desk, now)
    if second := backups.second_folder(desk):
        try:
            _copy_latest(backups.backup_folder(desk), backups.folder_within(second, desk), now)
        except StoreError as error:
            message = tr("The backup could not be copied to the second folder. {why}", why=error)
            raise SecondFolderError(message) from error


def use_second_folder(desk: Path, second: Path | None, now: datetime) -> None:
    """Copies a backup there at once, and keeps the choice only if that works."""
    if second:
        second = second.expanduser()
        if not (second.is_absolute() and os.path.isdir(second)):  # noqa: PTH112 - is_dir may raise
            raise StoreError(tr("{folder}: there is no such folder.", folder=second))
        _back_up(desk, now)
        _copy_latest(backups.backup_folder(desk), backups.folder_within(second, desk), now)
    backups.set_second_folder(desk, second)


def _back_up(desk: Path, now: datetime) -> None:
    require_file(desk)
    folder = backups.backup_folder(desk)
    drafts.clear_leftovers(folder)
    made = _automatic(folder)
    # One that is dated in the future was made by a wrong clock, and says nothing.
    recent = any(timedelta(0) <= now - backup.made_at < _INTERVAL for backup in made)
    unchanged = made and made[0].version == backups.version_of(desk) != backups.Version()
    if not recent and not unchanged:
        backups.back_up(desk, _REASON, now, check_file)
        _rotate(folder, now)


def _copy_latest(folder: Path, second: Path, now: datetime) -> None:
    drafts.clear_leftovers(second)
    for latest in _automatic(folder)[:1]:
        if latest.version not in [backup.version for backup in _automatic(second)]:
            backups.copy_checked(latest.path, second / latest.path.name, check_file)
            _rotate(second, now)


def _rotate(folder: Path, now: datetime) -> None:
    made = _automatic(folder)
    kept = set(made[:_LATEST_KEPT])
    # Counted apart, so that those of a wrong clock displace none of the others.
    for in_future in (False, True):
        dated = (each for each in reversed(made) if (each.made_at > now) is in_future)
        last_of_day = {backup.made_at.date(): backup for backup in dated}
        kept.update(last_of_day[day] for day in sorted(last_of_day)[-_DAYS_KEPT:])
    for backup in set(made) - kept:
        # Windows refuses while a scanner has the file open. The next round tries again.
        with suppress(OSError):
            backup.path.unlink()


def _automatic(folder: Path) -> list[Backup]:
    return [backup for backup in backups.backups_in(folder) if backup.reason == _REASON]
