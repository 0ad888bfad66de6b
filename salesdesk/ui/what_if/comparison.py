"""The shop as it is and the variant, side by side."""

from collections.abc import Callable

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.outcome import Outcome
from salesdesk.simulation.questions import WhatIfResult, side_by_side
from salesdesk.simulation.variants import Variant
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import number, percent
from salesdesk.ui.common.widgets import column, holder, label, row
from salesdesk.ui.what_if.charts import Bars
from salesdesk.ui.what_if.investment_wording import (
    bottleneck_sentence,
    busiest,
    describe_costs,
    payback_sentence,
    short_payback,
)
from salesdesk.ui.what_if.view import NOTHING, Cell, View, Work, figure, share, signed, words

_WIDE_LINES = 64


class ComparisonView(View[WhatIfResult]):
    title = tr("Compare")

    def __init__(self, shop: Scenario) -> None:
        super().__init__(shop)
        self.consequences = label(wrap=True)
        self.consequences.hide()
        self.bars = Bars(tr("Margin a year, as now and in the variant"))
        self.bars.setMaximumHeight(130)
        self.bars.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        self.table.horizontalHeader().setMinimumSectionSize(90)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self._chart = holder(column(label(tr("Margin a year"), "strong"), (self.bars, 100), None))
        self.lay_out(self.consequences, (row((self.table, 3), (self._chart, 2), spacing=16), 1))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """On a small screen the table needs the whole width."""
        super().resizeEvent(event)
        self._chart.setVisible(self.width() >= _WIDE_LINES * self.fontMetrics().height())

    def work(self, shop: Scenario, variant: Variant, stage: int) -> Work[WhatIfResult]:
        return lambda progress: side_by_side(shop, variant, progress, stage)

    def set_current(self, current: bool) -> None:
        super().set_current(current)
        self.consequences.setEnabled(current)

    def present(self, answer: WhatIfResult) -> None:
        now, then = answer.reference, answer.rows[0]
        before, after = now.outcome, then.outcome
        self.headline.setText(self._verdict(answer))
        self.consequences.setText(self._consequences(answer))
        self.consequences.setVisible(bool(self.consequences.text()))
        named = (tr("As now"), now.profit, False), (tr("Variant"), then.profit, True)
        bars = [(f"{name}  {self.margin_cell(n).text}", n, mark) for name, n, mark in named]
        self.bars.show_bars(bars, self.money)
        margins = map(self.margin_cell, (now.profit, then.profit))
        rows = [
            [words(tr("Margin a year")), *margins, self.change_cell(then.change)],
            [
                words(tr("Give or take")),
                *map(self.half_width_cell, (now.profit, then.profit, then.change)),
            ],
            *self._cost_rows(answer),
            _shares(tr("Orders on time"), before.on_time, after.on_time),
            _days(tr("Mean days late, of all orders"), before.tardiness, after.tardiness, 2),
            _shares(tr("Win rate"), before.win_rate, after.win_rate),
            *_centre_rows(before, after),
            *_class_rows(before, after),
        ]
        self.fill([tr("Figure"), tr("As now"), tr("Variant"), tr("Change")], rows)
        self.explain(answer)

    @property
    def _has_costs(self) -> bool:
        return bool(self.variant.cost_once or self.variant.cost_a_year)

    def _verdict(self, answer: WhatIfResult) -> str:
        now, change = answer.reference.profit, answer.rows[0].change
        if self.variant == Variant():
            text = tr("The shop earns {amount} of margin a year. Move a slider to try a change.")
            return text.format(amount=self.margin_cell(now).text)
        if not change.beyond_noise:
            amount, range_ = self.change_cell(change).text, self.half_width_cell(change).text
            text = tr("The difference is within the noise: {amount} a year ({range}).")
            return text.format(amount=amount, range=range_)
        if change.mean > 0:
            text = tr("The variant earns {amount} a year more", amount=self.between(change))
        else:
            text = tr("The variant earns {amount} a year less", amount=self.between(change))
        if now.mean <= 0:
            return text
        return f"{text}: {signed(percent(change.mean / now.mean, 1), change.mean)}"

    def _consequences(self, answer: WhatIfResult) -> str:
        variant, then, sentences = self.variant, answer.rows[0], []
        gain = answer.gain_of_investments
        if answer.rows[1:]:
            text = tr("Apart from the sliders, the change brings {amount} {range}.")
            amount, range_ = self.change_cell(gain).text, self.half_width_cell(gain).text
            sentences.append(text.format(amount=amount, range=range_))
        if self._has_costs:
            costs = describe_costs(variant.cost_once, variant.cost_a_year, self.money)
            payback = payback_sentence(variant.payback(gain), self.money)
            sentences += [tr("It {costs}.", costs=costs), payback]
        elif variant.investments:
            sentences.append(tr("Enter a cost to see the payback."))
        if len(then.outcome.centres) > 1 and variant == Variant():
            sentences.append(tr("The bottleneck is {centre}.", centre=busiest(then.outcome)))
        elif len(then.outcome.centres) > 1:
            sentences.append(bottleneck_sentence(answer.reference.outcome, then.outcome))
        return " ".join(sentences)

    def _cost_rows(self, answer: WhatIfResult) -> list[list[Cell]]:
        if not self._has_costs:
            return []
        payback = self.variant.payback(answer.gain_of_investments)
        lines = {
            tr("Cost, once"): self.money_cell(self.variant.cost_once),
            tr("Cost a year"): self.money_cell(self.variant.cost_a_year),
            tr("Gain a year, after its cost"): self.change_cell(payback.net),
        }
        if payback.cost_once > 0:
            lines[tr("Payback")] = words(short_payback(payback))
        return [[words(name), words(""), words(""), cell] for name, cell in lines.items()]


def _centre_rows(before: Outcome, after: Outcome) -> list[list[Cell]]:
    rows = []
    for name, old in before.centres.items():
        new, queue = after.centres[name], tr("Days in the queue: {name}", name=name)
        busy = _shares(tr("Utilisation: {name}", name=name), old.utilization, new.utilization)
        rows += [busy, _days(queue, old.queue_time, new.queue_time, 1)]
    for name, was in before.crews.items():
        rows.append(_shares(tr("Utilisation: {name}", name=name), was, after.crews[name]))
    return rows


def _class_rows(before: Outcome, after: Outcome) -> list[list[Cell]]:
    rows = []
    for name, old in before.classes.items():
        new, lead_time = after.classes[name], tr("Lead time in days: {name}", name=name)
        on_time = _shares(tr("On time: {name}", name=name), old.on_time, new.on_time)
        rows += [
            _shares(tr("Win rate: {name}", name=name), old.win_rate, new.win_rate),
            _known(_days(lead_time, old.lead_time, new.lead_time, 1), old.won, new.won),
            _known(on_time, old.delivered, new.delivered),
        ]
    return rows


def _known(cells: list[Cell], orders_before: int, orders_after: int) -> list[Cell]:
    """A mean of no orders is left out."""
    known = (True, orders_before, orders_after, orders_before and orders_after)
    return [cell if shown else NOTHING for cell, shown in zip(cells, known, strict=True)]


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
