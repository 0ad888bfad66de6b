"""Another machine, a person, a shift and a shorter wait, ranked by what each would earn."""

from collections.abc import Hashable

from salesdesk.model.scenario import Scenario
from salesdesk.model.shop_changes import as_routed
from salesdesk.simulation.investments import Investment, Payback
from salesdesk.simulation.questions import ComparedRun, InvestmentRanking, what_to_add
from salesdesk.simulation.variants import Variant
from salesdesk.support.i18n import tr
from salesdesk.ui.common.widgets import column, label, row
from salesdesk.ui.what_if.charts import Bars
from salesdesk.ui.what_if.investment_dialog import cost_field
from salesdesk.ui.what_if.investment_wording import busiest, describe_investment, short_payback
from salesdesk.ui.what_if.view import NOTHING, Cell, View, Work, share, words


class MachinesView(View[InvestmentRanking]):
    title = tr("What to add")

    def __init__(self, shop: Scenario) -> None:
        super().__init__(shop)
        self._ranking: InvestmentRanking | None = None
        self.cost_once, self.cost_a_year, self.wages = (cost_field(shop) for _ in range(3))
        captioned = {
            tr("A machine costs, once"): self.cost_once,
            tr("and a year"): self.cost_a_year,
            tr("Any other, a year"): self.wages,
        }
        for caption, field in captioned.items():
            field.setAccessibleName(caption)
            field.valueChanged.connect(self._fill)
        self.bars = Bars(tr("What each earns a year"), tr("Gain a year"))
        costs = (
            column(label(text, "small"), field, spacing=1) for text, field in captioned.items()
        )
        self.lay_out(row(*costs, None), (self.table, 3), (self.bars, 1))

    def simulated(self, shop: Scenario, variant: Variant) -> Scenario | None:
        return as_routed(shop)

    def work(self, shop: Scenario, variant: Variant, stage: int) -> Work[InvestmentRanking]:
        return lambda progress: what_to_add(variant.with_investments().of(shop), progress, stage)

    def question(self, shop: Scenario, variant: Variant) -> Hashable:
        return shop, variant.with_investments()

    def present(self, answer: InvestmentRanking) -> None:
        self._ranking = answer
        self.say_subject(self.variant.with_investments())
        self.headline.setText(self._verdict(answer))
        self._fill()
        ranked = zip(map(describe_investment, answer.investments), answer.rows, strict=True)
        if bars := [(name, each.change, each.change.low > 0) for name, each in ranked]:
            self.bars.show_bars(bars, self.money)
        self.explain(answer, tr("Each line adds that alone. A shift brings its own person."))

    def _verdict(self, answer: InvestmentRanking) -> str:
        if not answer.rows or answer.rows[0].change.low <= 0:
            return tr("What any of these earns is within the noise.")
        if not answer.rows[1:]:
            text = tr("{what} earns {amount} a year.")
        elif any(each.change.high >= answer.rows[0].change.low for each in answer.rows[1:]):
            text = tr("{what} earns {amount} a year. The next is close.")
        else:
            text = tr("{what} earns most: {amount} a year.")
        what = describe_investment(answer.investments[0])
        return text.format(amount=self.between(answer.rows[0].change), what=what)

    def _fill(self) -> None:
        if (answer := self._ranking) is None:
            return
        headings = [tr("Addition"), tr("Busy now"), tr("Gain a year"), tr("Give or take")]
        headings += [tr("Payback"), tr("Bottleneck then")]
        busy = answer.reference.outcome.busy
        self.fill(
            headings,
            (
                [
                    words(describe_investment(added)),
                    NOTHING if added.resource == "wait" else share(busy[added.name]),
                    self.change_cell(each.change),
                    self.half_width_cell(each.change),
                    self._payback(added, each),
                    words(busiest(each.outcome)),
                ]
                for added, each in zip(answer.investments, answer.rows, strict=True)
            ),
        )
        self.fit_table()

    def _payback(self, added: Investment, each: ComparedRun) -> Cell:
        if not each.change.beyond_noise:
            return words(tr("gain within the noise"))
        costs = self.cost_once.value(), self.cost_a_year.value()
        costs = costs if added.resource == "machines" else (0.0, self.wages.value())
        return words(short_payback(Payback.of(each.change, *costs))) if any(costs) else NOTHING
