"""The work centres, ranked by what another machine would earn."""

from salesdesk.model.scenario import Scenario
from salesdesk.model.shop_changes import as_routed
from salesdesk.simulation.investments import Payback
from salesdesk.simulation.questions import CentreRanking, Row, another_machine
from salesdesk.simulation.variants import Variant
from salesdesk.support.i18n import tr
from salesdesk.ui.common.widgets import label, row
from salesdesk.ui.what_if.charts import Bars
from salesdesk.ui.what_if.investment_dialog import cost_field
from salesdesk.ui.what_if.investment_wording import busiest, short_payback
from salesdesk.ui.what_if.view import NOTHING, Cell, View, Work, share, words


class MachinesView(View[CentreRanking]):
    title = tr("Another machine")

    def __init__(self, shop: Scenario) -> None:
        super().__init__(shop)
        self._ranking: CentreRanking | None = None
        self.cost_once, self.cost_a_year = cost_field(shop), cost_field(shop)
        self.cost_once.setAccessibleName(tr("Cost of a machine, once"))
        self.cost_a_year.setAccessibleName(tr("Cost of a machine, a year"))
        for field in (self.cost_once, self.cost_a_year):
            field.valueChanged.connect(self._fill)
        self.bars = Bars(tr("What another machine earns a year"), tr("Gain a year"))
        once, yearly = label(tr("A machine costs")), label(tr("once, and a year"))
        costs = row(once, self.cost_once, yearly, self.cost_a_year, None)
        self.lay_out(costs, (self.table, 3), (self.bars, 1))

    def simulated(self, shop: Scenario, variant: Variant) -> Scenario | None:
        return as_routed(shop)

    def work(self, shop: Scenario, variant: Variant, stage: int) -> Work[CentreRanking]:
        return lambda progress: another_machine(variant.of(shop), progress, stage)

    def present(self, answer: CentreRanking) -> None:
        self._ranking = answer
        self.headline.setText(self._verdict(answer))
        self._fill()
        ranked = zip(answer.centres, answer.rows, strict=True)
        if bars := [(name, each.change, each.change.low > 0) for name, each in ranked]:
            self.bars.show_bars(bars, self.money)
        self.explain(answer, tr("Each line adds one machine, at that work centre alone."))

    def _verdict(self, answer: CentreRanking) -> str:
        if not answer.rows or answer.rows[0].change.low <= 0:
            return tr("What another machine earns is within the noise, at every work centre.")
        if len(answer.reference.outcome.centres) == 1:
            text = tr("Another machine earns {amount} a year.")
        elif any(each.change.high >= answer.rows[0].change.low for each in answer.rows[1:]):
            text = tr("Another machine earns {amount} a year at {centre}. The next is close.")
        else:
            text = tr("Another machine earns most at {centre}: {amount} a year.")
        return text.format(amount=self.between(answer.rows[0].change), centre=answer.centres[0])

    def _fill(self) -> None:
        if (answer := self._ranking) is None:
            return
        headings = [tr("Work centre"), tr("Busy now"), tr("Gain a year"), tr("Give or take")]
        headings += [tr("Payback"), tr("Bottleneck then")]
        self.fill(
            headings,
            (
                [
                    words(name),
                    share(answer.reference.outcome.centres[name].utilization),
                    self.change_cell(each.change.mean),
                    self.half_width_cell(each.change),
                    self._payback(each),
                    words(busiest(each.outcome)),
                ]
                for name, each in zip(answer.centres, answer.rows, strict=True)
            ),
        )
        self.fit_table()

    def _payback(self, each: Row) -> Cell:
        if not each.change.beyond_noise:
            return words(tr("gain within the noise"))
        costs = self.cost_once.value(), self.cost_a_year.value()
        return words(short_payback(Payback.of(each.change, *costs))) if any(costs) else NOTHING
