"""The orders that an offer or a change delays."""

from salesdesk.quoting.advice import Delay
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.formats import Formats
from salesdesk.ui.common.tables import Table
from salesdesk.ui.quoting.wording import chance_change, is_noticeable, order_name

_MOST_ROWS = 40


class DelayTable(Table):
    def __init__(self) -> None:
        super().__init__(
            tr("Orders delayed"), [tr("Orders delayed"), tr("On time"), tr("Cost")], (1, 2)
        )
        self.setMinimumHeight(90)

    def show_delays(self, delays: list[Delay], formats: Formats) -> None:
        noticeable = (delay for delay in delays if is_noticeable(delay, formats))
        dearest = sorted(noticeable, key=lambda delay: -delay.cost)[:_MOST_ROWS]
        rows = [
            (
                order_name(delay.order),
                chance_change(delay.on_time_before, delay.on_time_after),
                formats.money(delay.cost),
            )
            for delay in dearest
        ]
        rest = sum(delay.cost for delay in delays) - sum(delay.cost for delay in dearest)
        if rows and round(rest, formats.decimals) > 0:
            others = trn("{n} other", "{n} others", len(delays) - len(dearest))
            rows.append((others, "", formats.money(rest)))
        self.set_rows(rows)
        self.setVisible(bool(rows))
