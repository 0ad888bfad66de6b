"""The backups of a SQLite desk: where they are kept, which is the latest, and making one."""

import hashlib
import json
import re
import socket
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from salesdesk.desk.store import drafts, time_limits
from salesdesk.desk.store.database import connect_file
from salesdesk.desk.store.failures import DamagedDesk, DeskLocked, explained
from salesdesk.desk.store.location import FileLocation
from salesdesk.support.errors import SalesdeskError, StoreError
from salesdesk.support.files import write_text
from salesdesk.support.folders import config_folder
from salesdesk.support.i18n import tr

_STAMP = "%Y%m%d-%H%M%S-%f"
_NAME = re.compile(r"(\d{8}-\d{6}-\d{6})-([a-z-]+)\.desk")
_VERSION = "SELECT (SELECT at FROM trail ORDER BY revision LIMIT 1), revision FROM desk"


@dataclass(frozen=True, order=True)
class Version:
    """How far a desk has come. Unlike a backup's date, it cannot be upset by a wrong clock."""

    desk_made_at: float = 0.0
    """Tells the desk from a deleted one of the same name."""
    revision: int = -1


@dataclass(frozen=True, order=True)
class Backup:
    version: Version
    made_at: datetime
    reason: str
    path: Path


def backup_folder(desk: Path) -> Path:
    return desk.with_name(f"{desk.name}.backups")


def second_folder(desk: Path) -> Path | None:
    """The folder that the user chose for further copies of this desk's backups."""
    chosen = _second_folders().get(str(desk))
    return Path(chosen) if isinstance(chosen, str) else None


def set_second_folder(desk: Path, folder: Path | None) -> None:
    """Kept with this user's settings, so that it is still known when the desk is lost."""
    chosen = {key: value for key, value in _second_folders().items() if key != str(desk)}
    if folder:
        chosen[str(desk)] = str(folder)
    write_text(_settings_path(), json.dumps(chosen, indent=2))


def folder_within(second: Path, desk: Path) -> Path:
    """Desks of one name, on several computers, may share a second folder."""
    origin = f"{socket.gethostname()}:{desk}".encode(errors="replace")
    return second / f"{desk.name}.{hashlib.sha256(origin).hexdigest()[:6]}.backups"


def list_backups(desk: Path) -> list[Backup]:
    """Those in both folders, the latest first. Of two copies, the one beside the desk is first."""
    found = backups_in(backup_folder(desk))
    if second := second_folder(desk):
        found += backups_in(folder_within(second, desk))
    return sorted(found, key=lambda backup: (backup.version, backup.made_at), reverse=True)


def backups_in(folder: Path) -> list[Backup]:
    """The latest first."""
    found = []
    with suppress(OSError):
        for path in folder.glob("*.desk"):
            if name := _NAME.fullmatch(path.name):
                with suppress(ValueError):
                    made_at = datetime.strptime(name[1], _STAMP).replace(tzinfo=UTC)
                    found.append(Backup(version_of(path), made_at, name[2], path))
    return sorted(found, reverse=True)


def version_of(path: Path) -> Version:
    """The lowest for a file that cannot be read."""
    with (
        suppress(StoreError, TypeError, ValueError),
        explained(FileLocation(path)),
        closing(connect_file(path)) as connection,
    ):
        made_at, revision = connection.execute(_VERSION).fetchone()
        return Version(float(made_at), int(revision))
    return Version()


def check_intact(path: Path) -> None:
    """Checks the file's structure only. `desk.check` reads the records too."""
    with explained(FileLocation(path)), closing(connect_file(path)) as connection:
        if connection.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
            raise DamagedDesk(path)


def back_up(
    desk: Path,
    reason: str,
    now: datetime | None = None,
    check: Callable[[Path], None] = check_intact,
) -> Path:
    return copy_checked(desk, new_backup_path(desk, reason, now), check)


def new_backup_path(desk: Path, reason: str, now: datetime | None = None) -> Path:
    stamp = (now or datetime.now(UTC)).astimezone(UTC).strftime(_STAMP)
    return backup_folder(desk) / f"{stamp}-{reason}.desk"


def copy_checked(source: Path, target: Path, check: Callable[[Path], None]) -> Path:
    """The copy takes its name only if it passes, so damage never displaces a good backup."""
    with writing_backup(target) as draft:
        with explained(FileLocation(source)), closing(connect_file(source)) as reader:
            copy_pages(reader, draft, source)
        try:
            check(draft)
        except DamagedDesk as damage:
            raise DamagedDesk(source, damage.detail) from None
    return target


@contextmanager
def writing_backup(target: Path) -> Iterator[Path]:
    """An empty file, which becomes `target` on success."""
    try:
        target.parent.mkdir(exist_ok=True)
        with drafts.new_draft(target.parent) as draft:
            yield draft
            draft.replace(target)
    except OSError as error:
        message = tr("{path}: cannot be written: {cause}")
        raise StoreError(message.format(path=target.parent, cause=error.strerror)) from error


def copy_pages(reader: sqlite3.Connection, target: Path, source: Path) -> None:
    deadline = time.monotonic() + time_limits.LOCK

    def give_up_if_locked(status: int, remaining: int, total: int) -> None:
        # Left to itself, Python tries again for ever.
        if status == sqlite3.SQLITE_BUSY and time.monotonic() >= deadline:
            raise DeskLocked(source)

    with closing(connect_file(target)) as writer:
        reader.backup(writer, progress=give_up_if_locked)


def _settings_path() -> Path:
    return config_folder() / "backup-folders.json"


def _second_folders() -> dict[str, object]:
    with suppress(OSError, ValueError, SalesdeskError):
        if isinstance(chosen := json.loads(_settings_path().read_bytes()), dict):
            return chosen
    return {}
