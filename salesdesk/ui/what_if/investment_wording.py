"""An investment, its payback and its effect on the bottleneck, in words."""

import math
from collections.abc import Callable

from salesdesk.simulation.investments import Investment, Payback
from salesdesk.simulation.outcome import Outcome
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.formats import days, percent, trimmed
from salesdesk.ui.quoting.shift_wording import people

_MOST_YEARS = 50


def describe_investment(investment: Investment) -> str:
    amount, name = investment.amount, investment.name
    if investment.resource == "machines":
        count = int(abs(amount))
        more = trn("{n} more machine", "{n} more machines", count)
        what = more if amount > 0 else trn("{n} machine fewer", "{n} machines fewer", count)
    elif investment.resource == "people":
        more = trn(
            "{count} more person", "{count} more people", 1 + (amount != 1), count=trimmed(amount)
        )
        what = more if amount > 0 else tr("{people} fewer", people=people(-amount))
    elif investment.machines:
        one, many = "{hours} more hours on {n} machine", "{hours} more hours on {n} machines"
        what = trn(one, many, investment.machines, hours=trimmed(amount))
    elif investment.is_at_centre:
        one, many = "{hours} more hour a day", "{hours} more hours a day"
        what = trn(one, many, 1 if amount == 1 else 2, hours=trimmed(amount))
    else:
        what, name = tr("{days} shorter", days=days(amount)), name or tr("Transit")
    return f"{name}: {what}" if name else what


def describe_costs(once: float, a_year: float, money: Callable[[float], str]) -> str:
    if once > 0 and a_year > 0:
        return tr("costs {once} once and {yearly} a year", once=money(once), yearly=money(a_year))
    parts = []
    if once:
        text = tr("costs {amount} once") if once > 0 else tr("brings in {amount} once")
        parts.append(text.format(amount=money(abs(once))))
    if a_year:
        text = tr("costs {amount} a year") if a_year > 0 else tr("saves {amount} a year")
        parts.append(text.format(amount=money(abs(a_year))))
    return tr(" and ").join(parts) or tr("no cost entered")


def duration(years: float) -> str:
    if years > _MOST_YEARS:
        return tr("never") if math.isinf(years) else tr("over {n} years", n=_MOST_YEARS)
    if years >= 2:
        return tr("{years} years", years=trimmed(years, 1))
    return trn("{n} month", "{n} months", math.ceil(12 * years)) if years else tr("at once")


def short_payback(payback: Payback) -> str:
    return duration(payback.years) if payback.net.beyond_noise else tr("uncertain")


def payback_sentence(payback: Payback, money: Callable[[float], str]) -> str:
    net, amount = payback.net, money(round(abs(payback.net.mean), payback.net.decimals))
    if not net.beyond_noise:
        return tr("What is left after the costs is within the noise, so it may never pay back.")
    if net.mean < 0 and payback.cost_once < 0:
        text = tr("In all it loses {amount} a year, which uses up what it brings in after {time}.")
        return text.format(amount=amount, time=duration(payback.cost_once / net.mean))
    if net.mean < 0:
        return tr("In all it loses {amount} a year, and never pays back.", amount=amount)
    if payback.cost_once <= 0:
        return tr("In all it gains {amount} a year, with nothing to pay back.", amount=amount)
    usual, soonest, latest = map(duration, (payback.years, payback.soonest, payback.latest))
    if soonest != latest:
        usual = tr("{time} ({soonest} to {latest})", time=usual, soonest=soonest, latest=latest)
    return tr("That leaves {amount} a year, and pays back in {time}.", amount=amount, time=usual)


def busiest(outcome: Outcome) -> str:
    busy = percent(outcome.busy[outcome.bottleneck])
    return tr("{centre} ({busy} busy)", centre=outcome.bottleneck, busy=busy)


def bottleneck_sentence(before: Outcome, after: Outcome) -> str:
    if before.bottleneck != after.bottleneck:
        text = tr("The bottleneck moves from {before} to {after}.")
        return text.format(before=busiest(before), after=busiest(after))
    return tr("The bottleneck stays at {centre}.", centre=busiest(after))
