"""What the demonstration and the report say. Every sentence follows from the comparison."""

import math

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.runs import Estimate, Outcome
from salesdesk.support.i18n import tr, trn
from salesdesk.training.comparison import MISJUDGED_PATIENCE, Comparison
from salesdesk.ui.common.formats import Formats, days, percent, trimmed, working_days
from salesdesk.ui.common.theme import Colours


def shop_title(shop: Scenario, made_up: bool) -> str:
    return tr("{shop} (a made-up shop)", shop=shop.name) if made_up else shop.name


class Story:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison, self.formats = comparison, Formats(comparison.shop)
        self.lead_time = comparison.baseline.rule.constant or 0.0

    def money(self, amount: float, like: float | None = None) -> str:
        """To three figures, its own or those of `like`: a simulation supports no more."""
        scale = abs(amount if like is None else like)
        digits = 2 - math.floor(math.log10(scale)) if scale else 0
        amount = round(amount, digits)
        return self.formats.money(amount, min(digits, self.formats.decimals) if amount % 1 else 0)

    def signed(self, amount: float) -> str:
        return ("+" if amount > 0 else "") + self.money(amount)

    def name(self, rule: Outcome) -> str:
        if rule is self.comparison.desk:
            return tr("The desk")
        time = days(rule.rule.constant or 0.0)
        if rule is self.comparison.standard:
            return tr("Today: {time} for all", time=time)
        return tr("Best constant: {time}", time=time)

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
        if self.comparison.standard:
            return tr("One lead time ignores who is asking, and how full the shop is.")
        return tr("The shop states no standard lead time, so this is the one that earns most.")

    @property
    def problem_facts(self) -> list[tuple[str, str]]:
        """A figure and its caption."""
        usual = self.comparison.baseline
        lost = tr("of inquiries go elsewhere")
        asking = {name: each for name, each in usual.classes.items() if each.inquiries}
        if len(asking) > 1:
            worst = min(asking, key=lambda name: asking[name].win_rate)
            text = tr("of inquiries go elsewhere, and {share} of {kind} ones")
            lost = text.format(share=percent(1 - asking[worst].win_rate), kind=worst)
        return [
            (percent(1 - usual.win_rate), lost),
            (percent(1 - usual.utilization), tr("of the time, the shop stands idle")),
            (percent(1 - usual.on_time if usual.delivered else 0), tr("of orders are late")),
        ]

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
            "On average, against {time} for all. 95% interval: {interval}. "
            "Ahead in {ahead} of {years} simulated years.",
            time=days(self.lead_time),
            interval=self.interval(found.gain),
            ahead=found.years_ahead,
            years=found.years,
        )

    def interval(self, gain: Estimate) -> str:
        like = min(abs(gain.mean), 100 * gain.margin) or None
        low, high = (self.money(end, like) for end in (gain.low, gain.high))
        return tr("{low} to {high}", low=low, high=high).replace(" ", "\u00a0")

    @property
    def cross_checks(self) -> list[tuple[str, str]]:
        """A figure and its caption."""
        found = self.comparison
        best, wrong = found.gain_over_best, found.gain_if_misjudged
        fair = tr("a year against the best constant lead time, {time} ({interval})")
        hasty = tr(
            "a year against the best constant, if customers are {share} less patient than the "
            "desk believes ({interval})"
        )
        time, share = (
            days(found.best_constant.rule.constant or 0.0),
            percent(1 - MISJUDGED_PATIENCE),
        )
        first = self.signed(best.mean), fair.format(time=time, interval=self.interval(best))
        if found.best_constant is found.baseline:
            text = tr("in the worst simulated year. No constant lead time earns more than {time}.")
            first = self.signed(found.least_gain), text.format(time=time)
        second = self.signed(wrong.mean), hasty.format(share=share, interval=self.interval(wrong))
        return [first, second]

    @property
    def race_detail(self) -> str:
        return tr(
            "Of {years} simulated years, this is the one with the median difference.",
            years=self.comparison.years,
        )

    @property
    def assumptions(self) -> list[tuple[str, str]]:
        """A heading and its sentences."""
        found, shop = self.comparison, self.comparison.shop
        demand = tr(
            "{rate} inquiries a working day, at random, in {classes}. They accept dates as the "
            "shop's curves say, and the desk knows those curves.",
            rate=trimmed(sum(kind.arrival_rate for kind in shop.classes)),
            classes=trn("{n} class", "{n} classes", len(shop.classes)),
        )
        work = tr(
            "One order at a time. A standard job takes {mean}, with a spread of {spread}. "
            "No breakdowns and no overtime.",
            mean=days(shop.processing.mean),
            spread=percent(shop.processing.cv),
        )
        runs = tr(
            "{years} years of {days} working days, each from an empty shop. Every rule meets the "
            "same customers and job times.",
            years=found.years,
            days=trimmed(found.desk.days, 0),
        )
        rival = tr(
            "It never declines and never negotiates, and orders run first come, first served."
        )
        if found.baseline.overloaded:
            rival += " " + tr("Here it wins more work than the shop can do.")
        else:
            rival += " " + tr("Reps who already bend it will gain less.")
        profit = tr(
            "The margin of delivered orders, less the stated cost of each late day. "
            "Rush surcharges and reputation are not counted."
        )
        chance = tr(
            "They cover the luck of the simulation. They do not cover errors in the shop's "
            "parameters, which may matter more."
        )
        return [
            (tr("The simulation"), runs),
            (tr("Customers"), demand),
            (tr("One bottleneck"), work),
            (tr("The constant lead time"), rival),
            (tr("Profit"), profit),
            (tr("The intervals"), chance),
        ]
