"""Tuned H2, offered to the desk only where its gain is outside the noise."""

from collections.abc import Hashable

from PySide6.QtCore import Signal

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.narrowing import days_a_year
from salesdesk.simulation.tuning import Tuning, tune
from salesdesk.simulation.variants import Variant
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import number
from salesdesk.ui.common.widgets import button, label, row
from salesdesk.ui.what_if.view import View, Work, figure, words


class TuningView(View[tuple[Tuning, float]]):
    title = tr("Tuning")
    chosen = Signal(float)

    def __init__(self, shop: Scenario) -> None:
        super().__init__(shop)
        self._weight = shop.congestion_weight
        self.use = button(tr("Use on the desk…"), lambda: self.chosen.emit(self._weight), "primary")
        self.use.hide()
        meaning = tr(
            "Each order makes later customers wait, so the desk charges it a congestion cost. "
            "Where patient customers leave slack, that cost can be too high. Tuning multiplies it "
            "by the weight that earns most: below 1, the desk takes more work."
        )
        self.lay_out(label(meaning, wrap=True), self.table, row(self.use, None), None)

    def question(self, shop: Scenario, variant: Variant) -> Hashable:
        return shop

    def simulated(self, shop: Scenario, variant: Variant) -> Scenario | None:
        return shop

    def work(self, shop: Scenario, variant: Variant, stage: int) -> Work[tuple[Tuning, float]]:
        return lambda progress: (tune(shop, progress=progress), days_a_year(shop))

    def set_current(self, current: bool) -> None:
        super().set_current(current)
        self.use.setEnabled(current)

    def present(self, answer: tuple[Tuning, float]) -> None:
        tuning, year = answer
        gain, profit = tuning.gain_per_day.times(year), tuning.profit_per_day * year
        self._weight = tuning.weight
        if tuning.confirmed:
            text = tr("A weight of {weight} earns {amount} a year more.")
        else:
            text = tr("Keep the weight at {weight}. No other earns more beyond the noise.")
        self.headline.setText(
            text.format(weight=number(tuning.weight, 2), amount=self.between(gain))
        )
        self.subject.setText(tr("The shop as it is, without the changes on the left"))
        now = [words(tr("As now")), figure(tuning.current_weight), self.money_cell(profit)]
        best = [words(tr("Best in the search")), figure(tuning.best_weight)]
        best += [self.money_cell(profit + gain.mean), self.change_cell(gain.mean)]
        self.fill(
            [tr("Setting"), tr("Weight"), tr("Margin a year"), tr("Gain"), tr("Give or take")],
            [[*now, words(""), words("")], [*best, self.half_width_cell(gain)]],
        )
        self.fit_table()
        notes = [tr("The gain is simulated on other customers than those of the search.")]
        if self.shop.policy != "h2":
            notes.append(tr("The desk follows a rule that does not use this weight."))
        self.note.setText(" ".join(notes))
        self.use.setVisible(tuning.confirmed and self.shop.policy == "h2")
