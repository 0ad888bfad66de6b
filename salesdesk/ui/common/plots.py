"""pyqtgraph plots in the app's look: still, without a menu, and following the theme."""

import html
from collections.abc import Callable, Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QMouseEvent, QPen
from PySide6.QtWidgets import QLabel

from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.theme import colours, scaled_font

pg.setConfigOptions(antialias=True)


def pen(colour: str | QColor, width: float = 2.0, *, dashed: bool = False) -> QPen:
    # pyqtgraph's pens count the screen's own pixels, which are finer on a scaled one.
    scale = QGuiApplication.primaryScreen().devicePixelRatio()
    result: QPen = pg.mkPen(colour, width=width * scale)
    result.setStyle(Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
    return result


class Axis(pg.AxisItem):
    """Ticks in the user's locale, or as `describe` writes them."""

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.describe: Callable[[float], str] = lambda value: trimmed(value, 3)
        self.enableAutoSIPrefix(False)
        self.setStyle(tickFont=scaled_font(0.9), maxTickLevel=0, tickLength=4)
        self.setTickDensity(1.4)

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self.describe(value) for value in values]


class Plot(pg.PlotWidget):
    """Give `draw` a function that adds the items. It is called again when the theme changes."""

    picked = Signal(float)
    """The x at which the user clicked or dragged, if the plot is `pickable`."""

    def __init__(
        self, name: str, x_title: str = "", y_title: str = "", *, pickable: bool = False
    ) -> None:
        axes = {side: Axis(side) for side in ("left", "bottom", "right")}
        self._drawing: Callable[[], object] | None = None
        self._styled_for: object = None
        super().__init__(axisItems=axes, enableMenu=False)
        self.x_axis, self.y_axis, self.right_axis = axes["bottom"], axes["left"], axes["right"]
        self.x_title, self.y_title, self._pickable = x_title, y_title, pickable
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMouseEnabled(x=False, y=False)
        self.hideButtons()
        self.hideAxis("right")
        self.setMinimumHeight(110)
        self.getPlotItem().layout.setContentsMargins(2, 8, 10, 2)
        if pickable:
            self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.draw(lambda: None)

    def draw(self, drawing: Callable[[], object]) -> None:
        self._drawing = drawing
        self.getPlotItem().clear()
        if self._styled_for != self._look():
            self._styled_for = self._look()
            self._style()
        drawing()

    def add_line(self, x: object, y: object, line: QPen, **options: object) -> None:
        """Gaps, as NaN, stay gaps."""
        self.addItem(
            pg.PlotCurveItem(
                x=np.asarray(x, float),
                y=np.asarray(y, float),
                pen=line,
                connect="finite",
                **options,
            )
        )

    def add_dots(
        self, x: object, y: object, colour: str, size: int = 8, *, hollow: bool = False
    ) -> None:
        fill, edge = (None, pen(colour, 2)) if hollow else (colour, None)
        self.addItem(
            pg.ScatterPlotItem(
                x=np.asarray(x, float), y=np.asarray(y, float), size=size, brush=fill, pen=edge
            )
        )

    def add_level(self, y: float) -> None:
        """A faint horizontal line, such as zero."""
        self.addItem(pg.InfiniteLine(y, angle=0, pen=pen(colours().line, 1)), ignoreBounds=True)

    def add_marker(self, x: float, colour: str) -> None:
        self.addItem(pg.InfiniteLine(x, pen=pen(colour, 1, dashed=True)), ignoreBounds=True)

    def add_text(
        self, x: float, y: float, text: str, colour: str, anchor: tuple[float, float] = (0.5, 1.2)
    ) -> None:
        item = pg.TextItem(text, colour, anchor=anchor)
        item.setPos(x, y)
        self.addItem(item, ignoreBounds=True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pick(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pick(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        # Every new parent sends this event too.
        restyled = event.type() == QEvent.Type.PaletteChange
        if restyled and self._drawing and self._styled_for != self._look():
            self.draw(self._drawing)

    def _pick(self, event: QMouseEvent) -> None:
        if self._pickable and event.buttons() & Qt.MouseButton.LeftButton:
            view = self.getPlotItem().getViewBox()
            x = view.mapSceneToView(QPointF(self.mapToScene(event.position().toPoint()))).x()
            low, high = view.viewRange()[0]
            self.picked.emit(min(max(x, low), high))

    def _look(self) -> object:
        return colours(), self.x_title, self.y_title

    def _style(self) -> None:
        scheme = colours()
        self.setBackground(scheme.card)
        titles = (self.x_axis, self.x_title), (self.y_axis, self.y_title), (self.right_axis, "")
        for axis, title in titles:
            axis.setPen(scheme.line)
            axis.setTextPen(scheme.muted)
            axis.setLabel(html.escape(title) or None, color=scheme.muted)


class Legend(QLabel):
    """Sits above a plot, where it covers nothing. Entries are (sign, colour, caption)."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True)

    def set_entries(self, entries: Sequence[tuple[str, str, str]]) -> None:
        self.setText(
            " &nbsp;&nbsp; ".join(
                f'<span style="color:{colour}">{sign}</span>&nbsp;'
                + html.escape(caption).replace(" ", "&nbsp;")
                for sign, colour, caption in entries
            )
        )
