"""Draws what both views of the book have: the days, the now line, stops and bars of work."""

from dataclasses import dataclass
from functools import cached_property

from PySide6.QtCore import QLineF, QLocale, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QPainter, QPen

from salesdesk.model.order_book import Stop
from salesdesk.quoting.risk import Forecast
from salesdesk.quoting.situation import Situation
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import qdate
from salesdesk.ui.common.tables import LEFT, RIGHT
from salesdesk.ui.common.theme import class_colour, colours, faded
from salesdesk.ui.quoting.time_scale import TimeScale
from salesdesk.ui.quoting.wording import formats_of

_CENTRE = Qt.AlignmentFlag.AlignCenter
_FEWEST_LETTERS = 5
_NO_CLIPPING = int(Qt.TextFlag.TextDontClip)


@dataclass(frozen=True)
class Frame:
    """Where things go, in pixels, and which units of the time scale are in view."""

    width: float
    height: float
    line: float
    """The height of a line of text. Every other measure follows from it."""
    row_lines: float
    name_lines: float
    name_share: float
    low: float = 0.0
    high: float = 1.0

    @property
    def header(self) -> float:
        return 2.3 * self.line

    @property
    def row_height(self) -> float:
        return self.row_lines * self.line

    @cached_property
    def chart(self) -> QRectF:
        left = min(self.name_lines * self.line, self.name_share * self.width)
        return QRectF(left, 0, max(self.width - left - 7.6 * self.line, 1), self.height)

    @cached_property
    def _scale(self) -> tuple[float, float]:
        return self.chart.left(), self.chart.width() / (self.high - self.low)

    def x(self, unit: float) -> float:
        left, pixels_a_unit = self._scale
        x = left + (unit - self.low) * pixels_a_unit
        # A dashed line that runs far out of view is slow to draw.
        return min(max(x, -100.0), self.width + 100.0)


