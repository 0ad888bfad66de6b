"""Follows a link for as long as a window is open, and does each slow thing only when it must."""

from pathlib import Path

from salesdesk.desk.desk import Desk
from salesdesk.desk.exporting import export_dates
from salesdesk.desk.link.following import LinkCheck, check_link, note_in_step
from salesdesk.desk.link.guards import stamp_of
from salesdesk.desk.link.settings import read_applied, read_link
from salesdesk.support.errors import InputError

# Forecasts move with the clock, even if nobody does anything.
_DATES_LAST_SECONDS = 900


class Watcher:
    """Call it from one thread at a time, and not from the window's."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._check: LinkCheck | None = None
        self._stamp: object = None
        self._revision = 0
        self._dates_written_for: object = None

    def look(self) -> LinkCheck | None:
        desk, last = self._desk, self._check
        link, applied = desk.read(lambda records: (read_link(records), read_applied(records)))
        stamp, revision = link and stamp_of(Path(link.path)), desk.revision()
        same = last and (last.link, last.applied, self._stamp) == (link, applied, stamp)
        # A locked file may be let go unchanged, and pending changes depend on the book.
        pending = last and last.plan and last.found != applied and revision != self._revision
        if not (same and last and last.was_read) or pending:
            self._check, self._stamp, self._revision = check_link(desk), stamp, revision
            if self._check:
                note_in_step(desk, self._check)
        return self._check

    def write_dates(self) -> InputError | None:
        """Gives the reason if they cannot be written. The next call tries again."""
        path = self._check.link.options.dates_path if self._check else ""
        wanted = path, self._desk.revision(), self._desk.clock().timestamp() // _DATES_LAST_SECONDS
        if path and wanted != self._dates_written_for:
            try:
                export_dates(self._desk, Path(path))
            except InputError as error:
                return error
            self._dates_written_for = wanted
        return None
