"""Is it paying? Margin, rush fees and late costs, beside the time before the desk."""

from functools import partial

from PySide6.QtWidgets import QWidget

from salesdesk.fitting.insights import Insights
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.formats import Formats
from salesdesk.ui.common.plots import Legend, pen
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.theme import class_colour, colours, scaled_font
from salesdesk.ui.common.widgets import column, label, row
from salesdesk.ui.insights import wording
from salesdesk.ui.insights.marks import add_shares, share_plot
from salesdesk.ui.insights.panels import Panel, Tiles

_MOST_IN_LEGEND = 7


class PayingView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._comparison: list[list[str]] = []
        self._groups: list[list[list[str]]] = []
        self.headline, self.basis = label("", "heading", wrap=True), label("", "small", wrap=True)
        self.tiles, self._legend = Tiles(), Legend()
        self.table = Table(tr("Earnings"), wording.earnings_headings(), range(1, 9))
        self.grouping = Choice(list(enumerate(wording.groupings())))
        self.grouping.setAccessibleName(tr("Grouping"))
        self.grouping.activated.connect(self._show_rows)
        self._wins = share_plot(tr("Win rate"), tr("Lead time quoted, working days"), "")
        self.panels = earnings, wins = (
            Panel(
                row(self.grouping, None),
                tr("Choose a longer period, answer inquiries on the desk, or import past quotes."),
                self.table,
            ),
            Panel(
                tr("Win rate against lead time"),
                tr("Record quotes as booked or lost, or import past quotes."),
                self._legend,
                self._wins,
            ),
        )
        panels = row((earnings.frame, 3), (wins.frame, 1))
        self.setLayout(column(self.headline, self.tiles, (panels, 1), self.basis))

    def show_insights(self, found: Insights, formats: Formats) -> None:
        earnings = found.earnings
        self.headline.setText(wording.paying_headline(earnings, formats))
        self.tiles.show_figures(wording.paying_figures(earnings.total, formats))
        self.basis.setText(wording.paying_basis(earnings.total))
        self._comparison = wording.comparison_rows(earnings, formats)
        self._groups = wording.grouped_rows(earnings, formats)
        self._show_rows()
        self.panels[0].fill(earnings.by_class)
        self.panels[1].fill(any(len(shares.at) for shares in found.win_rates.values()))
        self._wins.draw(partial(self._draw_wins, found))

    def _show_rows(self) -> None:
        self.table.set_rows(self._comparison + self._groups[self.grouping.value])
        for index in range(len(self._comparison)):
            for place in range(self.table.columnCount()):
                if cell := self.table.item(index, place):
                    cell.setFont(scaled_font(1.0, bold=True))

    def _draw_wins(self, found: Insights) -> None:
        shown = {name: shares for name, shares in found.win_rates.items() if len(shares.at)}
        for name, shares in shown.items():
            colour = class_colour(found.scenario, name)
            self._wins.add_line(shares.at, shares.share, pen(colour))
            add_shares(self._wins, shares, colour)
        reach = max((shares.at[-1] for shares in shown.values()), default=1.0)
        self._wins.setXRange(0, 1.05 * reach or 1.0, padding=0.01)
        entries = [("●", class_colour(found.scenario, name), name[:24]) for name in shown]
        self._legend.set_entries(
            [*entries[:_MOST_IN_LEGEND], ("│", colours().muted, tr("95% range"))]
        )
