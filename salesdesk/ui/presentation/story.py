"""What the demonstration and the report say. Every sentence follows from the comparison."""

import math

from salesdesk.demonstration.comparison import MISJUDGED_PATIENCE, Comparison
from salesdesk.model.scenario import Scenario
from salesdesk.simulation.runs import Estimate, Outcome, difference
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.formats import Formats, chance, days, percent, trimmed, working_days
from salesdesk.ui.common.theme import Colours

# A smaller share of lost inquiries, or of late orders, is not called a problem.
_FEW = 0.05


def shop_title(shop: Scenario, made_up: bool) -> str:
    return tr("{shop} (a made-up shop)", shop=shop.name) if made_up else shop.name


class Story:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison, self.formats = comparison, Formats(comparison.shop)
        self.lead_time = comparison.baseline.rule.constant or 0.0
        self.wait = self.lead_time + (0.5 if comparison.shop.time.whole_days else 0.0)
        """On average: a promised date runs to the end of its day."""
        self._digits = min(_digits_for(comparison), self.formats.decimals)

    def money(self, amount: float) -> str:
        """Every amount is rounded to the same place. A word joiner keeps its minus sign with it."""
        text = self.formats.money(round(amount, self._digits), max(self._digits, 0))
        return text.replace("−", "−\u2060")

    def profit(self, rule: Outcome) -> str:
        """Counted back from the desk's, so that the bars differ by just the stated gains."""
        desk = self.comparison.desk
        gain = difference(desk, rule).mean
        return self.money(round(desk.profit.mean, self._digits) - round(gain, self._digits))

    def name(self, rule: Outcome) -> str:
        if rule is self.comparison.desk:
            return tr("The desk")
        time = days(rule.rule.constant or 0.0)
        if rule is self.comparison.standard:
            return tr("Today: {time} for all", time=time)
        return tr("Best fixed: {time}", time=time)

    def colour(self, rule: Outcome, scheme: Colours) -> str:
        if rule is self.comparison.desk:
            return scheme.accent
        return scheme.series[0] if rule is self.comparison.baseline else scheme.muted

    @property
    def problem(self) -> str:
        time = working_days(self.lead_time)
        if self.comparison.standard:
            return tr("Today, every customer is quoted {time}", time=time)
        return tr("Suppose every customer is quoted {time}", time=time)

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
    def problem_note(self) -> str:
        if self.comparison.standard:
            return ""
        return tr("The shop has no standard lead time, so this is the fixed one that earns most.")

    @property
    def problem_facts(self) -> list[tuple[str, str]]:
        """A figure and its caption. The larger trouble comes first."""
        usual, (lost, late) = self.comparison.baseline, self._lost_and_late
        leaving = tr("of inquiries go elsewhere")
        losses = {name: 1 - each.win_rate for name, each in usual.classes.items() if each.inquiries}
        worst = max(losses, key=losses.__getitem__, default="")
        if worst and lost >= 0.005 and losses[worst] >= lost + _FEW:
            text = tr("of inquiries go elsewhere ({customer_class}: {share})")
            leaving = text.format(share=percent(losses[worst]), customer_class=worst)
        troubles = sorted([(lost, leaving), (late, tr("of orders are late"))], reverse=True)
        idle = 1 - usual.utilization, tr("of the time, the shop has no work")
        return [(chance(share), caption) for share, caption in (*troubles, idle)]

    @property
    def _lost_and_late(self) -> tuple[float, float]:
        usual = self.comparison.baseline
        return 1 - usual.win_rate, 1 - usual.on_time if usual.delivered else 0.0

    @property
    def verdict(self) -> str:
        gain = self.comparison.gain
        if not gain.beyond_noise:
            return tr("In this shop, the desk makes no clear difference")
        if gain.mean < 0:
            return tr("The desk earns {amount} a year less", amount=self.money(-gain.mean))
        return tr("The desk earns {amount} a year more", amount=self.money(gain.mean))

    @property
    def verdict_detail(self) -> str:
        found = self.comparison
        return tr(
            "Compared with quoting everyone {time}. 95% sure: {interval}. "
            "Ahead in {ahead} of {years} years.",
            time=days(self.lead_time),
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
        best, wrong = found.gain_over_best, found.gain_if_misjudged
        time = days(found.best_constant.rule.constant or 0.0)
        if found.best_constant is found.baseline:
            text = tr(
                "The desk against {time} for all, in the year that went worst for the desk. "
                "No other fixed lead time does better."
            )
            first = self._lead(found.least_gain), text.format(time=time)
        else:
            text = tr("The desk against the best fixed lead time, {time}. 95% sure: {interval}.")
            if found.baseline.overloaded:
                text = f"{tr('This is the fairer figure.')} {text}"
            first = self._yearly(best), text.format(time=time, interval=self.interval(best))
        hasty = tr(
            "The desk against the best fixed lead time, if customers will wait {share} less than "
            "the desk was told. 95% sure: {interval}.",
            share=percent(1 - MISJUDGED_PATIENCE),
            interval=self.interval(wrong),
        )
        return [first, (self._yearly(wrong), hasty)]

    def _lead(self, gain: float) -> str:
        if not round(gain, self._digits):
            return tr("About level")
        text = tr("{amount} ahead") if gain > 0 else tr("{amount} behind")
        return text.format(amount=self.money(abs(gain)))

    def _yearly(self, gain: Estimate) -> str:
        if not round(gain.mean, self._digits):
            return tr("About level")
        text = tr("{amount} a year more") if gain.mean > 0 else tr("{amount} a year less")
        return text.format(amount=self.money(abs(gain.mean)))

    @property
    def race_detail(self) -> str:
        return tr(
            "A typical year: the middle one of {years}, ranked by how far the desk was ahead.",
            years=self.comparison.years,
        )

    @property
    def assumptions(self) -> list[tuple[str, str]]:
        """A heading and its sentences."""
        found, shop = self.comparison, self.comparison.shop
        demand = tr(
            "{rate} inquiries a working day, at random, from {classes}. They are as patient as "
            "the desk was told.",
            rate=trimmed(sum(customer_class.arrival_rate for customer_class in shop.classes)),
            classes=trn("{n} kind of customer", "{n} kinds of customer", len(shop.classes)),
        )
        work = tr(
            "One order at a time. A usual job takes {mean}, give or take {spread}. "
            "No breakdowns and no overtime.",
            mean=days(shop.processing.mean),
            spread=percent(shop.processing.cv),
        )
        runs = tr(
            "{years} years of {days} working days, each from an empty shop. Each way of quoting "
            "meets the same customers and job times.",
            years=found.years,
            days=trimmed(found.desk.days, 0),
        )
        rival = tr("Nobody is turned away, nobody negotiates, and orders run in turn.")
        if found.baseline.overloaded:
            rival += " " + tr("Here it wins more work than the shop can do.")
        else:
            rival += " " + tr("If your reps already adjust dates, you will gain less.")
        profit = tr(
            "The margin of delivered orders, less the stated cost of each late day. "
            "Rush surcharges and reputation are not counted."
        )
        ranges = tr(
            "They are for the average year, and allow for luck in the simulation. Mistakes in "
            "the shop's figures may matter more."
        )
        return [
            (tr("The simulation"), runs),
            (tr("Customers"), demand),
            (tr("One bottleneck"), work),
            (tr("The fixed lead time"), rival),
            (tr("Profit"), profit),
            (tr("The “95% sure” ranges"), ranges),
        ]


def _digits_for(comparison: Comparison) -> int:
    """Enough for three figures of the desk's profit, two of its gain and one of the error."""
    gain = comparison.gain
    wanted = (
        (comparison.desk.profit.mean, 3),
        (max(abs(gain.mean), gain.margin), 2),
        (gain.margin, 1),
    )
    places = (figures - 1 - math.floor(math.log10(abs(size))) for size, figures in wanted if size)
    return max(places, default=0)
