"""Can I trust its dates? Promises kept, and the chances shown against the share met."""

from functools import partial

from PySide6.QtWidgets import QWidget

from salesdesk.fitting.backtest import Backtest, backtest
from salesdesk.fitting.insights import Insights
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import percent, working_days
from salesdesk.ui.common.plots import Legend, Plot, pen
from salesdesk.ui.common.theme import colours
from salesdesk.ui.common.widgets import column, label, row
from salesdesk.ui.insights import wording
from salesdesk.ui.insights.marks import add_shares, share_plot
from salesdesk.ui.insights.panels import Panel, Tiles
from salesdesk.ui.insights.work_in_view import WorkInView


class TrustView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._found: Insights | None = None
        self.tiles, self.verdict = Tiles(), label(wrap=True)
        self.headline = label("", "heading", wrap=True)
        self.backtest = WorkInView[Backtest](tr("Back-testing…"), tr("Run the back-test"))
        self.legend, self._delivery_legend = Legend(), Legend()
        self._chances = share_plot(tr("Shown against met"), tr("Chance shown"), tr("Share met"))
        self._chances.x_axis.describe = percent
        self._chances.setXRange(0, 1, padding=0.04)
        self._deliveries = Plot(
            tr("Deliveries"), tr("First promised, working days"), tr("Delivered")
        )
        self.panels = chances, deliveries = (
            Panel(
                tr("Shown against met: below the diagonal is too hopeful"),
                tr("Finish orders that were quoted here, or import a production log."),
                self.legend,
                self._chances,
                foot=(self.verdict, self.backtest),
            ),
            Panel(
                tr("Promised against delivered"),
                tr("Finish orders on the desk, or import quotes with their delivery dates."),
                self._delivery_legend,
                self._deliveries,
            ),
        )
        self.setLayout(
            column(self.headline, self.tiles, (row((chances.frame, 3), (deliveries.frame, 2)), 1))
        )
        self.backtest.changed.connect(self._show_chances)

    def show_insights(self, found: Insights) -> None:
        self._found = found
        self.headline.setText(wording.trust_headline(found))
        self.tiles.show_figures(wording.promise_figures(found))
        self.panels[1].fill(len(found.promised))
        self._deliveries.draw(partial(self._draw_deliveries, found))
        self.backtest.set_work(partial(backtest, found.scenario, found.history, *found.period))

    def _show_chances(self) -> None:
        assert self._found
        found, test = self._found, self.backtest.result
        self.verdict.setText(wording.backtest_text(test) if test else "")
        self.panels[0].fill(test is None or wording.chance_series(found, test, colours()))
        self._chances.draw(partial(self._draw_chances, found, test))

    def _draw_chances(self, found: Insights, test: Backtest | None) -> None:
        series = wording.chance_series(found, test, colours())
        self._chances.add_line([0, 1], [0, 1], pen(colours().muted, 1))
        for shares, colour, sign, _ in series:
            if sign != "●":
                self._chances.add_line(shares.at, shares.share, pen(colour, dashed=sign != "━"))
            add_shares(self._chances, shares, colour)
        entries = [(each.sign, each.colour, each.caption) for each in series]
        self.legend.set_entries([*entries, ("│", colours().muted, tr("95% range"))])

    def _draw_deliveries(self, found: Insights) -> None:
        scheme, plot, late = colours(), self._deliveries, found.delivered > found.promised
        reach = float(found.promised.max(initial=1.0))
        plot.add_line([0, reach], [0, reach], pen(scheme.muted, 1, dashed=True))
        plot.add_dots(found.promised[~late], found.delivered[~late], scheme.accent, 4)
        plot.add_dots(found.promised[late], found.delivered[late], scheme.risk, 5, hollow=True)
        caption = tr("late")
        if found.days_late:
            caption = tr("late, by {days} on average", days=working_days(found.days_late))
        self._delivery_legend.set_entries(
            [("●", scheme.accent, tr("on time")), ("○", scheme.risk, caption)]
        )
