"""What lists and reports share on paper: a page's head, headings and a table."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QRectF

from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.theme import LIGHT
from salesdesk.ui.drawing.canvas import LEFT, RIGHT
from salesdesk.ui.drawing.pdf import PdfPage
from salesdesk.ui.orders.columns import ListColumn, broken_up, shared_widths

T = TypeVar("T")

HEADING = 29
_GAP = 9
_WIDEST_FIXED = 130


def draw_head(page: PdfPage, shop: Scenario, made_up: bool, when: str, title: str) -> float:
    """Returns its bottom."""
    name = tr("{shop} (a made-up shop)", shop=shop.name) if made_up else shop.name
    page.one_line(QRectF(0, 0, 0.55 * page.width, 12), name, 9, LIGHT.accent, bold=True)
    page.one_line(QRectF(0, 0, page.width, 12), when, 9, LIGHT.muted, align=RIGHT)
    page.one_line(QRectF(0, 16, page.width, 26), title, 19, bold=True)
    return 44


def draw_heading(page: PdfPage, y: float, title: str, note: str = "") -> float:
    box = QRectF(0, y + 12, page.width, 15)
    page.one_line(box, title, 11, bold=True)
    box.setLeft(page.width_of(title, 11, bold=True) + 10)
    page.one_line(box, note, 8, LIGHT.muted, align=RIGHT)
    return y + HEADING


class PaperTable(Generic[T]):
    """As wide as the page, with one line a row unless a column is to be `whole`."""

    def __init__(
        self, page: PdfPage, columns: Sequence[ListColumn[T]], size: float, row_height: float
    ) -> None:
        self._page, self._columns, self._size, self._height = page, columns, size, row_height

    def draw(self, rows: Sequence[T], y: float) -> float:
        """Returns its bottom."""
        return self._draw(rows, self._widths(rows), y)

    def pages(self, rows: Sequence[T], room: float) -> list[Callable[[float], float]]:
        """In parts that are no higher than `room`. Each draws itself at the height given."""
        widths, left = self._widths(rows), room - self._height
        parts: list[list[T]] = [[]]
        for row in rows:
            height = self._height_of(self._cells(row, widths))
            if height > left and parts[-1]:
                parts.append([])
                left = room - self._height
            parts[-1].append(row)
            left -= height
        return [partial(self._draw, part, widths) for part in parts]

    def _widths(self, rows: Sequence[T]) -> list[float]:
        def wanted(column: ListColumn[T]) -> float:
            texts = {column.heading, *map(column.text, rows)}
            widest = max(self._page.width_of(text, self._size) for text in texts)
            return min(widest + _GAP, _WIDEST_FIXED)

        flexible = [column.flexible for column in self._columns]
        return shared_widths(list(map(wanted, self._columns)), flexible, self._page.width + _GAP)

    def _cells(self, row: T, widths: list[float]) -> list[list[str]]:
        """Each as its lines."""
        return [
            broken_up(column.text(row), width - _GAP, partial(self._page.width_of, size=self._size))
            if column.whole
            else [column.text(row)]
            for column, width in zip(self._columns, widths, strict=True)
        ]

    def _height_of(self, cells: list[list[str]]) -> float:
        return self._height + (max(map(len, cells)) - 1) * self._page.line_height(self._size)

    def _draw(self, rows: Sequence[T], widths: list[float], y: float) -> float:
        columns = self._columns
        y = self._row([[each.heading] for each in columns], [LIGHT.muted] * len(columns), widths, y)
        for row in rows:
            inks = [LIGHT.risk if column.alarm(row) else "" for column in columns]
            y = self._row(self._cells(row, widths), inks, widths, y)
        return y

    def _row(self, cells: list[list[str]], inks: list[str], widths: list[float], y: float) -> float:
        page, x = self._page, 0.0
        for column, lines, ink, width in zip(self._columns, cells, inks, widths, strict=True):
            for number, text in enumerate(lines):
                box = QRectF(
                    x, y + number * page.line_height(self._size), width - _GAP, self._height
                )
                page.one_line(box, text, self._size, ink, align=RIGHT if column.figure else LEFT)
            x += width
        page.rule(bottom := y + self._height_of(cells))
        return bottom
