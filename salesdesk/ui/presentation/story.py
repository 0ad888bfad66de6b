"""What the demonstration and the report say. Every sentence follows from the comparison."""

import math

from salesdesk.demonstration.comparison import MISJUDGED_PATIENCE, Comparison
from salesdesk.model.scenario import Scenario
from salesdesk.simulation.fair_rivals import todays_habit
from salesdesk.simulation.runs import Estimate, Outcome
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import Formats, chance, percent, working_days
from salesdesk.ui.common.rule_names import (
    rival_constants,
    rival_in_sentence,
    rule_name,
    why_it_leads,
)
from salesdesk.ui.common.theme import Colours

# A smaller share of lost inquiries, or of late orders, is not called a problem.
_FEW = 0.05
# A shop that names one of these states no figure with it.
_HABITS_ALONE = ("by_class", "loading")


def shop_title(shop: Scenario, made_up: bool) -> str:
    return tr("{shop} (a made-up shop)", shop=shop.name) if made_up else shop.name


class Story:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison, self.formats = comparison, Formats(comparison.shop)
        self._digits = min(_digits_for(comparison), self.formats.decimals)

    def money(self, amount: float) -> str:
        """Every amount is rounded to the same place. A word joiner keeps its minus sign with it."""
        text = self.formats.money(round(amount, self._digits), max(self._digits, 0))
        return text.replace("−", "−\u2060")

    def margin(self, rule: Outcome) -> str:
        """Counted back from the desk's, so that the bars differ by just the stated gains."""
        desk, gain = self.comparison.desk.profit.mean, self.comparison.gain_over(rule).mean
        desk = round(desk, self.comparison.desk.profit.decimals)
        return self.money(desk - round(gain, self._digits))

    def lead_over(self, rule: Outcome) -> str:
        found = self.comparison
        if rule is found.desk:
            return ""
        if not found.gain_over(rule).beyond_noise:
            return tr("level")
        share = found.share_gained_over(rule)
        if share is None:
            return "–"
        return ("+" if share > 0 else "") + percent(share, 1 if abs(share) < 0.01 else 0)

    def name(self, rule: Outcome) -> str:
        if rule is self.comparison.desk:
            return tr("The desk")
        return rule_name(rule.rule, stated=rule is self.comparison.standard)

    def constants(self, rule: Outcome) -> str:
        """What a rival is set to, unless its name says that."""
        if rule is self.comparison.best_constant is self.comparison.standard:
            return tr("No other fixed lead time does better")
        return rival_constants(rule.rule) if rule.rule.name in ("by_class", "loading") else ""

    def colour(self, rule: Outcome, scheme: Colours) -> str:
        if rule is self.comparison.desk:
            return scheme.accent
        return scheme.series[0] if rule is self.comparison.baseline else scheme.muted

    def wait(self, class_name: str) -> float | None:
        """The class's mean wait without the desk. A promised date runs to the end of its day."""
        usual = self.comparison.baseline
        if usual.rule.name == "loading":
            return usual.classes[class_name].lead_time if usual.classes[class_name].won else None
        return usual.rule.constant_for(class_name) + 0.5 * self.comparison.shop.time.whole_days

    @property
    def wait_axis(self) -> str:
        if self.comparison.baseline is self.comparison.loading:
            return tr("Working days (dashed: the mean wait of those who order)")
        whole_days = self.comparison.shop.time.whole_days
        return (
            tr("Working days (dashed: the wait until the promised day ends)") if whole_days else ""
        )

    @property
    def why_baseline(self) -> str:
        return why_it_leads(self.comparison.shop)

    @property
    def problem(self) -> str:
        found, rule = self.comparison, self.comparison.baseline.rule
        if rule.name == "by_class":
            habit = tr("each class of customer has a fixed lead time")
        elif rule.name == "loading":
            habit = tr("dates come from an ERP's finite loading")
        else:
            habit = tr("every customer is quoted {time}", time=working_days(rule.constant or 0.0))
        stated = found.baseline is found.standard or todays_habit(found.shop) in _HABITS_ALONE
        return (tr("Today, {habit}") if stated else tr("Suppose {habit}")).format(habit=habit)

    @property
    def problem_detail(self) -> str:
        lost, late = self._lost_and_late
        if self.comparison.baseline.overloaded:
            return tr("That wins more work than the shop can do, so orders run later and later.")
        if lost >= _FEW and late >= _FEW:
            return tr("That is too long for some customers, and too short when the shop is busy.")
        if lost >= _FEW:
            return tr("Few orders are late, but customers who cannot wait that long go elsewhere.")
        if late >= _FEW:
            return tr("Few customers are lost, but the shop cannot keep that promise when busy.")
        return tr("In this shop that works well: few customers are lost, and few orders are late.")

    @property
    def _lost_on_date(self) -> dict[str, float]:
        """By class, without those whom no date would win."""
        found = self.comparison
        return {
            name: max(found.shop.customer_class(name).win_rate - each.win_rate, 0.0)
            for name, each in found.baseline.classes.items()
            if each.inquiries
        }

    @property
    def problem_note(self) -> str:
        usual = self.comparison.baseline
        if usual is self.comparison.standard or usual.rule.is_stated:
            return ""
        return tr("Taken at its best: {constants}.", constants=rival_constants(usual.rule))

    @property
    def problem_facts(self) -> list[tuple[str, str]]:
        """A figure and its caption. The larger trouble comes first."""
        usual, (lost, late) = self.comparison.baseline, self._lost_and_late
        leaving, losses = tr("of inquiries are lost on the date"), self._lost_on_date
        worst = max(losses, key=losses.__getitem__, default="")
        if worst and lost >= 0.005 and losses[worst] >= lost + _FEW:
            text = tr("of inquiries are lost on the date ({customer_class}: {share})")
            leaving = text.format(share=percent(losses[worst]), customer_class=worst)
        troubles = sorted([(lost, leaving), (late, tr("of orders are late"))], reverse=True)
        idle = 1 - usual.utilization, tr("of the time, the shop has no work")
        if self.comparison.shop.work_centres:
            text = tr("of the time is idle at the bottleneck, {centre}", centre=usual.bottleneck)
            idle = 1 - usual.busy[usual.bottleneck], text
        return [(chance(share), caption) for share, caption in (*troubles, idle)]

    @property
    def _lost_and_late(self) -> tuple[float, float]:
        usual = self.comparison.baseline
        lost = sum(share * usual.classes[n].inquiries for n, share in self._lost_on_date.items())
        return lost / (usual.inquiries or 1), 1 - usual.on_time if usual.delivered else 0.0

    @property
    def verdict(self) -> str:
        gain = self.comparison.gain
        if not gain.beyond_noise:
            return tr("Simulated, the desk makes no clear difference")
        if gain.mean < 0:
            return tr(
                "Simulated, the desk earns {amount} a year less", amount=self.money(-gain.mean)
            )
        return tr("Simulated, the desk earns {amount} a year more", amount=self.money(gain.mean))

    @property
    def verdict_detail(self) -> str:
        found = self.comparison
        return tr(
            "Against {rival}. 95% sure: {interval}. Ahead in {ahead} of {years} years.",
            rival=rival_in_sentence(found.baseline.rule),
            interval=self.interval(found.gain),
            ahead=found.years_ahead,
            years=found.years,
        )

    def interval(self, gain: Estimate) -> str:
        low, high = self.money(gain.low), self.money(gain.high)
        return tr("{low} to {high}", low=low, high=high).replace(" ", "\u00a0")

    @property
    def cross_checks(self) -> list[tuple[str, str]]:
        """A figure and its caption."""
        found = self.comparison
        rival, wrong = rival_in_sentence(found.baseline.rule), found.gain_if_misjudged
        worst = tr("In the simulated year that went worst for the desk, against {rival}.")
        hasty = tr(
            "If customers will wait {share} less than the desk was told. 95% sure: {interval}.",
            share=percent(1 - MISJUDGED_PATIENCE),
            interval=self.interval(wrong),
        )
        return [
            (self._lead(found.least_gain), worst.format(rival=rival)),
            (self._yearly(wrong), hasty),
        ]

    def _lead(self, gain: float) -> str:
        if not round(gain, self._digits):
            return tr("About level")
        text = tr("{amount} ahead") if gain > 0 else tr("{amount} behind")
        return text.format(amount=self.money(abs(gain)))

    def _yearly(self, gain: Estimate) -> str:
        if not (gain.beyond_noise and round(gain.mean, self._digits)):
            return tr("Level, within the noise")
        text = tr("{amount} a year more") if gain.mean > 0 else tr("{amount} a year less")
        return text.format(amount=self.money(abs(gain.mean)))

    @property
    def race_detail(self) -> str:
        return tr(
            "A typical year: the middle one of {years}, ranked by how far the desk was ahead.",
            years=self.comparison.years,
        )


def _digits_for(comparison: Comparison) -> int:
    """Enough for three figures of the desk's margin, two of its gain and one of the error."""
    gain = comparison.gain
    wanted = (
        (comparison.desk.profit.mean, 3),
        (max(abs(gain.mean), gain.half_width), 2),
        (gain.half_width, 1),
        (comparison.desk.profit.half_width, 1),
    )
    places = (figures - 1 - math.floor(math.log10(abs(size))) for size, figures in wanted if size)
    return max(places, default=0)
