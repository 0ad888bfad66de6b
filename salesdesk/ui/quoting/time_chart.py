"""Rows against time: the scrolling, zooming, choosing and hovering that both views share."""

import math
from dataclasses import replace

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from salesdesk.model.orders import Order
from salesdesk.quoting.risk import Forecast
from salesdesk.quoting.situation import Situation
from salesdesk.ui.common.theme import colours
from salesdesk.ui.common.widgets import tooltip
from salesdesk.ui.quoting.chart_painter import Frame
from salesdesk.ui.quoting.order_wording import describe_row
from salesdesk.ui.quoting.time_scale import TimeScale

_STEPS_A_UNIT = 100
NARROWEST_VIEW = 0.05


class TimeChart(QAbstractScrollArea):
    """Fits the rows in view until the user zooms or drags."""

    selection_changed = Signal()
    clicked = Signal(object)
    """The reference of the order under the pointer, or None."""
    menu_wanted = Signal(QPoint)

    def __init__(
        self, name: str, row_lines: float, name_lines: float = 15.0, name_share: float = 0.3
    ) -> None:
        """A row's height and the width of the names are in lines of text."""
        super().__init__()
        self._lines_of = row_lines, name_lines, name_share
        self.rows: list[Forecast] = []
        self._by_reference: dict[str, Order] = {}
        self.at_risk_below = 0.7
        self._shown: tuple[Situation, TimeScale] | None = None
        self._count = 0
        self._view: tuple[float, float] | None = None
        self._selected: str | None = None
        self._dragged_from: float | None = None
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumHeight(130)
        self.horizontalScrollBar().actionTriggered.connect(self._scrolled_sideways)

    @property
    def selected(self) -> Order | None:
        return self._by_reference.get(self._selected) if self._selected else None

    def select(self, reference: str | None) -> None:
        if reference != self._selected:
            self.viewport().update()
        self._selected = reference
        self.selection_changed.emit()

    def zoom(self, factor: float, around: float = 0.15) -> None:
        """`around` is the share of the chart's width that stays in place."""
        frame = self.frame()
        span = max((frame.high - frame.low) / factor, NARROWEST_VIEW)
        self._set_view(frame.low + around * (frame.high - frame.low - span), span)

    def fit(self) -> None:
        self._view = None
        self._update_scroll_bars()

    def frame(self) -> Frame:
        size, line = self.viewport().size(), self.fontMetrics().height()
        frame = Frame(size.width(), size.height(), line, *self._lines_of)
        low, high = self._view or self._fitted(frame)
        return replace(frame, low=low, high=high)

    def paintEvent(self, event: QPaintEvent) -> None:
        frame = self.frame()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), QColor(colours().card))
            if self._shown is None:
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(self.font())
            self._paint(painter, frame, *self._shown)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._update_scroll_bars()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            lines = self._tooltip_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), tooltip(*lines) if lines else "", self)
            return True
        return super().viewportEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        frame, turn = self.frame(), event.angleDelta()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            around = (event.position().x() - frame.chart.left()) / frame.chart.width()
            self.zoom(1.25 ** (turn.y() / 120), min(max(around, 0.0), 1.0))
        elif abs(turn.x()) > abs(turn.y()) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._pan((turn.x() or turn.y()) / 2)
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        row = self._row_at(event.position())
        self._dragged_from = event.position().x()
        reference = row.order.reference if row and not row.is_offer else None
        self.select(reference)
        self.clicked.emit(reference)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragged_from is not None and event.buttons() & Qt.MouseButton.LeftButton:
            moved = event.position().x() - self._dragged_from
            if self._view or abs(moved) > 8:
                self._dragged_from = event.position().x()
                self._pan(moved)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu_wanted.emit(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self._pan(60 if key == Qt.Key.Key_Left else -60)
        else:
            super().keyPressEvent(event)

    def _paint(
        self, painter: QPainter, frame: Frame, situation: Situation, scale: TimeScale
    ) -> None:
        raise NotImplementedError

    def _row_at(self, spot: QPointF) -> Forecast | None:
        raise NotImplementedError

    def _extent(self, rows: range) -> tuple[float, float]:
        """The units of time that those rows of the chart need."""
        raise NotImplementedError

    def _show(self, situation: Situation, rows: list[Forecast], count: int) -> None:
        """`count` is the number of rows that the chart has for those orders."""
        ends = (max(row.finish, row.finish_late, row.due_in) for row in rows)
        scale = self._time_scale(situation, max(1.0, max(ends, default=1.0)))
        self.rows, self._count, self._shown = rows, count, (situation, scale)
        self._by_reference = {row.order.reference: row.order for row in rows if not row.is_offer}
        self._update_scroll_bars()

    def _time_scale(self, situation: Situation, reach: float) -> TimeScale:
        return TimeScale(situation.time, situation.now, reach)

    def _tooltip_at(self, spot: QPointF) -> list[str]:
        row = self._row_at(spot)
        return describe_row(row, self._shown[0]) if row and self._shown else []

    def _top(self, frame: Frame, index: int) -> float:
        return frame.header + index * frame.row_height - self.verticalScrollBar().value()

    def _index_at(self, y: float) -> int | None:
        frame = self.frame()
        index = int((y - frame.header + self.verticalScrollBar().value()) // frame.row_height)
        return index if y >= frame.header and index < self._count else None

    def _in_view(self, frame: Frame) -> range:
        scrolled = self.verticalScrollBar().value()
        last = math.ceil((scrolled + frame.height - frame.header) / frame.row_height)
        return range(int(scrolled // frame.row_height), min(last, self._count))

    def _fitted(self, frame: Frame) -> tuple[float, float]:
        rows = self._in_view(frame)
        if not rows:
            return -0.5, 10.0
        low, high = self._extent(rows)
        margin = 0.03 * max(high - low, NARROWEST_VIEW)
        return low - margin, high + margin

    def _reveal(self, index: int) -> None:
        frame, bar = self.frame(), self.verticalScrollBar()
        lowest = (index + 1) * frame.row_height + frame.header - frame.height
        if not lowest <= bar.value() <= index * frame.row_height:
            bar.setValue(round((lowest + index * frame.row_height) / 2))

    def _pan(self, pixels: float) -> None:
        frame = self.frame()
        span = frame.high - frame.low
        self._set_view(frame.low - pixels / frame.chart.width() * span, span)

    def _scrolled_sideways(self) -> None:
        frame, position = self.frame(), self.horizontalScrollBar().sliderPosition()
        self._set_view(position / _STEPS_A_UNIT, frame.high - frame.low)

    def _set_view(self, low: float, span: float) -> None:
        if self._shown:
            first, last = self._shown[1].span
            span = min(span, last - first)
            low = min(max(low, first), last - span)
            self._view = (low, low + span)
            self._update_scroll_bars()

    def _update_scroll_bars(self) -> None:
        frame = self.frame()
        down, across = self.verticalScrollBar(), self.horizontalScrollBar()
        over = self._count * frame.row_height + frame.header - frame.height
        # A line more, where the label of the now line covers nothing.
        down.setRange(0, round(over + frame.line) if over > 0 else 0)
        down.setPageStep(round(frame.height - frame.header))
        down.setSingleStep(round(frame.row_height / 2))
        if self._view and self._shown:
            first, last, low, high = (
                round(u * _STEPS_A_UNIT) for u in (*self._shown[1].span, *self._view)
            )
            across.setRange(first, last - (high - low))
            across.setPageStep(high - low)
            across.setSingleStep(max((high - low) // 10, 1))
            across.setValue(low)
        else:
            across.setRange(0, 0)
        self.viewport().update()