class ChartPainter:
    def __init__(
        self,
        painter: QPainter,
        frame: Frame,
        situation: Situation,
        scale: TimeScale,
        at_risk_below: float,
    ) -> None:
        self._painter, self._frame, self._situation = painter, frame, situation
        self._at_risk_below, self._formats = at_risk_below, formats_of(situation)
        self._scale, self._font = scale, painter.font()
        self._small = QFont(self._font)
        self._small.setPointSizeF(self._font.pointSizeF() * 0.88)
        self._small_metrics = QFontMetricsF(self._small)
        self._bold = QFont(self._font)
        self._bold.setBold(True)

    def background(self, first_heading: str, last_heading: str) -> None:
        scale = self._scale
        frame, painter, scheme = self._frame, self._painter, colours()
        chart, height = frame.chart, frame.height - frame.header
        painter.setClipRect(chart)
        for start, end in scale.closed(frame.low, frame.high).tolist():
            if (width := frame.x(end) - frame.x(start)) >= 1.5:
                strip = QRectF(frame.x(start), frame.header, width, height)
                painter.fillRect(strip, faded(scheme.muted, 0.11))
        self._day_labels(scale)
        painter.setClipping(False)
        heading = QRectF(10, frame.header - 1.3 * frame.line, frame.width - 20, frame.line)
        self._text(heading, first_heading, scheme.muted, self._small)
        self._text(heading, last_heading, scheme.muted, self._small, RIGHT)
        painter.fillRect(QRectF(0, frame.header - 1, frame.width, 1), QColor(scheme.line))

    def now_line(self, rows_end: float) -> None:
        """Its caption stands below the rows, where they leave room."""
        frame, x = self._frame, self._frame.x(0.0)
        if frame.chart.left() <= x <= frame.chart.right():
            self._painter.setClipping(False)
            self._painter.setPen(QPen(QColor(colours().accent), 1.5))
            self._painter.drawLine(QLineF(x, frame.header - 3, x, frame.height))
            self._painter.setBrush(QColor(colours().accent))
            self._painter.drawEllipse(QPointF(x, frame.header - 1), 2.5, 2.5)
            width = self._small_metrics.horizontalAdvance(tr("now")) + 3
            tag = QRectF(x + 4, frame.height - 1.2 * frame.line, width, frame.line)
            if rows_end <= tag.center().y():
                self._text(tag, tr("now"), colours().accent, self._small)

    def message(self, text: str) -> None:
        box = QRectF(0, 0, self._frame.width, self._frame.height)
        width, line = QFontMetricsF(self._font).horizontalAdvance(text) + 16, self._frame.line
        self._back(
            QRectF(box.center().x() - width / 2, box.center().y() - line, width, 2 * line), width
        )
        self._text(box, text, colours().muted, self._font, _CENTRE)

    def stop(self, stop: Stop, top: float, height: float) -> None:
        since, until = (self._frame.x(self._scale.of_moment(at)) for at in (stop.since, stop.until))
        box = QRectF(since, top, until - since, height)
        self._clip_to_rows(chart_only=True)
        self._painter.fillRect(box, faded(colours().card, 0.7))
        self._painter.fillRect(box, QBrush(faded(colours().risk, 0.5), Qt.BrushStyle.BDiagPattern))

    def _clip_to_rows(self, *, chart_only: bool = False) -> None:
        frame = self._frame
        rows = QRectF(0, frame.header, frame.width, frame.height)
        self._painter.setClipRect(rows.intersected(frame.chart) if chart_only else rows)

    def _at_risk(self, row: Forecast) -> bool:
        return row.on_time < self._at_risk_below

    def _colour(self, row: Forecast) -> str:
        return class_colour(self._situation.scenario, row.order.inquiry.class_name)

    def _work_bar(self, row: Forecast, bar: QRectF, caption: str, opacity: float = 0.85) -> None:
        painter, scheme, colour = self._painter, colours(), self._colour(row)
        ink = scheme.text
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(scheme.card))
        painter.drawRoundedRect(bar, 3, 3)
        if row.is_offer:
            painter.setPen(QPen(QColor(scheme.accent), 1.5, Qt.PenStyle.DashLine))
            painter.setBrush(faded(colour, 0.35))
        elif row.order.status == "held":
            painter.setPen(QPen(QColor(colour), 1.2))
            painter.setBrush(QBrush(QColor(colour), Qt.BrushStyle.BDiagPattern))
        else:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(faded(colour, opacity))
            # The classes' colours are light in both themes.
            ink = "black"
        painter.drawRoundedRect(bar, 3, 3)
        self._caption(bar, caption, ink, is_hatched=row.order.status == "held")

    def _caption(self, bar: QRectF, text: str, colour: str, *, is_hatched: bool = False) -> None:
        """Whole if it fits, cut short if it can still be told, and otherwise left out."""
        room, now = bar.intersected(self._frame.chart), self._frame.x(0.0)
        # The now line would strike it through, so it takes the longer side.
        if room.left() < now < room.center().x():
            room.setLeft(now)
        elif room.left() < now < room.right():
            room.setRight(now)
        room.adjust(3, 0, -1, 0)
        shortest = text if len(text) <= _FEWEST_LETTERS + 1 else text[:_FEWEST_LETTERS] + "…"
        if text and self._small_metrics.horizontalAdvance(shortest) + 1 <= room.width():
            if is_hatched:
                self._back(room, self._small_metrics.horizontalAdvance(text))
            self._text(room, text, colour, self._small)

    def _back(self, room: QRectF, width: float) -> None:
        box = QRectF(
            room.left() - 1, room.top() + 1, min(width + 2, room.width()), room.height() - 2
        )
        self._painter.fillRect(box, QColor(colours().card))

    def _day_labels(self, scale: TimeScale) -> None:
        frame, scheme, locale = self._frame, colours(), QLocale()
        days = scale.days(frame.low, frame.high)
        widest = max(frame.x(end) - frame.x(start) for _, start, end in days)
        metrics = self._small_metrics
        free_from, month = frame.chart.left(), 0
        for day, start, end in days:
            left, right = frame.x(start), frame.x(end)
            if widest > 10 and right - left > 0.5 * widest:
                line = QRectF(left, frame.header, 1, frame.height)
                self._painter.fillRect(line, faded(scheme.line, 0.5))
            left, right = max(left, frame.chart.left()), min(right, frame.chart.right())
            if right <= free_from or right - left <= 0.3 * min(widest, 6 * frame.line):
                continue
            # The month takes the weekday's place where it changes, or where days are too close.
            above = "MMM" if day.month != month or widest < frame.line / 2 else "ddd"
            texts = [locale.toString(qdate(day), pattern) for pattern in (above, "d")]
            width = max(map(metrics.horizontalAdvance, texts)) + 5
            box = QRectF((left + right - width) / 2, 0.12 * frame.line, width, frame.line)
            if box.left() >= free_from and box.right() <= frame.chart.right():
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

    def _text(
        self,
        box: QRectF,
        text: str,
        colour: str,
        font: QFont,
        align: Qt.AlignmentFlag = LEFT,
        elide: Qt.TextElideMode = Qt.TextElideMode.ElideRight,
    ) -> None:
        if not text:
            return
        self._painter.setFont(font)
        self._painter.setPen(QColor(colour))
        shown = self._painter.fontMetrics().elidedText(text, elide, int(box.width()))
        self._painter.drawText(box, int(align) | _NO_CLIPPING, shown)
