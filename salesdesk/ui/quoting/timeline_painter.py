"""Draws the timeline: the days, the now line, and a row an order."""

from dataclasses import dataclass

from PySide6.QtCore import QLineF, QLocale, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from salesdesk.quoting.risk import Forecast
from salesdesk.quoting.situation import Situation
from salesdesk.support.arrays import Floats
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import qdate, trimmed
from salesdesk.ui.common.tables import LEFT, RIGHT
from salesdesk.ui.common.theme import class_colour, colours, faded
from salesdesk.ui.quoting.time_scale import TimeScale
from salesdesk.ui.quoting.wording import chance_change, formats_of, order_name

_CENTRE = Qt.AlignmentFlag.AlignCenter


@dataclass(frozen=True)
class Frame:
    """Where things go, in pixels, and which units of the time scale are in view."""

    width: float
    height: float
    line: float
    """The height of a line of text. Every other measure follows from it."""
    low: float
    high: float

    @property
    def header(self) -> float:
        return 2.3 * self.line

    @property
    def row_height(self) -> float:
        return 2.45 * self.line

    @property
    def chart(self) -> QRectF:
        left = min(15 * self.line, 0.3 * self.width)
        return QRectF(left, 0, max(self.width - left - 7.6 * self.line, 1), self.height)

    def x(self, unit: float) -> float:
        x = self.chart.left() + (unit - self.low) / (self.high - self.low) * self.chart.width()
        # A dashed line that runs far out of view is slow to draw.
        return min(max(x, -100.0), self.width + 100.0)


