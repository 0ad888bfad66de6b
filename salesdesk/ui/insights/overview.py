"""What happened: wins, deliveries, forecasts, surcharges and overrides."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from salesdesk.fitting.insights import Insights
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.formats import Formats, number, percent, qdate, working_days
from salesdesk.ui.common.plots import Legend, Plot, pen
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.theme import class_colour, colours
from salesdesk.ui.common.widgets import ShortLabel, card, column, label, row
from salesdesk.ui.insights.marks import add_shares, share_plot

_MOST_IN_LEGEND = 7


class Tile:
    def __init__(self, caption: str) -> None:
        self.figure, self.detail = ShortLabel("", "title"), ShortLabel("", "small")
        self.frame = card(
            ShortLabel(caption, "muted"), self.figure, self.detail, spacing=1, margin=10
        )

    def show(self, figure: str | None, detail: str = "") -> None:
        self.figure.setText(figure or "—")
        self.detail.setText(detail)


class Panel:
    """A card whose content gives way to a hint while there is nothing to show."""

    def __init__(self, title: str, hint: str, *content: QWidget) -> None:
        self._content, self.hint = content, label(hint, "muted", wrap=True)
        self.hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        *above, main = content
        self.frame: QFrame = card(
            ShortLabel(title, "strong"), *above, (main, 1), (self.hint, 1), spacing=4, margin=10
        )
        # A plot asks for a large size, which would squeeze the row that it is not in.
        main.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def fill(self, filled: bool) -> None:
        self.hint.setVisible(not filled)
        for widget in self._content:
            widget.setVisible(filled)


class Overview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.inquiries, self.won = Tile(tr("Inquiries")), Tile(tr("Quotes won"))
        self.on_time, self.earned = Tile(tr("Delivered on time")), Tile(tr("Rush fees earned"))
        self.given_up = Tile(tr("Cost of overriding the advice"))
        self._legend, self._delivery_legend = Legend(), Legend()
        self._wins = share_plot(tr("Win rate"), tr("Lead time quoted, working days"), tr("Won"))
        self._deliveries = Plot(tr("Deliveries"), tr("Promised, working days"), tr("Delivered"))
        self._forecasts = share_plot(tr("Forecasts"), tr("Predicted on time"), tr("Was on time"))
        self._forecasts.x_axis.describe = percent
        self._surcharges = Plot(tr("Rush fees by month"))
        self.overrides = Table(
            tr("Overrides by rep"), [tr("Rep"), tr("Overrides"), tr("Cost")], figures=(1, 2)
        )
        self.panels = wins, deliveries, forecasts, surcharges, overrides = (
            Panel(
                tr("Win rate against quoted lead time"),
                tr("Record quotes as booked or lost, or import past quotes."),
                self._legend,
                self._wins,
            ),
            Panel(
                tr("Promised against delivered"),
                tr("Finish orders on the desk, or import quotes with their delivery dates."),
                self._delivery_legend,
                self._deliveries,
            ),
            Panel(
                tr("Predicted against actual on-time share"),
                tr("Fills in as orders that were quoted here are finished."),
                self._forecasts,
            ),
            Panel(
                tr("Rush fees by month"),
                tr("No customer has paid for an earlier date yet."),
                self._surcharges,
            ),
            Panel(
                tr("Expected gain given up by overrides"),
                tr("Fills in as inquiries are answered on the desk."),
                self.overrides,
            ),
        )
        tiles = (self.inquiries, self.won, self.on_time, self.earned, self.given_up)
        layout = column(
            row(*((tile.frame, 1) for tile in tiles)),
            (row((wins.frame, 3), (deliveries.frame, 2)), 6),
            (row(*((panel.frame, 1) for panel in (forecasts, surcharges, overrides))), 5),
        )
        layout.setContentsMargins(0, 8, 0, 0)
        self.setLayout(layout)

    def show_insights(self, found: Insights, scenario: Scenario, formats: Formats) -> None:
        self._show_tiles(found, formats)
        filled = (
            any(len(shares.at) for shares in found.win_rates.values()),
            len(found.deliveries.promised),
            found.forecasts,
            found.surcharges_by_month,
            found.overrides_by_rep,
        )
        for panel, content in zip(self.panels, filled, strict=True):
            panel.fill(bool(content))
        self._wins.draw(lambda: self._draw_wins(found, scenario))
        self._deliveries.draw(lambda: self._draw_deliveries(found))
        self._forecasts.draw(lambda: self._draw_forecasts(found))
        self._surcharges.draw(lambda: self._draw_surcharges(found, formats))
        self.overrides.set_rows(
            [
                each.rep or tr("Unnamed"),
                _out_of(each.overridden, each.advised),
                formats.money(each.cost),
            ]
            for each in found.overrides_by_rep[:200]
        )

    def _show_tiles(self, found: Insights, formats: Formats) -> None:
        self.inquiries.show(
            number(found.inquiries),
            tr("{count} declined by the shop", count=number(found.declined)),
        )
        won, done, overrides = found.win_rate, found.deliveries, found.overrides
        counted = tr("of those answered")
        if expired := found.expired:
            counted = trn("{n} expired counts as lost", "{n} expired count as lost", expired)
        self.won.show(None if won is None else percent(won), counted)
        detail = tr("of {count} delivered", count=number(done.count))
        if found.forecasts and found.forecasts.count == done.count:
            detail = tr("{share} was predicted", share=percent(found.forecasts.predicted))
        self.on_time.show(None if done.on_time is None else percent(done.on_time), detail)
        self.earned.show(
            formats.money(found.surcharges),
            tr("Orders with one: {count}", count=number(found.surcharged)),
        )
        self.given_up.show(
            formats.money(overrides.cost) if overrides.advised else None,
            tr("Overridden: {count}", count=_out_of(overrides.overridden, overrides.advised)),
        )

    def _draw_wins(self, found: Insights, scenario: Scenario) -> None:
        shown = {name: shares for name, shares in found.win_rates.items() if len(shares.at)}
        for name, shares in shown.items():
            colour = class_colour(scenario, name)
            self._wins.add_line(shares.at, shares.share, pen(colour))
            add_shares(self._wins, shares, colour)
        reach = max((shares.at[-1] for shares in shown.values()), default=1.0)
        self._wins.setXRange(0, 1.05 * reach or 1.0, padding=0.01)
        entries = [("●", class_colour(scenario, name), name[:24]) for name in shown]
        self._legend.set_entries(
            [*entries[:_MOST_IN_LEGEND], ("│", colours().muted, tr("95% range"))]
        )

    def _draw_deliveries(self, found: Insights) -> None:
        done, scheme, plot = found.deliveries, colours(), self._deliveries
        late = done.delivered > done.promised
        reach = float(done.promised.max(initial=1.0))
        plot.add_line([0, reach], [0, reach], pen(scheme.muted, 1, dashed=True))
        plot.add_dots(done.promised[~late], done.delivered[~late], scheme.accent, 4)
        plot.add_dots(done.promised[late], done.delivered[late], scheme.risk, 5, hollow=True)
        caption = tr("late")
        if done.days_late:
            caption = tr("late, by {days} on average", days=working_days(done.days_late))
        self._delivery_legend.set_entries(
            [("●", scheme.accent, tr("on time")), ("○", scheme.risk, caption)]
        )

    def _draw_forecasts(self, found: Insights) -> None:
        if found.forecasts:
            groups, plot = found.forecasts.groups, self._forecasts
            least = max(min(groups.at.min(), groups.low.min(), 0.8) - 0.02, 0.0)
            plot.add_line([least, 1], [least, 1], pen(colours().muted, 1, dashed=True))
            add_shares(plot, groups, colours().accent)
            plot.setRange(xRange=(least, 1), yRange=(least, 1), padding=0.08)

    def _draw_surcharges(self, found: Insights, formats: Formats) -> None:
        months, plot = list(found.surcharges_by_month), self._surcharges
        if not months:
            return
        amounts = list(found.surcharges_by_month.values())
        bars = {"x": np.arange(len(months)), "height": amounts, "width": 0.7}
        plot.addItem(pg.BarGraphItem(**bars, brush=colours().accent, pen=pg.mkPen(None)))
        ticks = [(at, QLocale().toString(qdate(day), "MMM yyyy")) for at, day in enumerate(months)]
        step = (len(months) + 2) // 3
        plot.x_axis.setTicks([ticks[step // 2 :: step]])
        plot.y_axis.describe = formats.money
        plot.setRange(xRange=(-1, len(months)), yRange=(0, 1.08 * max(amounts)), padding=0)


def _out_of(count: int, total: int) -> str:
    return tr("{count} of {total}", count=number(count), total=number(total))
