"""Each class's acceptance curve: as it is now, as fitted, and the data under both."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QWidget

from salesdesk.fitting.proposal import ClassFit, Proposal
from salesdesk.model.acceptance import lead_time_at
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.plots import Legend, Plot, pen
from salesdesk.ui.common.theme import class_colour, colours, faded
from salesdesk.ui.common.widgets import ShortLabel, column, holder, row
from salesdesk.ui.insights.marks import add_shares, share_plot

_AT_ONCE = 3


class CurvePlots(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._proposal: Proposal | None = None
        self._legend, self.group = Legend(), Choice[int]()
        self._legend.setWordWrap(False)
        self.group.setAccessibleName(tr("Classes shown"))
        self.group.activated.connect(self._show_group)
        self.group.hide()
        self.names = [ShortLabel() for _ in range(_AT_ONCE)]
        self._plots = [
            share_plot(tr("Acceptance curve"), tr("Lead time quoted, working days"), "")
            for _ in self.names
        ]
        self._cells = [
            holder(column(name, (plot, 1), spacing=0))
            for name, plot in zip(self.names, self._plots, strict=True)
        ]
        top = row(
            ShortLabel(tr("Share of customers who order"), "strong"), None, self._legend, self.group
        )
        self.setLayout(column(top, (row(*((cell, 1) for cell in self._cells)), 1), spacing=4))

    def show_proposal(self, proposal: Proposal) -> None:
        self._proposal, count = proposal, len(proposal.classes)
        self.group.set_options(
            [
                (
                    first,
                    tr(
                        "Classes {first}–{last}", first=first + 1, last=min(first + _AT_ONCE, count)
                    ),
                )
                for first in range(0, count, _AT_ONCE)
            ]
        )
        self.group.setVisible(count > _AT_ONCE)
        self._show_group()

    def _show_group(self) -> None:
        fits: Sequence[ClassFit] = (
            self._proposal.classes[self.group.value :] if self._proposal else ()
        )
        for index, cell in enumerate(self._cells):
            cell.setVisible(index < len(fits))
        for fit, name, plot in zip(fits, self.names, self._plots, strict=False):
            name.setText(fit.present.name)
            plot.draw(partial(self._draw, plot, fit))

    def _draw(self, plot: Plot, fit: ClassFit) -> None:
        assert self._proposal
        found, muted = fit.acceptance, colours().muted
        colour = class_colour(self._proposal.present, fit.present.name)
        days = np.linspace(0, 1.1 * lead_time_at(fit.present.acceptance, 0.02) or 1.0, 121)
        if band := found.band:
            days = band.lead_times
            edges = (pg.PlotCurveItem(days, edge) for edge in (band.low, band.high))
            plot.addItem(pg.FillBetweenItem(*edges, brush=faded(colour, 0.25)))
        plot.add_line(days, fit.present.chance_of_order(days), pen(muted, 1.5, dashed=True))
        if not found.caution:
            plot.add_line(days, found.win_rate * found.curve.probability(days), pen(colour))
        add_shares(plot, found.observed, colour)
        plot.setXRange(0, max(days[-1], found.observed.at.max(initial=0.0)), padding=0.02)
        self._legend.set_entries(
            [
                ("- -", muted, tr("present")),
                ("━", muted, tr("proposed")),
                ("▒", muted, tr("95% band")),
                ("●", muted, tr("won, of past quotes")),
            ]
        )