class TimelinePainter:
    def __init__(
        self, painter: QPainter, frame: Frame, situation: Situation, at_risk_below: float
    ) -> None:
        self._painter, self._frame, self._situation = painter, frame, situation
        self._at_risk_below, self._formats = at_risk_below, formats_of(situation)
        self._font = painter.font()
        self._small = QFont(self._font)
        self._small.setPointSizeF(self._font.pointSizeF() * 0.88)
        self._bold = QFont(self._font)
        self._bold.setBold(True)

    def background(self, scale: TimeScale) -> None:
        frame, painter, scheme = self._frame, self._painter, colours()
        chart, height = frame.chart, frame.height - frame.header
        painter.setClipRect(chart)
        for start, end in scale.closed(frame.low, frame.high).tolist():
            if (width := frame.x(end) - frame.x(start)) >= 1.5:
                strip = QRectF(frame.x(start), frame.header, width, height)
                painter.fillRect(strip, faded(scheme.muted, 0.11))
        for pause in self._situation.book.pauses:
            since, until = (frame.x(scale.of_moment(at)) for at in (pause.since, pause.until))
            hatch = QBrush(faded(scheme.risk, 0.35), Qt.BrushStyle.BDiagPattern)
            painter.fillRect(QRectF(since, frame.header, until - since, height), hatch)
        self._day_labels(scale)
        painter.setClipping(False)
        heading = QRectF(10, frame.header - 1.3 * frame.line, frame.width - 20, frame.line)
        self._text(heading, tr("Order"), scheme.muted, self._small)
        self._text(heading, tr("On time"), scheme.muted, self._small, RIGHT)
        painter.fillRect(QRectF(0, frame.header - 1, frame.width, 1), QColor(scheme.line))

    def now_line(self) -> None:
        frame, x = self._frame, self._frame.x(0.0)
        if frame.chart.left() <= x <= frame.chart.right():
            self._painter.setClipping(False)
            self._painter.setPen(QPen(QColor(colours().accent), 1.5))
            self._painter.drawLine(QLineF(x, frame.header - 3, x, frame.height))
            self._painter.setBrush(QColor(colours().accent))
            self._painter.drawEllipse(QPointF(x, frame.header - 1), 2.5, 2.5)
            tag = QRectF(x + 4, frame.height - 1.2 * frame.line, 4 * frame.line, frame.line)
            self._text(tag, tr("now"), colours().accent, self._small)

    def message(self, text: str) -> None:
        box = QRectF(0, 0, self._frame.width, self._frame.height)
        self._text(box, text, colours().muted, self._font, _CENTRE)

    def row(self, row: Forecast, units: Floats, top: float, *, selected: bool) -> None:
        """`units` are the row's start, finish, early and late finish, and due time."""
        frame, painter, scheme = self._frame, self._painter, colours()
        box = QRectF(0, top, frame.width, frame.row_height)
        below_header = QRectF(0, frame.header, frame.width, frame.height)
        painter.setClipRect(below_header)
        if row.is_offer or selected:
            painter.fillRect(
                box, faded(scheme.accent, 0.12) if row.is_offer else faded(scheme.muted, 0.14)
            )
        painter.fillRect(QRectF(0, box.bottom() - 1, frame.width, 1), faded(scheme.line, 0.45))
        colour = class_colour(self._situation.scenario, row.order.inquiry.class_name)
        self._names(row, box, colour)
        if not row.spans:
            return
        self._chance(row, box)
        painter.setClipRect(frame.chart.intersected(below_header))
        self._bar(row, [frame.x(unit) for unit in units.tolist()], box.center().y(), colour)

    def _day_labels(self, scale: TimeScale) -> None:
        frame, scheme, locale = self._frame, colours(), QLocale()
        days = scale.days(frame.low, frame.high)
        widest = max(frame.x(end) - frame.x(start) for _, start, end in days)
        metrics = QFontMetricsF(self._small)
        free_from, month = frame.chart.left(), 0
        for day, start, end in days:
            left, right = frame.x(start), frame.x(end)
            if widest > 10 and right - left > 0.5 * widest:
                line = QRectF(left, frame.header, 1, frame.height)
                self._painter.fillRect(line, faded(scheme.line, 0.5))
            left, right = max(left, frame.chart.left()), min(right, frame.chart.right())
            # The month takes the weekday's place where it changes, or where days are too close.
            above = "MMM" if day.month != month or widest < frame.line / 2 else "ddd"
            texts = [locale.toString(qdate(day), pattern) for pattern in (above, "d")]
            width = max(map(metrics.horizontalAdvance, texts)) + 5
            box = QRectF((left + right - width) / 2, 0.12 * frame.line, width, frame.line)
            fits = box.left() >= free_from and box.right() <= frame.chart.right()
            if fits and right - left > 0.3 * min(widest, 6 * frame.line):
                self._text(
                    box,
                    texts[0],
                    scheme.text if above == "MMM" else scheme.muted,
                    self._small,
                    _CENTRE,
                )
                self._text(
                    box.translated(0, frame.line), texts[1], scheme.text, self._small, _CENTRE
                )
                free_from, month = (
                    box.right() + (frame.line if widest < frame.line else 0),
                    day.month,
                )

    def _names(self, row: Forecast, box: QRectF, colour: str) -> None:
        line, scheme, asked = self._frame.line, colours(), row.order.inquiry
        self._painter.fillRect(QRectF(0, box.top() + 5, 4, box.height() - 11), QColor(colour))
        upper = QRectF(10, box.center().y() - 1.02 * line, self._frame.chart.left() - 16, line)
        name = f"{tr('New')} {asked.customer}" if row.is_offer else order_name(row.order)
        ink, font = (scheme.accent, self._bold) if row.is_offer else (scheme.text, self._font)
        self._text(upper, name, ink, font)
        size = "" if asked.size == 1 else f" ×{trimmed(asked.size, 1 if asked.size > 0.1 else 3)}"
        facts = [self._formats.promise(row.order.due), asked.class_name + size]
        self._text(upper.translated(0, line), " · ".join(facts), scheme.muted, self._small)

    def _chance(self, row: Forecast, box: QRectF) -> None:
        frame, scheme = self._frame, colours()
        at_risk = row.on_time < self._at_risk_below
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
        if round(row.delay_cost, self._formats.decimals):
            return tr("costs {cost}", cost=self._formats.money(row.delay_cost))
        if row.order.status == "held":
            return tr("held")
        return tr("running") if row.order.started_at else ""

    def _bar(self, row: Forecast, xs: list[float], y: float, colour: str) -> None:
        painter, scheme, half = self._painter, colours(), 0.46 * self._frame.line
        start, finish, early, late, due = xs
        bar = QRectF(start, y - half, max(finish - start, 2), 2 * half)
        painter.setPen(QPen(faded(scheme.muted, 0.6), 1, Qt.PenStyle.DotLine))
        painter.drawLine(QLineF(min(late, due), y, due, y))
        if row.is_offer:
            painter.setPen(QPen(QColor(scheme.accent), 1.5, Qt.PenStyle.DashLine))
            painter.setBrush(faded(colour, 0.35))
        elif row.order.status == "held":
            painter.setPen(QPen(QColor(colour), 1.2))
            painter.setBrush(QBrush(QColor(colour), Qt.BrushStyle.BDiagPattern))
        else:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(faded(colour, 0.5 if row.order.started_at else 0.85))
        painter.drawRoundedRect(bar, 3, 3)
        if row.order.started_at and (done := self._frame.x(0.0) - start) > 0:
            painter.setBrush(QColor(colour))
            painter.drawRoundedRect(QRectF(start, bar.top(), done, bar.height()), 3, 3)
        painter.setPen(QPen(faded(scheme.text, 0.7), 1.1))
        ends = [QLineF(x, y - half / 2, x, y + half / 2) for x in (early, late)]
        painter.drawLines([QLineF(early, y, late, y), *ends])
        self._due_mark(row, due, y, 0.8 * half)

    def _due_mark(self, row: Forecast, x: float, y: float, size: float) -> None:
        scheme, chart = colours(), self._frame.chart
        usual = scheme.accent if row.is_offer else scheme.text
        ink = QColor(scheme.risk if row.on_time < self._at_risk_below else usual)
        corners = [(x - size, y), (x, y - size), (x + size, y), (x, y + size)]
        if not chart.left() <= x <= chart.right():
            # Out of view: an arrow at the edge points to it.
            tip, back = (chart.left(), size) if x < chart.left() else (chart.right(), -size)
            corners = [(tip, y), (tip + back, y - size), (tip + back, y + size)]
        self._painter.setPen(QPen(ink, 1.5))
        self._painter.setBrush(QColor(scheme.card) if row.is_offer else ink)
        self._painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))

    def _text(
        self, box: QRectF, text: str, colour: str, font: QFont, align: Qt.AlignmentFlag = LEFT
    ) -> None:
        self._painter.setFont(font)
        self._painter.setPen(QColor(colour))
        metrics = self._painter.fontMetrics()
        shown = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()))
        self._painter.drawText(box, align | Qt.TextFlag.TextDontClip, shown)
