"""A line chart over working days, drawn on a `Canvas`."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QRectF

from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.drawing.canvas import CENTRE, RIGHT, Canvas


class Chart:
    """Making one draws its legend and axes. They span zero to `days`, and zero and all `values`."""

    def __init__(
        self,
        canvas: Canvas,
        box: QRectF,
        days: float,
        values: ArrayLike,
        describe: Callable[[float], str],
        size: float,
        legend: Sequence[tuple[str, str]] = (),
        axis: str = "",
    ) -> None:
        """`size` is that of the text. The legend's entries are (colour, caption)."""
        self._canvas, self._size, self._days = canvas, size, days or 1.0
        self._low, high = float(np.min(values, initial=0.0)), float(np.max(values, initial=0.0))
        self._span = (high - self._low) or 1.0
        levels = {y: describe(y) for y in _ticks(self._low, self._low + self._span, 6)}
        margin = max(canvas.width_of(text, size) for text in levels.values()) + 0.6 * size
        self.area = box.adjusted(margin, (2.6 if legend else 0.8) * size, -size, -3.1 * size)
        self._legend(QRectF(self.area.left(), box.top(), self.area.width(), 1.4 * size), legend)
        scheme, area = canvas.scheme, self.area
        for value, text in levels.items():
            y = self.y(value)
            ink = scheme.line if value else scheme.muted
            canvas.line([area.left(), area.right()], [y, y], ink, size / 18)
            place = QRectF(box.left(), y - 0.6 * size, margin - 0.5 * size, 1.5 * size)
            canvas.text(place, text, size, scheme.muted, align=RIGHT)
        for day in _ticks(0.0, self._days, 7):
            place = QRectF(self.x(day) - 3 * size, area.bottom() + 0.4 * size, 6 * size, 1.5 * size)
            canvas.text(place, trimmed(day, 3), size, scheme.muted, align=CENTRE)
        title = QRectF(area.left(), area.bottom() + 1.8 * size, area.width(), 1.5 * size)
        canvas.text(title, axis or tr("Working days"), size, scheme.muted, align=CENTRE)

    def x(self, day: float) -> float:
        return self.area.left() + self.area.width() * day / self._days

    def y(self, value: float) -> float:
        return self.area.bottom() - self.area.height() * (value - self._low) / self._span

    def line(self, days: ArrayLike, values: ArrayLike, colour: str, width: float) -> None:
        xs, ys = map(self.x, np.ravel(days).tolist()), map(self.y, np.ravel(values).tolist())
        self._canvas.line(xs, ys, colour, width)

    def _legend(self, box: QRectF, entries: Sequence[tuple[str, str]]) -> None:
        canvas, size, x = self._canvas, self._size, box.left()
        wanted = [canvas.width_of(caption, size) for _, caption in entries]
        room = box.width() - 2.6 * size * len(entries)
        for (colour, caption), width in zip(entries, wanted, strict=True):
            width = width if sum(wanted) <= room else min(width, room / len(entries))
            canvas.box(QRectF(x, box.top() + 0.45 * size, 1.1 * size, 0.35 * size), colour, 1)
            canvas.text(QRectF(x + 1.5 * size, box.top(), width, box.height()), caption, size)
            x += width + 2.6 * size


def _ticks(low: float, high: float, most: int) -> list[float]:
    rough = (high - low) / most
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * each for each in (1, 2, 5, 10) if power * each >= rough * (1 - 1e-9))
    return [step * n for n in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]
