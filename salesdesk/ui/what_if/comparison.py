"""The shop as it is and the variant, side by side."""

from collections.abc import Callable

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.questions import Answer, side_by_side
from salesdesk.simulation.variants import Variant
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import number, percent
from salesdesk.ui.what_if.charts import Bars
from salesdesk.ui.what_if.view import NOTHING, Cell, View, Work, figure, share, signed, words


class ComparisonView(View[Answer]):
    title = tr("Compare")

    def __init__(self, shop: Scenario) -> None:
        super().__init__(shop)
        self.bars = Bars(tr("Profit a year, as now and in the variant"))
        self.bars.setFixedHeight(110)
        self.table.horizontalHeader().setMinimumSectionSize(150)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.lay_out(self.bars, (self.table, 1))

    def work(self, shop: Scenario, variant: Variant) -> Work[Answer]:
        return lambda progress: side_by_side(shop, variant, progress)

    def present(self, answer: Answer) -> None:
        now, then = answer.reference, answer.rows[0]
        before, after = now.outcome, then.outcome
        self.headline.setText(self._verdict(answer))
        bars = [(tr("As now"), now.profit, False), (tr("Variant"), then.profit, True)]
        self.bars.show_bars(bars, self.money)
        profits = map(self.money_cell, (now.profit.mean, then.profit.mean))
        rows = [
            [words(tr("Profit a year")), *profits, self.change_cell(then.change.mean)],
            [
                words(tr("Give or take")),
                *map(self.margin_cell, (now.profit, then.profit, then.change)),
            ],
            _shares(tr("Utilisation"), before.utilization, after.utilization),
            _shares(tr("Orders on time"), before.on_time, after.on_time),
            _shares(
                tr("Orders on time, as expected at booking"),
                before.promised_on_time or 0.0,
                after.promised_on_time or 0.0,
            ),
            _days(tr("Days late, averaged over all orders"), before.tardiness, after.tardiness, 2),
            _shares(tr("Win rate"), before.win_rate, after.win_rate),
        ]
        for name, old in before.classes.items():
            new = after.classes[name]
            lead_time = tr("Lead time in working days: {name}", name=name)
            days = _days(lead_time, old.lead_time, new.lead_time, 1)
            # A class that placed no order has no lead time.
            known = (True, old.won, new.won, old.won and new.won)
            rows += [
                _shares(tr("Win rate: {name}", name=name), old.win_rate, new.win_rate),
                [cell if shown else NOTHING for cell, shown in zip(days, known, strict=True)],
            ]
        self.fill([tr("Figure"), tr("As now"), tr("Variant"), tr("Change")], rows)
        self.explain(answer)

    def _verdict(self, answer: Answer) -> str:
        now, change = answer.reference.profit, answer.rows[0].change
        if self.variant == Variant():
            text = tr("The shop earns {amount} a year. Move a slider to try a change.")
            return text.format(amount=self.money(now.mean))
        if not change.beyond_noise:
            return tr("The variant earns the same as now, as far as the simulation can tell.")
        if change.mean > 0:
            text = tr("The variant earns {amount} a year more", amount=self.between(change))
        else:
            text = tr("The variant earns {amount} a year less", amount=self.between(change))
        if now.mean <= 0:
            return text
        return f"{text}: {signed(percent(change.mean / now.mean, 1), change.mean)}"


def _shares(name: str, before: float, after: float) -> list[Cell]:
    points = tr("{points} points", points=number(100 * (after - before), 1))
    return _line(name, share, before, after, points)


def _days(name: str, before: float, after: float, decimals: int) -> list[Cell]:
    change = number(after - before, decimals)
    return _line(name, lambda days: figure(days, decimals), before, after, change)


def _line(
    name: str, cell: Callable[[float], Cell], before: float, after: float, change: str
) -> list[Cell]:
    difference = Cell(signed(change, after - before), round(after - before, 4))
    return [words(name), cell(before), cell(after), difference]
