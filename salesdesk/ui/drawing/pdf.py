"""Drawing a PDF. Coordinates are points, from the top left of the page's margins."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPageLayout, QPageSize, QPainter, QPdfWriter

from salesdesk.support.files import replacing
from salesdesk.ui.common.theme import LIGHT

# Fonts are laid out at this many dots to the point, or their spacing would be rounded.
_FINE = 10
_MARGIN_POINTS = 48


class Sheet:
    """Paper is white whatever the theme, so take colours from `theme.LIGHT`."""

    def __init__(self, writer: QPdfWriter, painter: QPainter) -> None:
        self._writer, self.painter = writer, painter
        self.width, self.height = writer.width() / _FINE, writer.height() / _FINE
        painter.scale(_FINE, _FINE)

    def new_page(self) -> None:
        self._writer.newPage()

    def text(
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
        """Draw plain text, wrapped, and cut short with … past `most_lines`. Returns its bottom."""
        font = QFont()
        font.setPixelSize(round(size * _FINE))
        font.setBold(bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        metrics = QFontMetricsF(font, self._writer)
        flags = Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft
        wrapped = flags.value | Qt.TextFlag.TextWordWrap.value
        box = QRectF(x * _FINE, y * _FINE, width * _FINE, self.height * _FINE)
        needed = metrics.boundingRect(box, wrapped, text)
        while len(text) > 1 and (
            needed.height() > (most_lines + 0.5) * metrics.lineSpacing()
            or needed.width() > box.width() + 1
        ):
            text = text[:-2] + "…"
            needed = metrics.boundingRect(box, wrapped, text)
        self.painter.save()
        self.painter.scale(1 / _FINE, 1 / _FINE)
        self.painter.setFont(font)
        self.painter.setPen(QColor(colour))
        self.painter.drawText(box, wrapped, text)
        self.painter.restore()
        return y + needed.height() / _FINE

    def rule(self, y: float, colour: str = LIGHT.line) -> None:
        self.painter.fillRect(QRectF(0, y, self.width, 0.6), QColor(colour))


@contextmanager
def pdf_sheet(path: Path, title: str) -> Iterator[Sheet]:
    """Drawn in memory and then saved, because QPdfWriter fails in silence."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    letter = QLocale().territory() in (QLocale.Country.UnitedStates, QLocale.Country.Canada)
    writer.setPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4)
    writer.setPageMargins(QMarginsF(*[_MARGIN_POINTS] * 4), QPageLayout.Unit.Point)
    writer.setResolution(72 * _FINE)
    writer.setTitle(title)
    writer.setCreator("salesdesk")
    with QPainter(writer) as painter:
        yield Sheet(writer, painter)
    with replacing(path) as draft:
        draft.write_bytes(buffer.data().data())
