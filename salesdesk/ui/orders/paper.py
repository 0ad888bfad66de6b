"""What the work lists and the weekly report share on paper: a page's head and a table."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import QRectF

from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.theme import LIGHT
from salesdesk.ui.drawing.canvas import LEFT, RIGHT
from salesdesk.ui.drawing.pdf import PdfPage
from salesdesk.ui.orders.columns import Column, shared_widths

T = TypeVar("T")

_GAP = 9
_WIDEST_FIXED = 130


def draw_head(page: PdfPage, shop: Scenario, made_up: bool, when: str, title: str) -> float:
    """Returns its bottom."""
    name = tr("{shop} (a made-up shop)", shop=shop.name) if made_up else shop.name
    page.one_line(QRectF(0, 0, 0.55 * page.width, 12), name, 9, LIGHT.accent, bold=True)
    page.one_line(QRectF(0, 0, page.width, 12), when, 9, LIGHT.muted, align=RIGHT)
    page.one_line(QRectF(0, 16, page.width, 26), title, 19, bold=True)
    return 44


class PaperTable(Generic[T]):
    """As wide as the page, with one line a row."""

    def __init__(
        self, page: PdfPage, columns: Sequence[Column[T]], size: float, row_height: float
    ) -> None:
        self._page, self._columns, self._size, self._height = page, columns, size, row_height

    def draw(self, rows: Sequence[T], y: float) -> float:
        """Returns its bottom."""
        page, columns = self._page, self._columns
        headings = [column.heading for column in columns]
        lines = [[column.text(row) for column in columns] for row in rows]
        wanted = [
            min(max(page.width_of(text, self._size) for text in set(cells)) + _GAP, _WIDEST_FIXED)
            for cells in zip(headings, *lines, strict=True)
        ]
        widths = shared_widths(wanted, [column.flexible for column in columns], page.width + _GAP)
        y = self._line(headings, [LIGHT.muted] * len(columns), widths, y)
        for row, cells in zip(rows, lines, strict=True):
            inks = [LIGHT.risk if column.alarm(row) else "" for column in columns]
            y = self._line(cells, inks, widths, y)
        return y

    def _line(self, cells: list[str], inks: list[str], widths: list[float], y: float) -> float:
        x = 0.0
        for column, text, ink, width in zip(self._columns, cells, inks, widths, strict=True):
            box = QRectF(x, y, width - _GAP, self._height)
            self._page.one_line(box, text, self._size, ink, align=RIGHT if column.figure else LEFT)
            x += width
        self._page.rule(y + self._height)
        return y + self._height
