"""The second view of the book: a lane a machine, under its work centre's load."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from salesdesk.quoting.lanes import LOAD_DAYS, CentreLanes, Lane, Slot, machine_lanes
from salesdesk.quoting.risk import Forecast
from salesdesk.quoting.situation import Situation
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import days, percent
from salesdesk.ui.common.tables import RIGHT
from salesdesk.ui.common.theme import colours, faded
from salesdesk.ui.quoting.chart_painter import ChartPainter, Frame
from salesdesk.ui.quoting.order_wording import describe_stop, machine_name
from salesdesk.ui.quoting.time_chart import TimeChart
from salesdesk.ui.quoting.time_scale import TimeScale

# Fitted to a longer time than this, in working days, the steps would be too narrow to read.
_LONGEST_FIT = 20.0

Placed = tuple[Slot, float, float]


class MachineView(TimeChart):
    def __init__(self) -> None:
        super().__init__(tr("Work by machine"), row_lines=1.9, name_lines=7.5)
        self.centres: list[CentreLanes] = []
        self._lines: list[tuple[CentreLanes, Lane | None]] = []
        self._placed: dict[int, list[Placed]] = {}

    def show_rows(self, situation: Situation, rows: list[Forecast]) -> None:
        self.centres, self._placed = machine_lanes(situation, rows), {}
        self._lines = [(centre, lane) for centre in self.centres for lane in (None, *centre.lanes)]
        self._show(situation, rows, len(self._lines))

    def _time_scale(self, situation: Situation, reach: float) -> TimeScale:
        """Extra shifts get their width too."""
        reach = float(situation.timetable.open_days(np.array([reach + LOAD_DAYS]))[0])
        return TimeScale(situation.scenario.open_time, situation.now, reach)

    def _paint(
        self, painter: QPainter, frame: Frame, situation: Situation, scale: TimeScale
    ) -> None:
        drawing = LanePainter(painter, frame, situation, scale, self.at_risk_below)
        drawing.background(tr("Machine"), tr("Next {n} days", n=LOAD_DAYS))
        for index in self._in_view(frame):
            centre, lane = self._lines[index]
            box = QRectF(0, self._top(frame, index), frame.width, frame.row_height)
            if lane is None:
                drawing.centre(centre, box)
            else:
                drawing.lane(centre.name, lane, self._placed_on(index), box, self._selected)
        drawing.now_line(self._top(frame, len(self._lines)))

    def _row_at(self, spot: QPointF) -> Forecast | None:
        index, frame = self._index_at(spot.y()), self.frame()
        if index is None or not frame.chart.contains(spot):
            return None
        hits = (s for s, a, b in self._placed_on(index) if frame.x(a) <= spot.x() <= frame.x(b))
        return next((slot.row for slot in hits), None)

    def _tooltip_at(self, spot: QPointF) -> list[str]:
        index = self._index_at(spot.y())
        lane = None if index is None else self._lines[index][1]
        stops = (
            [describe_stop(s, self._shown[0]) for s in lane.stops] if lane and self._shown else []
        )
        return super()._tooltip_at(spot) or stops

    def _extent(self, rows: range) -> tuple[float, float]:
        ends = [lane.slots[-1].span.end for _, lane in self._lines if lane and lane.slots]
        assert self._shown
        last = min(max(ends, default=LOAD_DAYS), _LONGEST_FIT)
        return 0.0, float(self._shown[1].of_days(np.array([last]))[0])

    def _placed_on(self, index: int) -> list[Placed]:
        lane = self._lines[index][1]
        if index not in self._placed and lane and lane.slots and self._shown:
            stretches = np.array([(slot.span.start, slot.span.end) for slot in lane.slots])
            starts, ends = self._shown[1].of_days(stretches).T.tolist()
            self._placed[index] = list(zip(lane.slots, starts, ends, strict=True))
        return self._placed.get(index, [])


class LanePainter(ChartPainter):
    def centre(self, centre: CentreLanes, box: QRectF) -> None:
        frame, scheme = self._frame, colours()
        self._clip_to_rows()
        self._painter.fillRect(box, QColor(scheme.shade))
        name = box.adjusted(10, 0, frame.chart.left() - frame.width - 4, 0)
        self._text(name, centre.name, scheme.text, self._bold)
        wording = (
            tr("{days} of work for each machine") if len(centre.lanes) > 1 else tr("{days} of work")
        )
        wording = wording if centre.lanes else tr("{days} of work for each of its people")
        work = wording.format(days=days(centre.days_of_work))
        middle = QRectF(frame.chart.left(), box.top(), frame.chart.width(), box.height())
        self._text(middle.adjusted(frame.line + 8, 0, 0, 0), work, scheme.muted, self._small)
        load = tr("{share} booked", share=percent(centre.load))
        self._text(self._last_column(box), load, scheme.text, self._bold, RIGHT)

    def lane(
        self, centre: str, lane: Lane, placed: list[Placed], box: QRectF, selected: str | None
    ) -> None:
        frame, scheme, now = self._frame, colours(), self._situation.now
        self._clip_to_rows()
        self._painter.fillRect(
            QRectF(0, box.bottom() - 1, frame.width, 1), faded(scheme.line, 0.45)
        )
        name = machine_name(self._situation.scenario, centre, lane.machine)
        room = box.adjusted(18, 0, frame.chart.left() - frame.width - 4, 0)
        self._text(room, name, scheme.text, self._font, elide=Qt.TextElideMode.ElideMiddle)
        if lane.stops:
            down = any(stop.since <= now for stop in lane.stops)
            note, ink = (tr("stopped"), scheme.risk) if down else (tr("stop ahead"), scheme.muted)
            self._text(self._last_column(box), note, ink, self._small, RIGHT)
        self._clip_to_rows(chart_only=True)
        for stop in lane.stops:
            self.stop(stop, box.top(), box.height() - 1)
        for slot, start, end in placed:
            if end >= frame.low and start <= frame.high:
                self._slot(slot.row, frame.x(start), frame.x(end), box.center().y(), selected)
        closed = self._scale.of_days(np.reshape(lane.closed, (-1, 2)))
        for start, end in closed[(closed[:, 1] > frame.low) & (closed[:, 0] < frame.high)].tolist():
            strip = QRectF(frame.x(start), box.top(), frame.x(end) - frame.x(start), box.height())
            self._painter.fillRect(strip, faded(scheme.muted, 0.22))

    def _slot(
        self, row: Forecast, left: float, right: float, y: float, selected: str | None
    ) -> None:
        half, scheme = 0.62 * self._frame.line, colours()
        bar = QRectF(left, y - half, max(right - left - 1, 1.5), 2 * half)
        caption = tr("New") if row.is_offer else row.order.reference
        self._work_bar(row, bar, "! " + caption if self._at_risk(row) else caption)
        chosen = row.order.reference == selected and not row.is_offer
        if chosen or self._at_risk(row):
            self._painter.setPen(QPen(QColor(scheme.text if chosen else scheme.risk), 1.8))
            self._painter.setBrush(Qt.BrushStyle.NoBrush)
            self._painter.drawRoundedRect(bar, 3, 3)

    def _last_column(self, box: QRectF) -> QRectF:
        return box.adjusted(self._frame.chart.right(), 0, -10, 0)
