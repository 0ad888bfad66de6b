"""The timeline widget: scrolling, zooming, choosing a row and hovering over one."""

import math

import numpy as np
from PySide6.QtCore import QEvent, QPoint, Qt, Signal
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
from salesdesk.support.i18n import tr
from salesdesk.ui.common.theme import colours
from salesdesk.ui.common.widgets import tooltip
from salesdesk.ui.quoting.time_scale import TimeScale
from salesdesk.ui.quoting.timeline_painter import Frame, TimelinePainter
from salesdesk.ui.quoting.wording import describe_row

_STEPS_A_UNIT = 100
_NARROWEST_VIEW = 0.05


class Timeline(QAbstractScrollArea):
    """Fits the rows in view until the user zooms or drags."""

    selection_changed = Signal()
    menu_wanted = Signal(QPoint)

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Forecast] = []
        self.at_risk_below = 0.7
        self.empty_text = tr("No open orders.")
        self._shown: tuple[Situation, TimeScale] | None = None
        self._units = np.zeros((0, 5))
        self._view: tuple[float, float] | None = None
        self._selected: str | None = None
        self._dragged_from: float | None = None
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName(tr("Timeline of open orders"))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumHeight(130)
        self.horizontalScrollBar().actionTriggered.connect(self._scrolled_sideways)

    @property
    def selected(self) -> Order | None:
        index = self._selected_index()
        return None if index is None else self.rows[index].order

    def show_rows(self, situation: Situation, rows: list[Forecast]) -> None:
        offer_was = self._offer_index()
        self.rows = rows
        columns = [(r.start, r.finish, r.finish_early, r.finish_late, r.due_in) for r in rows]
        days = np.maximum(np.array(columns).reshape(-1, 5), -60.0)
        scale = TimeScale(situation.time, situation.now, float(days.max(initial=1.0)))
        self._shown, self._units = (situation, scale), scale.of_days(days)
        if rows and rows[0].order.started_at:
            self._units[0, 0] = scale.of_moment(rows[0].order.started_at)
        elif rows and rows[0].start == 0:
            self._units[0, 0] = scale.of_moment(situation.time.next_working(situation.now))
        self._update_scroll_bars()
        if (offer := self._offer_index()) is not None and offer != offer_was:
            self._reveal(offer)

    def select(self, reference: str | None) -> None:
        self._selected = reference
        if (index := self._selected_index()) is not None:
            self._reveal(index)
            self.setAccessibleDescription(". ".join(self.details(index)))
        self.viewport().update()
        self.selection_changed.emit()

    def details(self, index: int) -> list[str]:
        return describe_row(self.rows[index], self._shown[0]) if self._shown else []

    def zoom(self, factor: float, around: float = 0.15) -> None:
        """`around` is the share of the chart's width that stays in place."""
        frame = self.frame()
        span = max((frame.high - frame.low) / factor, _NARROWEST_VIEW)
        self._set_view(frame.low + around * (frame.high - frame.low - span), span)

    def fit(self) -> None:
        self._view = None
        self._update_scroll_bars()

    def frame(self) -> Frame:
        size, line = self.viewport().size(), self.fontMetrics().height()
        frame = Frame(size.width(), size.height(), line, 0.0, 1.0)
        return Frame(size.width(), size.height(), line, *(self._view or self._fitted(frame)))

    def paintEvent(self, event: QPaintEvent) -> None:
        frame = self.frame()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), QColor(colours().card))
            if self._shown is None:
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(self.font())
            drawing = TimelinePainter(painter, frame, self._shown[0], self.at_risk_below)
            drawing.background(self._shown[1])
            selected = self._selected_index()
            for index in self._in_view(frame):
                top = frame.header + index * frame.row_height - self.verticalScrollBar().value()
                drawing.row(self.rows[index], self._units[index], top, selected=index == selected)
            drawing.now_line()
            if not self.rows:
                drawing.message(self.empty_text)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._update_scroll_bars()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            index = self._index_at(event.pos().y())
            text = "" if index is None else tooltip(*self.details(index))
            QToolTip.showText(event.globalPos(), text, self)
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
        index = self._index_at(event.position().y())
        self._dragged_from = event.position().x()
        self.select(None if index is None else self.rows[index].order.reference)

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
        orders = [row.order.reference for row in self.rows if not row.is_offer]
        if key in (Qt.Key.Key_Up, Qt.Key.Key_Down) and orders:
            step = 1 if key == Qt.Key.Key_Down else -1
            index = orders.index(self._selected) + step if self._selected in orders else 0
            self.select(orders[min(max(index, 0), len(orders) - 1)])
        elif key in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            self._pan(60 if key == Qt.Key.Key_Left else -60)
        else:
            super().keyPressEvent(event)

    def _selected_index(self) -> int | None:
        wanted = (not r.is_offer and r.order.reference == self._selected for r in self.rows)
        return next((index for index, found in enumerate(wanted) if found), None)

    def _offer_index(self) -> int | None:
        return next((index for index, row in enumerate(self.rows) if row.is_offer), None)

    def _index_at(self, y: float) -> int | None:
        frame = self.frame()
        index = int((y - frame.header + self.verticalScrollBar().value()) // frame.row_height)
        return index if y >= frame.header and index < len(self.rows) else None

    def _in_view(self, frame: Frame) -> range:
        scrolled = self.verticalScrollBar().value()
        last = math.ceil((scrolled + frame.height - frame.header) / frame.row_height)
        return range(int(scrolled // frame.row_height), min(last, len(self.rows)))

    def _fitted(self, frame: Frame) -> tuple[float, float]:
        rows = self._in_view(frame)
        units = self._units[rows.start : rows.stop]
        if not len(units):
            return -0.5, 10.0
        low = float(units[:, 0].min()) if rows.start else min(float(units[0, 0]), 0.0)
        work = max(float(units[:, 3].max()) - low, _NARROWEST_VIEW)
        # One far-off due date must not squash all the work into a corner.
        high = min(float(units.max()), low + 4 * work)
        margin = 0.03 * max(high - low, _NARROWEST_VIEW)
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
        down.setRange(
            0, max(round(len(self.rows) * frame.row_height + frame.header - frame.height), 0)
        )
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
