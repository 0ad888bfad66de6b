"""Drawing in units of one's own choice, so that one picture serves a slide and a page of paper."""

from collections.abc import Iterable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from salesdesk.ui.common.theme import Colours

LEFT = Qt.AlignmentFlag.AlignLeft
CENTRE = Qt.AlignmentFlag.AlignHCenter
RIGHT = Qt.AlignmentFlag.AlignRight

# Fonts are laid out at this many dots to the unit, or their sizes and spacing would be rounded.
_FINE = 10
_SHRINKING = (1.0, 0.93, 0.86, 0.8, 0.73)


class Canvas:
    def __init__(self, painter: QPainter, scheme: Colours) -> None:
        self.painter, self.scheme = painter, scheme
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def text(
        self,
        box: QRectF,
        text: str,
        size: float,
        colour: str = "",
        *,
        bold: bool = False,
        align: Qt.AlignmentFlag = LEFT,
        shrink: bool = True,
    ) -> float:
        """Plain and wrapped. Too much is set smaller, and then cut with …. Returns its bottom."""
        painter, flags = self.painter, align.value | Qt.TextFlag.TextWordWrap.value
        fine = QRectF(box.topLeft() * _FINE, box.size() * _FINE)

        def fits(font: QFont, words: str) -> bool:
            needed = QFontMetricsF(font).boundingRect(fine, flags, words)
            return needed.width() <= fine.width() + 1 and needed.height() <= fine.height() + 1

        shares = _SHRINKING if shrink else (1.0,)
        fonts = (_font(size * share, bold) for share in shares)
        font = next((each for each in fonts if fits(each, text)), None)
        if font is None and not shrink:
            # A long part number has no space to break at.
            flags = align.value | Qt.TextFlag.TextWrapAnywhere.value
            font = _font(size, bold) if fits(_font(size, bold), text) else None
        if font is None:
            font = _font(size * shares[-1], bold)
            while len(text) > 1 and not fits(font, text):
                text = text[: min(len(text) - 2, int(0.95 * len(text)))] + "…"
        painter.save()
        painter.scale(1 / _FINE, 1 / _FINE)
        painter.setFont(font)
        painter.setPen(QColor(colour or self.scheme.text))
        painter.drawText(fine, flags | Qt.TextFlag.TextDontClip.value, text)
        painter.restore()
        return box.top() + QFontMetricsF(font).boundingRect(fine, flags, text).height() / _FINE

    def one_line(
        self,
        box: QRectF,
        text: str,
        size: float,
        colour: str = "",
        *,
        bold: bool = False,
        align: Qt.AlignmentFlag = LEFT,
    ) -> None:
        """Level with the middle of the box, and cut with …. Quick enough for a long table."""
        painter, font = self.painter, _font(size, bold)
        fine = QRectF(box.topLeft() * _FINE, box.size() * _FINE)
        cut = Qt.TextElideMode.ElideRight
        text = QFontMetricsF(font).elidedText(" ".join(text.splitlines()), cut, fine.width())
        painter.save()
        painter.scale(1 / _FINE, 1 / _FINE)
        painter.setFont(font)
        painter.setPen(QColor(colour or self.scheme.text))
        painter.drawText(fine, (align | Qt.AlignmentFlag.AlignVCenter).value, text)
        painter.restore()

    def width_of(self, text: str, size: float, *, bold: bool = False) -> float:
        return QFontMetricsF(_font(size, bold)).horizontalAdvance(text) / _FINE + 0.1 * size

    def line_height(self, size: float) -> float:
        return QFontMetricsF(_font(size, bold=False)).lineSpacing() / _FINE

    def box(self, box: QRectF, colour: str | QColor, radius: float = 0.0) -> None:
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(QColor(colour))
        self.painter.drawRoundedRect(box.normalized(), radius, radius)

    def card(self, box: QRectF) -> None:
        self.painter.setPen(QPen(QColor(self.scheme.line), 1))
        self.painter.setBrush(QColor(self.scheme.card))
        self.painter.drawRoundedRect(box, 10, 10)

    def dot(self, x: float, y: float, radius: float, colour: str) -> None:
        self.box(QRectF(x - radius, y - radius, 2 * radius, 2 * radius), colour, radius)

    def line(
        self,
        xs: Iterable[float],
        ys: Iterable[float],
        colour: str,
        width: float,
        *,
        dashed: bool = False,
    ) -> None:
        pen = QPen(QColor(colour), width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        self.painter.setPen(pen)
        self.painter.drawPolyline(QPolygonF([QPointF(x, y) for x, y in zip(xs, ys, strict=True)]))


def _font(size: float, bold: bool) -> QFont:
    font = QFont()
    font.setPixelSize(round(size * _FINE))
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font
