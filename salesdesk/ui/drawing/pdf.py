"""Drawing a PDF. Coordinates are points, from the top left of the page's margins."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QRectF
from PySide6.QtGui import QColor, QPageLayout, QPageSize, QPainter, QPdfWriter

from salesdesk.support.files import replacing
from salesdesk.ui.common.theme import LIGHT
from salesdesk.ui.drawing.canvas import LEFT, RIGHT, Canvas

_DOTS_PER_POINT = 10
_MARGIN_POINTS = 48


class PdfPage(Canvas):
    """Paper is white whatever the theme, so take colours from `theme.LIGHT`."""

    def __init__(self, writer: QPdfWriter, painter: QPainter) -> None:
        super().__init__(painter, LIGHT)
        self._writer = writer
        self.width, self.height = (
            writer.width() / _DOTS_PER_POINT,
            writer.height() / _DOTS_PER_POINT,
        )
        painter.scale(_DOTS_PER_POINT, _DOTS_PER_POINT)

    def new_page(self) -> None:
        self._writer.newPage()

    def with_room(self, y: float, needed: float) -> float:
        """That height, or the top of a new page if less than `needed` is left below it."""
        if y + needed <= self.height:
            return y
        self.new_page()
        return 0.0

    def paragraph(
        self,
        text: str,
        x: float,
        y: float,
        width: float,
        size: float = 10,
        *,
        bold: bool = False,
        colour: str = LIGHT.text,
        right: bool = False,
        most_lines: int = 99,
    ) -> float:
        """Text that takes the height it needs, up to `most_lines`. Returns its bottom."""
        box = QRectF(x, y, width, (most_lines + 0.5) * self.line_height(size))
        align = RIGHT if right else LEFT
        return self.text(box, text, size, colour, bold=bold, align=align, shrink=False)

    def rule(self, y: float, colour: str = LIGHT.line) -> None:
        self.painter.fillRect(QRectF(0, y, self.width, 0.6), QColor(colour))


@contextmanager
def pdf_document(path: Path, title: str) -> Iterator[PdfPage]:
    """Drawn in memory and then saved, because QPdfWriter fails in silence."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    letter = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    writer.setPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4)
    writer.setPageMargins(QMarginsF(*[_MARGIN_POINTS] * 4), QPageLayout.Unit.Point)
    writer.setResolution(72 * _DOTS_PER_POINT)
    writer.setTitle(title)
    writer.setCreator("salesdesk")
    with QPainter(writer) as painter:
        yield PdfPage(writer, painter)
    with replacing(path) as draft:
        draft.write_bytes(buffer.data().data())
