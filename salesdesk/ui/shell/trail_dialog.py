"""Who did what, and when."""

from PySide6.QtWidgets import QWidget

from salesdesk.desk.queries import read_trail
from salesdesk.desk.store.location import ServerLocation
from salesdesk.desk.store.trail import TrailEntry
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import ReadingDialog
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.widgets import button

_AT_ONCE = 300


class TrailDialog(ReadingDialog):
    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, tr("Trail"))
        self._session, self._runner, self._most = session, Runner(self), 0
        headings = [tr("When"), tr("Who"), tr("What")]
        if isinstance(session.desk.location, ServerLocation):
            headings.append(tr("Database user"))
        self.table = Table(tr("Trail"), headings, stretch=2)
        self._more = button(tr("Show earlier"), self._read_more)
        self.lay_out(self.table, self._more)
        self._read_more()

    def _read_more(self) -> None:
        self._most = most = 2 * self._most + _AT_ONCE
        desk = self._session.desk
        self._runner.start(
            lambda _: desk.read(read_trail, most), self._show, self._session.show_failure
        )

    def _show(self, entries: list[TrailEntry]) -> None:
        moment = self._session.formats.moment
        prefixes = {"undo": tr("Undid: "), "redo": tr("Redid: ")}
        rows = (
            (moment(e.at), e.rep, prefixes.get(e.action_type, "") + e.summary, e.role)
            for e in entries
        )
        self.table.set_rows(cells[: self.table.columnCount()] for cells in rows)
        self._more.setEnabled(len(entries) == self._most)
