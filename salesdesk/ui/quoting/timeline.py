"""The timeline: a row an order, with its steps, its due date and its chance."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QResizeEvent

from salesdesk.model.checks import fold
from salesdesk.model.orders import Order
from salesdesk.quoting.risk import Forecast
from salesdesk.quoting.situation import Situation
from salesdesk.support.i18n import tr
from salesdesk.ui.quoting.chart_painter import Frame
from salesdesk.ui.quoting.order_wording import describe_row
from salesdesk.ui.quoting.time_chart import NARROWEST_VIEW, TimeChart
from salesdesk.ui.quoting.time_scale import TimeScale
from salesdesk.ui.quoting.timeline_painter import RowUnits, TimelinePainter


class Timeline(TimeChart):
    def __init__(self) -> None:
        super().__init__(tr("Timeline of open orders"), row_lines=2.45)
        self.empty_text = tr("No open orders.")
        self._units: dict[int, RowUnits] = {}
        self._sought = False

    def show_rows(self, situation: Situation, rows: list[Forecast]) -> None:
        offer_was = self._offer_index()
        self._units = {}
        self._show(situation, rows, len(rows))
        if (offer := self._offer_index()) is not None and offer != offer_was:
            self._reveal(offer)
        elif offer is None and (chosen := self._selected_index()) is not None and self._sought:
            self._reveal(chosen)
            self._sought = not rows[chosen].spans
        elif offer is None and offer_was is not None:
            # Back from where the offer was to the chosen order, or else the most urgent ones.
            self._reveal(self._selected_index() or 0)

    def select(self, reference: str | None) -> None:
        """An order that is not on show yet is brought into view when it comes."""
        super().select(reference)
        index = self._selected_index()
        self._sought = index is None or not self.rows[index].spans
        if index is not None:
            self._reveal(index)
            self.setAccessibleDescription(". ".join(self.details(index)))

    def matches(self, text: str) -> list[Order]:
        """Those with every word in their reference, customer or parts. An exact reference first."""
        words, found = fold(text).split(), []
        for row in self.rows:
            order, asked = row.order, row.order.inquiry
            known = fold(
                " ".join([order.reference, asked.customer, *(n.product for n in asked.lines)])
            )
            if words and not row.is_offer and all(word in known for word in words):
                found.append(order)
        return sorted(found, key=lambda order: fold(order.reference) != fold(text))

    def details(self, index: int) -> list[str]:
        return describe_row(self.rows[index], self._shown[0]) if self._shown else []

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        index = self._offer_index()
        index = self._selected_index() if index is None else index
        if index is not None and event.size().height() != event.oldSize().height():
            self._reveal(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        orders = [row.order.reference for row in self.rows if not row.is_offer]
        if key in (Qt.Key.Key_Up, Qt.Key.Key_Down) and orders:
            step = 1 if key == Qt.Key.Key_Down else -1
            index = orders.index(self._selected) + step if self._selected in orders else 0
            self.select(orders[min(max(index, 0), len(orders) - 1)])
        else:
            super().keyPressEvent(event)

    def _paint(
        self, painter: QPainter, frame: Frame, situation: Situation, scale: TimeScale
    ) -> None:
        drawing = TimelinePainter(painter, frame, situation, scale, self.at_risk_below)
        drawing.background(tr("Order"), tr("On time"))
        for stop in situation.book.stops:
            if not stop.centre:
                drawing.stop(stop, frame.header, frame.height - frame.header)
        selected = self._selected_index()
        for index in self._in_view(frame):
            top = self._top(frame, index)
            drawing.row(self.rows[index], self._units_of(index), top, selected=index == selected)
        drawing.now_line(self._top(frame, len(self.rows)))
        if not self.rows:
            drawing.message(self.empty_text)

    def _row_at(self, spot: QPointF) -> Forecast | None:
        index = self._index_at(spot.y())
        return None if index is None else self.rows[index]

    def _extent(self, rows: range) -> tuple[float, float]:
        units = [self._units_of(index) for index in rows]
        first = min(each.steps[0][0] if each.steps else 0.0 for each in units)
        low = first if rows.start and first > 0 else min(first, 0.0)
        work = max(max(each.late for each in units) - low, NARROWEST_VIEW)
        # Neither a step begun long ago nor one far-off due date may squash the work into a corner.
        low = max(low, -0.5 * max(low + work, 1.0))
        return low, min(max(max(each.late, each.due) for each in units), low + 4 * work)

    def _units_of(self, index: int) -> RowUnits:
        """Only for the rows that come into view, of which there are few."""
        if index not in self._units:
            assert self._shown
            row, (situation, scale) = self.rows[index], self._shown
            days = [row.finish_early, row.finish_late, row.due_in]
            days += [day for span in row.spans for day in (span.start, span.end)]
            early, late, due, *ends = scale.of_days(np.maximum(days, -60.0)).tolist()
            if ends and row.order.started_at:
                ends[0] = scale.of_moment(row.order.started_at)
            elif ends and row.start == 0:
                ends[0] = scale.of_moment(situation.time.next_working(situation.now))
            steps = list(zip(ends[::2], ends[1::2], strict=True))
            self._units[index] = RowUnits(steps, early, late, due)
        return self._units[index]

    def _selected_index(self) -> int | None:
        wanted = (not r.is_offer and r.order.reference == self._selected for r in self.rows)
        return next((index for index, found in enumerate(wanted) if found), None)

    def _offer_index(self) -> int | None:
        return next((index for index, row in enumerate(self.rows) if row.is_offer), None)
