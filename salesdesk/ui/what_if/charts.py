"""The page's two kinds of plot. Both show money with its confidence interval."""

from collections.abc import Callable, Sequence

import numpy as np
import pyqtgraph as pg

from salesdesk.simulation.runs import Estimate
from salesdesk.ui.common.plots import Plot, pen
from salesdesk.ui.common.theme import colours, faded


class _Chart(Plot):
    """Blank until there is an answer to show."""

    def __init__(self, name: str, x_title: str = "") -> None:
        super().__init__(name, x_title)
        self.getPlotItem().hide()

    def show_drawing(self, drawing: Callable[[], None]) -> None:
        self.getPlotItem().show()
        self.draw(drawing)


class Bars(_Chart):
    """One bar a line, from the top. A loss larger than the best gain is cut short."""

    def show_bars(
        self, bars: Sequence[tuple[str, Estimate, bool]], money: Callable[[float], str]
    ) -> None:
        """Each is a caption, an amount, and whether it is the one to look at."""
        self.x_axis.describe = money
        self.x_axis.setTickDensity(0.8)
        self.y_axis.setTicks([[(-place, bar[0]) for place, bar in enumerate(bars)]])
        self.y_axis.setStyle(tickLength=0, hideOverlappingLabels=False)
        captions = (self.fontMetrics().horizontalAdvance(caption) for caption, _, _ in bars)
        self.y_axis.setWidth(max(captions) + 8)
        self.setMinimumHeight(round((1.15 * len(bars) + 2.5) * self.fontMetrics().height()))
        places = -np.arange(len(bars))
        means, half_widths = np.array([(each.mean, each.half_width) for _, each, _ in bars]).T
        high, low = max((means + half_widths).max(), 0.0), min((means - half_widths).min(), 0.0)
        if means.max() > 0:
            low = max(low, -high)

        def drawing() -> None:
            scheme = colours()
            fills = [scheme.accent if marked else faded(scheme.muted, 0.45) for *_, marked in bars]
            self.addItem(
                pg.BarGraphItem(
                    x0=0, width=means, y=places, height=0.62, brushes=fills, pen=(0, 0, 0, 0)
                )
            )
            self.addItem(
                pg.ErrorBarItem(x=means, y=places, width=2 * half_widths, pen=pen(scheme.text, 2))
            )
            self.x_axis.setStyle(showValues=high > low)
            self.setXRange(low, high if high > low else 1.0, padding=0.02)
            self.setYRange(0.5 - len(bars), 0.5, padding=0.0)

        self.show_drawing(drawing)


class Curve(_Chart):
    def show_curve(
        self, x: Sequence[float], amounts: Sequence[Estimate], money: Callable[[float], str]
    ) -> None:
        self.y_axis.describe = money
        means, half_widths = np.array([(each.mean, each.half_width) for each in amounts]).T

        def drawing() -> None:
            accent = colours().accent
            self.addItem(
                pg.ErrorBarItem(x=np.array(x), y=means, height=2 * half_widths, pen=pen(accent, 1))
            )
            self.add_line(x, means, pen(accent))
            self.add_dots(x, means, accent, 7)

        self.show_drawing(drawing)
