"""Draws an order's row of the timeline."""

from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPen, QPolygonF

from salesdesk.model.inquiry import hours_of
from salesdesk.quoting.risk import Forecast
from salesdesk.support.i18n import tr
from salesdesk.ui.common.tables import RIGHT
from salesdesk.ui.common.theme import colours, faded
from salesdesk.ui.quoting.chart_painter import ChartPainter
from salesdesk.ui.quoting.order_wording import hours, whereabouts
from salesdesk.ui.quoting.wording import chance_change, order_name


class RowUnits(NamedTuple):
    """A row's times, in units of the time scale."""

    steps: list[tuple[float, float]]
    early: float
    late: float
    due: float


class TimelinePainter(ChartPainter):
    def row(self, row: Forecast, units: RowUnits, top: float, *, selected: bool) -> None:
        frame, painter, scheme = self._frame, self._painter, colours()
        box = QRectF(0, top, frame.width, frame.row_height)
        self._clip_to_rows()
        if row.is_offer or selected:
            painter.fillRect(
                box, faded(scheme.accent, 0.12) if row.is_offer else faded(scheme.muted, 0.2)
            )
        painter.fillRect(QRectF(0, box.bottom() - 1, frame.width, 1), faded(scheme.line, 0.45))
        self._names(row, box, self._colour(row))
        if row.spans:
            self._chance(row, box)
            self._clip_to_rows(chart_only=True)
            self._steps(row, units, box.center().y())
            self._finish(row, units, box.center().y())

    def _names(self, row: Forecast, box: QRectF, colour: str) -> None:
        line, scheme, asked = self._frame.line, colours(), row.order.inquiry
        self._painter.fillRect(QRectF(0, box.top() + 5, 4, box.height() - 11), QColor(colour))
        upper = QRectF(10, box.center().y() - 1.02 * line, self._frame.chart.left() - 16, line)
        name = f"{tr('New')} {asked.customer}" if row.is_offer else order_name(row.order)
        ink, font = (scheme.accent, self._bold) if row.is_offer else (scheme.text, self._font)
        self._text(upper, name, ink, font)
        work = hours(hours_of(self._situation.scenario, asked))
        facts = [self._formats.promise(row.order.due), asked.class_name, work]
        self._text(upper.translated(0, line), " · ".join(facts), scheme.muted, self._small)

    def _chance(self, row: Forecast, box: QRectF) -> None:
        frame, scheme = self._frame, colours()
        at_risk = self._at_risk(row)
        before = row.on_time if row.on_time_before is None else row.on_time_before
        note = self._note(row, at_risk)
        top = box.center().y() - (1.02 if note else 0.5) * frame.line
        upper = QRectF(frame.chart.right(), top, frame.width - frame.chart.right() - 10, frame.line)
        ink = scheme.risk if at_risk else scheme.text
        self._text(upper, chance_change(before, row.on_time), ink, self._font, RIGHT)
        ink = scheme.risk if at_risk or row.overrun else scheme.muted
        self._text(upper.translated(0, frame.line), note, ink, self._small, RIGHT)

    def _note(self, row: Forecast, at_risk: bool) -> str:
        if row.overrun:
            return tr("overrun")
        if at_risk:
            return tr("overdue") if row.due_in < 0 else tr("at risk")
        if round(row.delay_cost, self._formats.decimals) > 0:
            return tr("costs {cost}", cost=self._formats.money(row.delay_cost))
        return "" if row.is_offer else whereabouts(row.order, self._situation.scenario)

    def _steps(self, row: Forecast, units: RowUnits, y: float) -> None:
        frame, painter, scheme = self._frame, self._painter, colours()
        steps, colour, half = row.order.inquiry.steps, self._colour(row), 0.5 * frame.line
        now = reached = frame.x(0.0)
        for span, (start, end) in zip(row.spans, units.steps, strict=True):
            left, right = frame.x(start), frame.x(end)
            step = steps[span.step - 1] if steps else None
            if step and left > reached:
                painter.fillRect(QRectF(reached, y - 1, left - reached, 2), faded(colour, 0.8))
            reached, bar = right, QRectF(left, y - half, max(right - left - 1, 2), 2 * half)
            if step and step.wait:
                painter.setPen(QPen(faded(colour, 0.75), 1))
                painter.setBrush(faded(colour, 0.1))
                painter.drawRoundedRect(bar, half, half)
                self._caption(bar.adjusted(3, 0, -2, 0), step.wait, scheme.muted)
                continue
            if row.order.running and left < now:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(colour))
                painter.drawRoundedRect(QRectF(left, bar.top(), now - left, bar.height()), 3, 3)
            under_way = row.order.running and not step
            self._work_bar(row, bar, step.at if step else "", 0.5 if under_way else 0.85)

    def _finish(self, row: Forecast, units: RowUnits, y: float) -> None:
        painter, scheme, half = self._painter, colours(), 0.46 * self._frame.line
        early, late, due, end = map(self._frame.x, (*units[1:], units.steps[-1][1]))
        # Under the bars where they have captions, which it would strike through.
        level = y + 1.75 * half if row.order.inquiry.steps else y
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
