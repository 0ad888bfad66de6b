"""Every rule on the same customers: the desk's, the three rivals, and the shop's own standard."""

from collections.abc import Hashable
from dataclasses import replace

from salesdesk.model.checks import MOST_DAYS
from salesdesk.model.scenario import Scenario
from salesdesk.simulation.outcome import Outcome
from salesdesk.simulation.questions import ComparedRun, Ranking, ranking
from salesdesk.simulation.rules import RIVAL_RULES
from salesdesk.simulation.variants import Variant
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import NumberField
from salesdesk.ui.common.rule_names import (
    rival_constants,
    rival_in_sentence,
    rule_name,
    why_it_leads,
)
from salesdesk.ui.common.widgets import button, label, row
from salesdesk.ui.quoting.details import Details
from salesdesk.ui.what_if.charts import Bars
from salesdesk.ui.what_if.view import View, Work


class RankingView(View[Ranking]):
    title = tr("Rules")

    def __init__(self, shop: Scenario) -> None:
        super().__init__(shop)
        self._days = self._shops_days = shop.standard_lead_time
        """None stands for the lead time that earns most."""
        self.standard = NumberField(0, MOST_DAYS, suffix=tr("working days"), decimals=2)
        self.standard.setKeyboardTracking(False)
        self.standard.setAccessibleName(tr("Our standard lead time"))
        self.standard.show_value(self._days or 0.0)
        self.standard.valueChanged.connect(self._ask_for)
        self.find_best = button(tr("Find the best one"), lambda: self._ask_for(None), "link")
        self.bars = Bars(tr("Margin a year under the desk and its rivals"))
        self.bars.setMinimumHeight(110)
        self.other_rivals, self.details = label(wrap=True), Details()
        self._caption = label(tr("Our standard lead time"))
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        inputs = row(self._caption, self.standard, self.find_best, None)
        self.lay_out(self.other_rivals, inputs, (self.table, 9), (self.bars, 1), self.details)

    def follow(self, shop: Scenario) -> None:
        if shop.standard_lead_time != self._shops_days:
            self._days = self._shops_days = shop.standard_lead_time

    def question(self, shop: Scenario, variant: Variant) -> Hashable:
        return shop, variant, self._days

    def work(self, shop: Scenario, variant: Variant, stage: int) -> Work[Ranking]:
        days = self._days
        return lambda progress: ranking(variant.of(shop), days, progress, stage)

    def present(self, answer: Ranking) -> None:
        standard = answer.stated or answer.rivals[RIVAL_RULES.index("standard")]
        # A later stage must not disturb a number that is being typed.
        if self._days is None or not self.standard.hasFocus():
            self.standard.show_value(standard.rule.constant or 0.0)
        self._caption.setText(
            tr("Our standard lead time") if answer.stated else tr("The best standard lead time")
        )
        self.headline.setText(self._verdict(answer.row_of(answer.leading)))
        self.other_rivals.setText(self._other_rivals(answer))
        named = [
            (self._name(answer, each.outcome), _counted_back(answer, each)) for each in answer.rows
        ]
        self.fill_rows(tr("Rule"), tr("Against the desk"), named, by_class=True)
        self.fit_table()
        desk = answer.reference.outcome
        bars = [
            (name, each.profit, each.outcome is desk)
            for name, each in named
            if each.outcome is desk or each.outcome.rule.name in RIVAL_RULES
        ]
        self.bars.show_bars(bars, self.money)
        names = (f"{name}: {each.outcome.rule.name.upper()}" for name, each in named)
        self.details.set_text(" · ".join(names))
        self.explain(answer, *self._notes(answer))

    def _ask_for(self, days: float | None) -> None:
        self._days = days
        self.asked.emit()

    def _verdict(self, rival: ComparedRun) -> str:
        if not rival.change.beyond_noise:
            text = tr("The desk and {rival} differ by {amount} a year, which is within the noise.")
        elif rival.change.mean < 0:
            text = tr("The desk earns {amount} a year more than {rival}.")
        else:
            text = tr("The desk earns {amount} a year less than {rival}.")
        name = rival_in_sentence(rival.outcome.rule)
        return text.format(amount=self.between(rival.change), rival=name)

    def _other_rivals(self, answer: Ranking) -> str:
        typed = answer.leading is answer.stated and self._days != self.shop.standard_lead_time
        others = [self._verdict(answer.row_of(r)) for r in answer.rivals if r is not answer.leading]
        return "\n".join([*([] if typed else [why_it_leads(self.shop)]), *others])

    def _name(self, answer: Ranking, outcome: Outcome) -> str:
        name = rule_name(outcome.rule, stated=outcome is answer.stated)
        if outcome is answer.reference.outcome:
            name = tr("The desk")
        if outcome.rule.missed is not None:
            name = f"{name} *"
        return tr("{rule} (overloaded)", rule=name) if outcome.overloaded else name

    def _notes(self, answer: Ranking) -> list[str]:
        searched = (each for each in answer.rivals if not each.rule.is_stated)
        constants = "; ".join(rival_constants(each.rule) for each in searched)
        text = tr("The rivals' best settings, found on other customers: {constants}.")
        notes = [text.format(constants=constants)]
        if not answer.leading.scenario.work_centres:
            notes.append(tr("The textbook rules are set to be as late as the best date and place."))
        if any(each.outcome.rule.missed is not None for each in answer.rows):
            notes.append(tr("* That failed here, so the comparison is not like for like."))
        if any(each.outcome.overloaded for each in answer.rows):
            notes.append(tr("An overloaded rule's queue grows without end, and its losses too."))
        return notes


def _counted_back(answer: Ranking, rule: ComparedRun) -> ComparedRun:
    """From the desk's margin as shown, like the report's, so that both give the same figure."""
    margin = round(answer.reference.profit.mean, answer.decimals) + rule.change.mean
    return replace(rule, profit=replace(rule.profit, mean=margin))
