"""An acceptance curve in any of the five shapes, drawn as it is typed."""

from contextlib import suppress
from typing import Any

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from salesdesk.model.acceptance import (
    Curve,
    ExponentialCurve,
    LinearCurve,
    LogisticCurve,
    PointsCurve,
    QuadraticCurve,
    lead_time_at,
    lead_time_grid,
    reshaped,
)
from salesdesk.model.checks import MOST_DAYS
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import CAPTIONS
from salesdesk.ui.common.edit_table import EditTable
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.formats import percent
from salesdesk.ui.common.plots import Plot, pen
from salesdesk.ui.common.theme import colours, faded, series_colour
from salesdesk.ui.common.widgets import column, form, row


class CurveEditor(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.shape: Choice[type[Curve]] = Choice(
            [
                (LinearCurve, tr("Straight fall")),
                (QuadraticCurve, tr("Slow, then fast")),
                (ExponentialCurve, tr("Fast, then slow")),
                (LogisticCurve, tr("S-curve")),
                (PointsCurve, tr("My own points")),
            ]
        )
        keys = ("sure_until", "gone_at", "midpoint", "scale", "ceiling")
        self.fields = {key: NumberField(0, MOST_DAYS, suffix=tr("days")) for key in keys}
        self.fields["ceiling"] = NumberField(0, 1, step=0.05)
        self.points = EditTable(tr("Points of the curve"), [tr("Days"), tr("% who order")])
        self.plot = Plot(tr("Acceptance curve"), tr("Lead time, working days"))
        self.plot.y_axis.describe = percent
        self._form = form((tr("Shape"), self.shape), *((CAPTIONS[k], self.fields[k]) for k in keys))
        self.setLayout(
            row((column(self._form, (self.points, 1), None), 4), (self.plot, 5), spacing=12)
        )
        self._valid: Curve = LinearCurve(0, 1)
        self._others: list[Curve] = []
        self._colour = 0
        self.shape.activated.connect(self._reshape)
        for signal in (self.points.edited, *(f.valueChanged for f in self.fields.values())):
            signal.connect(self._changed)

    def show_curve(self, curve: Curve, colour: int, others: list[Curve]) -> None:
        self._valid, self._colour, self._others = curve, colour, others
        self.shape.show_value(type(curve))
        for key, field in self.fields.items():
            self._form.setRowVisible(field, key in curve.__struct_fields__)
            field.show_value(getattr(curve, key, 0.0))
        self.points.setVisible(isinstance(curve, PointsCurve))
        if isinstance(curve, PointsCurve):
            self.points.show_rows((days, 100 * share) for days, share in curve.points)
        self.plot.draw(self._draw)

    def curve(self) -> Curve:
        shape = self.shape.value
        if shape is PointsCurve:
            points = sorted((days, round(share / 100, 12)) for days, share in self.points.numbers())
            return PointsCurve(tuple(points))
        values: dict[str, Any] = {key: self.fields[key].exact() for key in shape.__struct_fields__}
        return shape(**values)

    def _reshape(self) -> None:
        self.show_curve(reshaped(self._valid, self.shape.value), self._colour, self._others)
        self.edited.emit()

    def _changed(self) -> None:
        # The page says what is wrong. Until it is mended the last good curve stays drawn.
        with suppress(InputError):
            self._valid = self.curve()
            self.plot.draw(self._draw)
        self.edited.emit()

    def _draw(self) -> None:
        reach = 1.15 * max(lead_time_at(each, 0.02) for each in [self._valid, *self._others]) or 1.0
        lines = [(each, pen(faded(colours().muted, 0.35), 1.2)) for each in self._others[:12]]
        for curve, line in [*lines, (self._valid, pen(series_colour(self._colour), 2.5))]:
            x = np.append(
                lead_time_grid(curve, 80), [curve.horizon + 1e-9, max(reach, curve.horizon)]
            )
            self.plot.add_line(x, curve.probability(x), line)
        self.plot.setRange(xRange=(0, reach), yRange=(0, 1), padding=0.04)
