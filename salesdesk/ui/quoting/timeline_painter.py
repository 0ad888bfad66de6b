"""Draws an order's row of the timeline."""

from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPen, QPolygonF

from salesdesk.model.orders import Operation
from salesdesk.quoting.order_list import part_text, state_of
from salesdesk.quoting.risk import Forecast
from salesdesk.support.i18n import tr
from salesdesk.ui.common.tables import RIGHT
from salesdesk.ui.common.theme import colours, faded
from salesdesk.ui.quoting.chart_painter import ChartPainter
from salesdesk.ui.quoting.order_wording import hours, place_of, step_name, whereabouts
from salesdesk.ui.quoting.timeline_rows import TimelineRow
from salesdesk.ui.quoting.wording import chance_change, order_name


class RowUnits(NamedTuple):
    """A row's times, in units of the time scale."""

    steps: list[tuple[Operation, float, float]]
    """Of its branch, or of the one that decides the order's date."""
    early: float
    late: float
    due: float


class TimelinePainter(ChartPainter):
    def row(self, shown: TimelineRow, units: RowUnits, top: float, *, selected: bool) -> None:
        frame, painter, scheme, row = self._frame, self._painter, colours(), shown.forecast
        box = QRectF(0, top, frame.width, frame.row_height)
        self._clip_to_rows()
        if row.is_offer or selected:
            painter.fillRect(
                box, faded(scheme.accent, 0.12) if row.is_offer else faded(scheme.muted, 0.2)
            )
        painter.fillRect(QRectF(0, box.bottom() - 1, frame.width, 1), faded(scheme.line, 0.45))
        self._names(shown, units, box)
        if row.spans:
            if shown.steps is None:
                self._chance(shown, box)
            elif units.steps[0][0] in row.order.current and row.order.states:
                place = place_of(units.steps[0][0], self._situation.scenario)
                room = box.adjusted(frame.chart.right(), 0, -10, 0)
                self._text(room, place, scheme.muted, self._small, RIGHT)
            self._clip_to_rows(chart_only=True)
            self._steps(row, units, box.center().y())
            if shown.steps is None:
                self._finish(row, units, box.center().y())

    def _names(self, shown: TimelineRow, units: RowUnits, box: QRectF) -> None:
        row, line, scheme = shown.forecast, self._frame.line, colours()
        asked, colour = row.order.inquiry, QColor(self._colour(row))
        if not shown.depth:
            self._painter.fillRect(QRectF(0, box.top() + 5, 4, box.height() - 11), colour)
        left = 10 + line * (0.8 * bool(shown.deliveries or shown.depth) + 0.7 * (shown.depth > 1))
        upper = QRectF(
            left, box.center().y() - 1.02 * line, self._frame.chart.left() - left - 6, line
        )
        if shown.deliveries:
            self._arrow(QPointF(10 + 0.25 * line, upper.center().y()), is_open=shown.is_open)
        name = f"{tr('New')} {asked.customer}" if row.is_offer else order_name(row.order)
        facts = [self._formats.promise(row.order.due), asked.class_name, hours(asked.hours)]
        if shown.steps is not None:
            steps = [each.step for each, _, _ in units.steps]
            own = next((step for step in steps if not step.wait), steps[0])
            is_for_part = asked.lines and (own.line or own.pieces)
            name = part_text(asked.lines_of(own)) if is_for_part else step_name(own)
            facts = [" › ".join(map(step_name, steps))] * (len(steps) > 1 or name != own.name)
        elif shown.depth:
            name = part_text(asked.lines) or tr("Delivery {n}", n=row.order.delivery)
            facts[1:2] = [] if row.is_offer else [row.order.reference]
        elif len(shown.deliveries) > 1:
            facts[1:] = [tr("{n} deliveries", n=len(shown.deliveries))]
        is_new = row.is_offer and not shown.depth
        self._text(
            upper,
            name,
            scheme.accent if is_new else scheme.text,
            self._bold if is_new else self._font,
        )
        self._text(upper.translated(0, line), " · ".join(facts), scheme.muted, self._small)

    def _arrow(self, middle: QPointF, *, is_open: bool) -> None:
        size = 0.25 * self._frame.line
        corners = [(-0.6, -1.0), (-0.6, 1.0), (0.9, 0.0)]
        points = [middle + QPointF(*(c[::-1] if is_open else c)) * size for c in corners]
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(QColor(colours().muted))
        self._painter.drawPolygon(QPolygonF(points))

    def _chance(self, shown: TimelineRow, box: QRectF) -> None:
        frame, scheme, row = self._frame, colours(), shown.forecast
        at_risk = self._at_risk(row)
        before = row.on_time if row.on_time_before is None else row.on_time_before
        hidden = 0 if shown.is_open or at_risk else sum(map(self._at_risk, shown.deliveries))
        note = tr("{n} later at risk", n=hidden) if hidden else self._note(row, at_risk)
        top = box.center().y() - (1.02 if note else 0.5) * frame.line
        upper = QRectF(frame.chart.right(), top, frame.width - frame.chart.right() - 10, frame.line)
        ink = scheme.risk if at_risk else scheme.text
        self._text(upper, chance_change(before, row.on_time), ink, self._font, RIGHT)
        ink = scheme.risk if at_risk or hidden or row.overrun else scheme.muted
        self._text(upper.translated(0, frame.line), note, ink, self._small, RIGHT)

    def _note(self, row: Forecast, at_risk: bool) -> str:
        if row.overrun or row.order.hold:
            return tr("on hold") if row.order.hold else tr("overrun")
        if at_risk:
            return tr("overdue") if row.due_in < 0 else tr("at risk")
        if round(row.delay_cost, self._formats.decimals) > 0:
            return tr("costs {cost}", cost=self._formats.money(row.delay_cost))
        return "" if row.is_offer else whereabouts(row.order, self._situation)

    def _steps(self, row: Forecast, units: RowUnits, y: float) -> None:
        frame, painter, scheme = self._frame, self._painter, colours()
        one_job, colour, half = row.order.inquiry.is_one_job, self._colour(row), 0.5 * frame.line
        now = reached = frame.x(0.0)
        first, state = units.steps[0], state_of(self._situation, row.order)
        if first[0] not in row.order.current or state in ("on_hold", "not_released"):
            # Until then it is in no queue.
            reached = frame.x(first[1])
        for operation, start, end in units.steps:
            left, right, step = frame.x(start), frame.x(end), operation.step
            if left > reached and not one_job:
                painter.fillRect(QRectF(reached, y - 1, left - reached, 2), faded(colour, 0.8))
            reached, bar = right, QRectF(left, y - half, max(right - left - 1, 2), 2 * half)
            if step.wait:
                painter.setPen(QPen(faded(colour, 0.75), 1))
                # Opaque, so that neither a stop's hatching nor a day's line crosses its name.
                for fill in (QColor(scheme.card), faded(colour, 0.1)):
                    painter.setBrush(fill)
                    painter.drawRoundedRect(bar, half, half)
                self._caption(bar.adjusted(3, 0, -2, 0), step.wait, scheme.muted)
                continue
            self._work_bar(row, bar, step.at, 0.5 if operation.running and one_job else 0.85)
            if operation.running and one_job and left < now:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(colour))
                painter.drawRoundedRect(QRectF(left, bar.top(), now - left, bar.height()), 3, 3)

    def _finish(self, row: Forecast, units: RowUnits, y: float) -> None:
        painter, scheme, half = self._painter, colours(), 0.46 * self._frame.line
        early, late, due, end = map(self._frame.x, (*units[1:], units.steps[-1][2]))
        # Under the bars where they have captions, which it would strike through.
        level = y if row.order.inquiry.is_one_job else y + 1.75 * half
        painter.setPen(QPen(faded(scheme.muted, 0.6), 1, Qt.PenStyle.DotLine))
        painter.drawLine(QLineF(min(late if level == y else end, due), y, due, y))
        painter.setPen(QPen(faded(scheme.text, 0.7), 1.1))
        ends = [QLineF(x, level - half / 2.5, x, level + half / 2.5) for x in (early, late)]
        painter.drawLines([QLineF(early, level, late, level), *ends])
        self._due_mark(row, due, y, 0.8 * half)

    def _due_mark(self, row: Forecast, x: float, y: float, size: float) -> None:
        scheme, chart = colours(), self._frame.chart
        usual = scheme.accent if row.is_offer else scheme.text
        ink = QColor(scheme.risk if self._at_risk(row) else usual)
        corners = [(x - size, y), (x, y - size), (x + size, y), (x, y + size)]
        if not chart.left() <= x <= chart.right():
            # Out of view: an arrow at the edge points to it.
            tip, back = (chart.left(), size) if x < chart.left() else (chart.right(), -size)
            corners = [(tip, y), (tip + back, y - size), (tip + back, y + size)]
        self._painter.setPen(QPen(ink, 1.5))
        self._painter.setBrush(QColor(scheme.card) if row.is_offer else ink)
        self._painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
