"""The quotes that match a search, fetched in the background a page at a time."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor

from salesdesk.desk.queries import QuoteSearch, SortKey, count_quotes, find_quotes
from salesdesk.desk.waiting_quotes import QuoteRisk
from salesdesk.model.history import Quote
from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.tables import LEFT, RIGHT
from salesdesk.ui.common.theme import colours
from salesdesk.ui.common.widgets import tooltip
from salesdesk.ui.quotes import wording

Index = QModelIndex | QPersistentModelIndex

_PAGE = 200
_MONEY_COLUMNS = (4, 5)
_OUTCOME_COLUMN = 7
_ROOT = QModelIndex()


class QuotesModel(QAbstractTableModel):
    loaded = Signal()
    failed = Signal(str)

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self.runner = session, Runner(self, debounce_ms=40)
        self.search = QuoteSearch()
        self.quotes: list[Quote] = []
        self.total = 0
        self.calls: frozenset[str] = frozenset()
        self.troubles: dict[str, QuoteRisk] = {}
        self._texts: dict[int, list[str]] = {}
        self._columns: list[tuple[SortKey, str]] = [
            ("key", tr("Number")),
            ("at", tr("Asked")),
            ("customer", tr("Customer")),
            ("part", tr("Part")),
            ("price", tr("Price")),
            ("revenue", tr("Margin")),
            ("due", tr("Offered")),
            ("status", tr("Outcome")),
            ("expires", tr("Good through")),
        ]

    def reload(self, search: QuoteSearch | None = None) -> None:
        """Without a new search, as many rows as there are now, so that the view stays put."""
        most = _PAGE if search else max(len(self.quotes), _PAGE)
        self.search = wanted = search or self.search
        desk, now = self._session.desk, self._session.now()
        self.runner.start(
            lambda _: (
                desk.read(count_quotes, wanted, now),
                desk.read(find_quotes, wanted, now, 0, most),
            ),
            self._replace,
            lambda error: self.failed.emit(str(error)),
        )

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        descending = order == Qt.SortOrder.DescendingOrder
        self.reload(replace(self.search, sort=self._columns[column][0], descending=descending))

    def canFetchMore(self, parent: Index) -> bool:
        return len(self.quotes) < self.total and not self.runner.busy

    def fetchMore(self, parent: Index) -> None:
        desk, now, search, start = (
            self._session.desk,
            self._session.now(),
            self.search,
            len(self.quotes),
        )
        self.runner.start(
            lambda _: desk.read(find_quotes, search, now, start, _PAGE),
            self._extend,
            lambda error: self.failed.emit(str(error)),
        )

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.quotes)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self._columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        return (
            self._columns[section][1]
            if role == Qt.ItemDataRole.DisplayRole
            else _alignment(section, role)
        )

    def data(self, index: Index, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.ForegroundRole and index.column() == _OUTCOME_COLUMN:
            in_trouble = self.quotes[index.row()].number in self.troubles
            return QColor(colours().risk) if in_trouble else None
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return _alignment(index.column(), role)
        if index.row() not in self._texts:
            self._texts[index.row()] = self._cells(self.quotes[index.row()])
        text = self._texts[index.row()][index.column()]
        return tooltip(text) if text and role == Qt.ItemDataRole.ToolTipRole else text

    def show_review(self, calls: frozenset[str], troubles: dict[str, QuoteRisk]) -> None:
        self.calls, self.troubles, self._texts = calls, troubles, {}
        if self.quotes:
            self.dataChanged.emit(
                self.index(0, 0), self.index(len(self.quotes) - 1, _OUTCOME_COLUMN)
            )

    def _replace(self, found: tuple[int, list[Quote]]) -> None:
        self.beginResetModel()
        (self.total, self.quotes), self._texts = found, {}
        self.endResetModel()
        self.loaded.emit()

    def _extend(self, more: list[Quote]) -> None:
        if not more:
            self.total = len(self.quotes)
            return
        self.beginInsertRows(_ROOT, len(self.quotes), len(self.quotes) + len(more) - 1)
        self.quotes += more
        self.endInsertRows()

    def _cells(self, quote: Quote) -> list[str]:
        session, formats, price = self._session, self._session.formats, quote.inquiry.price
        time, expires, number = session.scenario.time, quote.expires_at, quote.number
        return [
            quote.label,
            formats.day(time.local(quote.at).date()),
            quote.inquiry.customer,
            ", ".join(wording.parts(quote)),
            "" if price is None else formats.money(price + quote.surcharge),
            formats.money(quote.inquiry.revenue + quote.surcharge),
            wording.offered(quote, formats),
            wording.outcome(quote, session.now(), number in self.calls, number in self.troubles),
            formats.day(time.local(expires).date()) if expires and quote.status == "open" else "",
        ]


def _alignment(column: int, role: int) -> Qt.AlignmentFlag | None:
    if role != Qt.ItemDataRole.TextAlignmentRole:
        return None
    return RIGHT if column in _MONEY_COLUMNS else LEFT
