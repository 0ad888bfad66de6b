"""The timeline: a row an order, with its steps, its due date and its chance."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QResizeEvent

from salesdesk.model.order_search import is_named, known_as, search_words
from salesdesk.model.orders import Order
from salesdesk.quoting.advice import UNBOOKED
from salesdesk.quoting.causes import deciding_spans
from salesdesk.quoting.risk import Forecast
from salesdesk.quoting.situation import Situation
from salesdesk.support.i18n import tr
from salesdesk.ui.quoting.chart_painter import Frame
from salesdesk.ui.quoting.order_wording import describe_row
from salesdesk.ui.quoting.time_chart import NARROWEST_VIEW, TimeChart
from salesdesk.ui.quoting.time_scale import TimeScale
from salesdesk.ui.quoting.timeline_painter import RowUnits, TimelinePainter
from salesdesk.ui.quoting.timeline_rows import TimelineRow, timeline_rows

# The offer's row opens by itself, unless that would fill the view.
_MOST_OFFER_ROWS = 7
# In units of the time scale, of which a day has about one.
_FAR_OFF = 30.0


class Timeline(TimeChart):
    """`rows` has a forecast for each delivery, and `shown` the rows that are drawn of them."""

    def __init__(self, name_share: float = 0.3) -> None:
        """The names take up to `name_share` of its width."""
        super().__init__(tr("Timeline of open orders"), row_lines=2.45, name_share=name_share)
        self.empty_text = tr("No open orders.")
        self.shown: list[TimelineRow] = []
        self.selected_steps: frozenset[int] | None = None
        """Those of the chosen branch, if one is."""
        self._opened: dict[str, bool] = {}
        self._units: dict[int, RowUnits] = {}
        self._sought = False

    def show_rows(self, situation: Situation, rows: list[Forecast]) -> None:
        offer_was = self._offer_index()
        self._arrange(situation, rows)
        if (offer := self._offer_index()) is not None and offer != offer_was:
            self._reveal(offer)
        elif offer is None and (chosen := self._selected_index()) is not None and self._sought:
            self._reveal(chosen)
            self._sought = not self.shown[chosen].forecast.spans
        elif offer is None and offer_was is not None:
            # Back from where the offer was to the chosen order, or else the most urgent ones.
            self._reveal(self._selected_index() or 0)

    def select(self, reference: str | None, steps: frozenset[int] | None = None) -> None:
        """An order that is not on show yet is brought into view when it comes."""
        self.selected_steps = steps
        self.viewport().update()
        super().select(reference)
        if self.selected and self._selected_index() is None:
            self.set_open(self.selected.number, True)
        index = self._selected_index()
        self._sought = index is None or not self.shown[index].forecast.spans
        if index is not None:
            self._reveal(index)
            self.setAccessibleDescription(". ".join(self.details(index)))

    def set_open(self, number: str, is_open: bool) -> None:
        self._opened[number] = is_open
        if self._shown:
            self._arrange(self._shown[0], self.rows)

    def matches(self, text: str) -> list[Order]:
        """The one that the text names comes first."""
        words, orders = search_words(text), (row.order for row in self.rows if not row.is_offer)
        found = [order for order in orders if words and all(w in known_as(order) for w in words)]
        return sorted(found, key=lambda order: not is_named(order, text))

    def details(self, index: int) -> list[str]:
        return describe_row(self.shown[index].forecast, self._shown[0]) if self._shown else []

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        index = self._offer_index()
        index = self._selected_index() if index is None else index
        if index is not None and event.size().height() != event.oldSize().height():
            self._reveal(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, chosen = Qt.Key(event.key()), self._selected_index()
        choices = [index for index, row in enumerate(self.shown) if not row.forecast.is_offer]
        if key in (Qt.Key.Key_Up, Qt.Key.Key_Down) and choices:
            step = 1 if key == Qt.Key.Key_Down else -1
            place = choices.index(chosen) + step if chosen in choices else 0
            self._choose(self.shown[choices[min(max(place, 0), len(choices) - 1)]])
        elif key == Qt.Key.Key_Space and chosen is not None:
            self._toggle(chosen)
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self._index_at(event.position().y())
        row = None if index is None else self.shown[index]
        super().mousePressEvent(event)
        if row and not row.forecast.is_offer:
            self._choose(row)
        if (
            index is not None
            and row
            and row.deliveries
            and event.position().x() < 2 * self.frame().line
        ):
            self._toggle(index)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        index = self._index_at(event.position().y())
        if index is not None and self.shown[index].deliveries:
            self._toggle(index)

    def _choose(self, row: TimelineRow) -> None:
        self.select(row.forecast.order.reference, row.steps)

    def _toggle(self, index: int) -> None:
        head = next(row for row in reversed(self.shown[: index + 1]) if not row.depth)
        self.set_open(head.forecast.order.number, not head.is_open)
        if not head.forecast.is_offer:
            self._choose(head)

    def _arrange(self, situation: Situation, rows: list[Forecast]) -> None:
        offered = timeline_rows([row for row in rows if row.is_offer], {UNBOOKED})
        opened = {UNBOOKED: len(offered) <= _MOST_OFFER_ROWS} | self._opened
        self.shown = timeline_rows(rows, {number for number in opened if opened[number]})
        self._units = {}
        self._show(situation, rows, len(self.shown))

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
            drawing.row(self.shown[index], self._units_of(index), top, selected=index == selected)
        drawing.now_line(self._top(frame, len(self.shown)))
        if not self.rows:
            drawing.message(self.empty_text)

    def _row_at(self, spot: QPointF) -> Forecast | None:
        index = self._index_at(spot.y())
        return None if index is None else self.shown[index].forecast

    def _extent(self, rows: range) -> tuple[float, float]:
        units = [self._units_of(index) for index in rows]
        # Work that is released months ahead must not squash the rest.
        soon = min(each.late for each in units) + _FAR_OFF
        units = [each for each in units if not each.steps or each.steps[0][1] <= soon] or units
        first = min(each.steps[0][1] if each.steps else 0.0 for each in units)
        low = first if rows.start and first > 0 else min(first, 0.0)
        work = max(max(each.late for each in units) - low, NARROWEST_VIEW)
        # Neither a step begun long ago nor one far-off due date may squash the work into a corner.
        low = max(low, -0.5 * max(low + work, 1.0))
        return low, min(max(max(each.late, each.due) for each in units), low + 4 * work)

    def _units_of(self, index: int) -> RowUnits:
        """Only for the rows that come into view, of which there are few."""
        if index not in self._units:
            assert self._shown
            shown, (situation, scale) = self.shown[index], self._shown
            row = shown.forecast
            if shown.steps is None:
                spans = deciding_spans(row.order.inquiry.steps, row.spans)
            else:
                spans = [span for span in row.spans if span.step in shown.steps]
            days = [row.finish_early, row.finish_late, row.due_in]
            days += [day for span in spans for day in (span.start, span.end)]
            early, late, due, *ends = scale.of_days(np.maximum(days, -60.0)).tolist()
            steps = [row.order.operation(span.step) for span in spans]
            if steps and (started := steps[0].state.started_at):
                ends[0] = scale.of_moment(started)
            elif steps and spans[0].start == 0:
                ends[0] = scale.of_moment(situation.time.next_working(situation.now))
            bars = list(zip(steps, ends[::2], ends[1::2], strict=True))
            self._units[index] = RowUnits(bars, early, late, due)
        return self._units[index]

    def _selected_index(self) -> int | None:
        """The chosen branch's row while that is on show, and otherwise its order's."""
        found = {
            row.steps: index
            for index, row in enumerate(self.shown)
            if row.forecast.order.reference == self._selected and not row.forecast.is_offer
        }
        return found.get(self.selected_steps, found.get(None))

    def _offer_index(self) -> int | None:
        return next((i for i, row in enumerate(self.shown) if row.forecast.is_offer), None)
