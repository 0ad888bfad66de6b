"""Every rule on the same customers, the shop's standard lead time among them."""

from collections.abc import Hashable

from salesdesk.model.checks import MOST_DAYS
from salesdesk.model.scenario import Scenario
from salesdesk.simulation.questions import Answer, Row, ranking
from salesdesk.simulation.variants import Variant
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import NumberField
from salesdesk.ui.common.formats import trimmed, working_days
from salesdesk.ui.common.widgets import button, label, row
from salesdesk.ui.what_if.charts import Bars
from salesdesk.ui.what_if.view import View, Work


class RankingView(View[Answer]):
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
        self.bars = Bars(tr("Profit a year under each rule"))
        self._caption = label(tr("Our standard lead time"))
        inputs = row(self._caption, self.standard, self.find_best, None)
        self.lay_out(inputs, (self.table, 3), (self.bars, 1))

    def follow(self, shop: Scenario) -> None:
        if shop.standard_lead_time != self._shops_days:
            self._days = self._shops_days = shop.standard_lead_time

    def question(self, shop: Scenario, variant: Variant) -> Hashable:
        return shop, variant, self._days

    def work(self, shop: Scenario, variant: Variant) -> Work[Answer]:
        days = self._days
        return lambda progress: ranking(variant.of(shop), days, progress)

    def present(self, answer: Answer) -> None:
        standard = next(each for each in answer.rows if each.outcome.rule.name == "standard")
        days = standard.outcome.rule.constant or 0.0
        self.standard.show_value(days)
        searched = self._days is None
        self._caption.setText(
            tr("The best standard lead time") if searched else tr("Our standard lead time")
        )
        self.headline.setText(self._verdict(standard, days))
        names = [self._name(each) for each in answer.rows]
        self.fill_rows(tr("Rule"), tr("Against the desk"), zip(names, answer.rows, strict=True))
        self.fit_table()
        bars = [
            (self._short_name(each), each.profit, each.outcome is answer.reference.outcome)
            for each in answer.rows
        ]
        self.bars.show_bars(bars, self.money)
        notes = [tr("CONS, STATE, W1 and W2 are textbook rules, set to be as late as H2.")]
        rules = [each.outcome.rule for each in answer.rows]
        if missed := [rule.name.upper() for rule in rules if rule.missed is not None]:
            note = tr("* That failed for {rules}, so the comparison is not like for like.")
            notes.append(note.format(rules=", ".join(missed)))
        if any(each.outcome.overloaded for each in answer.rows):
            notes.append(tr("An overloaded rule's queue grows without end, and its losses too."))
        self.explain(answer, *notes)

    def _ask_for(self, days: float | None) -> None:
        self._days = days
        self.asked.emit()

    def _verdict(self, standard: Row, days: float) -> str:
        if not standard.change.beyond_noise:
            text = tr("The desk earns about the same as a standard lead time of {days}.")
        elif standard.change.mean < 0:
            text = tr("The desk earns {amount} a year more than a standard lead time of {days}.")
        else:
            text = tr("The desk earns {amount} a year less than a standard lead time of {days}.")
        return text.format(amount=self.between(standard.change), days=working_days(days))

    def _name(self, each: Row) -> str:
        rule = each.outcome.rule
        name = self._short_name(each) if rule.name == "standard" else rule.title
        if rule.missed is not None:
            name = tr("{rule}: lateness not matched *", rule=rule.name.upper())
        return tr("{rule}: overloaded", rule=name) if each.outcome.overloaded else name

    def _short_name(self, each: Row) -> str:
        rule = each.outcome.rule
        if rule.name == "standard":
            return tr("Standard, {days} days", days=trimmed(rule.constant or 0.0))
        if rule.name == self.shop.policy:
            return tr("The desk ({rule})", rule=rule.name.upper())
        if rule.missed is not None:
            return f"{rule.name.upper()} *"
        return tr("H2, tuned") if rule.name == "tuned" else rule.name.upper()
