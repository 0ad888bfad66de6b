"""The reasons for which a linked file must change nothing."""

import hashlib
import sys
import time
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from salesdesk.desk.link.settings import FileVersion, Link
from salesdesk.exchange import MOST_MEGABYTES, FileTable, ImportPlan, quoted, tidy
from salesdesk.model.orders import Order
from salesdesk.support.errors import InputError
from salesdesk.support.files import read_bytes
from salesdesk.support.i18n import tr

# A file must have been left alone for this long.
SETTLE_SECONDS = 2.0
_MOST_REMOVED_SHARE, _FEW_REMOVED = 1 / 3, 2
# By file: its present version, and when this program first saw that, by the monotonic clock.
_first_seen: dict[Path, tuple[object, float]] = {}


class SuspiciousFile(InputError):
    """The file can be read, and is applied if the user says that it is right."""


class Snapshot(NamedTuple):
    data: bytes
    digest: str
    written_at: datetime

    def version(self, table: FileTable) -> FileVersion:
        return FileVersion(
            digest=self.digest,
            written_at=self.written_at,
            ends_with_line_break=table.ends_with_line_break,
            last_row_is_short=_last_row_is_short(table),
        )


def stamp_of(path: Path) -> tuple[int, int] | None:
    """Differs when the file has been written to. None if it is not there."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def take_snapshot(path: Path, known_digest: str = "") -> Snapshot:
    """Waits until the file has stood still for a moment, unless it is the version that is known.

    The stamp is only compared with itself, since a share's clock is not this computer's.
    """
    before = stamp_of(path)
    if _is_locked(path):
        raise InputError(tr("{path}: is locked by another program.", path=path))
    data = read_bytes(path, MOST_MEGABYTES)
    digest = hashlib.sha256(data).hexdigest()
    if _first_seen.get(path, ("", 0.0))[0] != (before, digest):
        _first_seen[path] = (before, digest), time.monotonic()
    if digest != known_digest:
        time.sleep(max(_first_seen[path][1] + SETTLE_SECONDS - time.monotonic(), 0.0))
        # A share may report an old size for a while, and a copy may have its full size at once.
        if read_bytes(path, MOST_MEGABYTES) != data or _is_locked(path):
            before = None
    if before is None or stamp_of(path) != before:
        raise InputError(tr("{path}: is still being written.", path=path))
    if not data.strip(b"\0\r\n\t \xef\xbb\xbf\xff\xfe"):
        raise InputError(tr("{path}: is empty.", path=path))
    written_at = datetime.fromtimestamp(max(before[0] / 1e9, 0), UTC)
    return Snapshot(data, digest, written_at)


def check_shape(table: FileTable, link: Link) -> None:
    if table.signature == link.signature:
        return
    lost = [heading for heading in link.headings if heading and heading not in table.headings]
    new = [heading for heading in table.headings if heading and heading not in link.headings]
    parts = [tr("{source}: its columns have changed.", source=table.source)]
    parts += [tr("Missing: {names}.", names=quoted(lost[:8]))] if lost else []
    parts += [tr("New: {names}.", names=quoted(new[:8]))] if new else []
    parts += [] if lost or new else [tr("They are in another order.")]
    raise InputError(" ".join([*parts, tr("Link it again to say how it is read.")]))


def check_whole(table: FileTable, version: FileVersion, applied: FileVersion | None) -> None:
    """Text that breaks off is still a table, so compare its end with that of the last good file."""
    if not table.some_rows:
        raise SuspiciousFile(tr("{source}: is empty below its header.", source=table.source))
    unfinished = applied and applied.ends_with_line_break and not version.ends_with_line_break
    if unfinished or (applied and version.last_row_is_short and not applied.last_row_is_short):
        message = tr("{source}: seems half-written, since it breaks off in row {row}.")
        raise SuspiciousFile(message.format(source=table.source, row=len(table.rows)))


def check_plan(plan: ImportPlan[Order], open_orders: int) -> None:
    source, removed = plan.reading.source, len(plan.closed) + plan.set_aside
    entries = plan.reading.entries
    if not entries or all(entry.fault for entry in entries):
        raise SuspiciousFile(tr("{source}: none of its rows could be read.", source=source))
    much = removed > _FEW_REMOVED and removed > _MOST_REMOVED_SHARE * open_orders
    if much or 1 < removed == open_orders:
        message = tr("{source}: would remove {removed} of the {count} open orders.")
        raise SuspiciousFile(message.format(source=source, removed=removed, count=open_orders))


def _last_row_is_short(table: FileTable) -> bool:
    """Some programs leave out the empty cells at a row's end, and then this says nothing."""
    rows = [
        row for row in table.data_rows if len(row) < len(table.headings) and any(map(tidy, row))
    ]
    return bool(table.delimiter) and rows == table.rows[-1:]


def _is_locked(path: Path) -> bool:
    """Windows refuses to read a locked file. Elsewhere a lock has to be asked about."""
    try:
        with path.open("rb") as file:
            if sys.platform == "win32":
                file.read(1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
                fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return isinstance(error, PermissionError if sys.platform == "win32" else BlockingIOError)
    return False
