"""Marks that the page's plots share."""

import numpy as np

from salesdesk.fitting.shares import Shares
from salesdesk.ui.common.formats import percent
from salesdesk.ui.common.plots import Plot, pen
from salesdesk.ui.common.theme import faded


def share_plot(name: str, x_title: str, y_title: str) -> Plot:
    plot = Plot(name, x_title, y_title)
    plot.y_axis.describe = percent
    plot.setYRange(0, 1, padding=0.04)
    return plot


def add_shares(plot: Plot, shares: Shares, colour: str) -> None:
    """A dot for each group, on a whisker for its interval."""
    gaps = np.full(len(shares.at), np.nan)
    whiskers = np.column_stack([shares.low, shares.high, gaps]).ravel()
    plot.add_line(shares.at.repeat(3), whiskers, pen(faded(colour, 0.55), 1))
    plot.add_dots(shares.at, shares.share, colour, 7)
