"""The orders that an offer or a change delays."""

from salesdesk.quoting.advice import Delay
from salesdesk.support.i18n import tr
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
        dearest = sorted(noticeable, key=lambda delay: -delay.cost)
        rows = [
            (
                order_name(delay.order),
                chance_change(delay.on_time_before, delay.on_time_after),
                formats.money(delay.cost),
            )
            for delay in dearest[:_MOST_ROWS]
        ]
        if rest := dearest[_MOST_ROWS:]:
            cost = formats.money(sum(delay.cost for delay in rest))
            rows.append((tr("{n} more", n=len(rest)), "", cost))
        self.set_rows(rows or [(tr("None that would notice"), "", "")])
