"""Line icons from resources/icons."""

from functools import lru_cache

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from salesdesk.support.folders import RESOURCES

_PIXELS = 96


@lru_cache(maxsize=128)
def icon(name: str) -> QIcon:
    """In tones that read on light and dark alike, so that it need not follow the theme."""
    drawing = (RESOURCES / "icons" / f"{name}.svg").read_text(encoding="utf-8")
    result = QIcon(_rendered(drawing.replace("currentColor", "#7b8798")))
    result.addPixmap(_rendered(drawing.replace("currentColor", "#4283e0")), state=QIcon.State.On)
    return result


def key_icon(key: str, colour: str) -> QIcon:
    """A coloured key cap, so that its digit is not read as a count."""
    pixmap = QPixmap(64, 64)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawRoundedRect(0, 3, 58, 58, 14, 14)
        font = painter.font()
        font.setPixelSize(44)
        font.setBold(True)
        painter.setFont(font)
        painter.setPen(QColor("black"))
        painter.drawText(0, 3, 58, 58, Qt.AlignmentFlag.AlignCenter, key)
    return QIcon(pixmap)


def dot_icon(colour: str) -> QIcon:
    circle = f'<circle cx="12" cy="12" r="8" fill="{colour}"/>'
    dot = _rendered(f'<svg viewBox="0 0 24 24">{circle}</svg>')
    result = QIcon(dot)
    # Otherwise a list tints it when it is selected.
    result.addPixmap(dot, QIcon.Mode.Selected)
    return result


@lru_cache(maxsize=128)
def _rendered(drawing: str) -> QPixmap:
    pixmap = QPixmap(_PIXELS, _PIXELS)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(drawing.encode())).render(painter)
    return pixmap
