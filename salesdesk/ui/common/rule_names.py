"""The ways of quoting in a manager's words, for What-if, the presentation and the report."""

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.fair_rivals import todays_habit
from salesdesk.simulation.rules import Rule
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import days, working_days

_NAMES = {
    "h2": tr("Best date and place in line"),
    "h1": tr("Best date, ignoring later inquiries"),
    "fcfs": tr("Best date, first come first served"),
    "tuned": tr("Best date and place, tuned"),
    "cons": tr("Textbook: one lead time"),
    "state": tr("Textbook: by queue length"),
    "w1": tr("Textbook: priority, by mean wait"),
    "w2": tr("Textbook: priority, wait and spread"),
    "by_class": tr("A lead time for each class"),
    "loading": tr("An ERP's finite loading"),
}


def rule_name(rule: Rule, *, stated: bool = False) -> str:
    """`stated` is for the shop's own standard lead time, as against the best one."""
    if rule.is_stated:
        return tr("Our lead times by class")
    if rule.name != "standard":
        return _NAMES[rule.name]
    text = tr("Our standard: {days}") if stated else tr("Best for all: {days}")
    return text.format(days=days(rule.constant or 0.0))


def rival_in_sentence(rule: Rule) -> str:
    if rule.name == "standard":
        return tr("a standard lead time of {days}", days=working_days(rule.constant or 0.0))
    if rule.is_stated:
        return tr("today's lead times by class")
    if rule.name == "by_class":
        return tr("the best fixed lead time for each class")
    return tr("an ERP's finite loading")


def rival_constants(rule: Rule) -> str:
    if rule.name == "loading":
        return tr("{days} of safety time", days=days(rule.constant or 0.0))
    if rule.name == "standard":
        return tr("{days} for every class", days=days(rule.constant or 0.0))
    return ", ".join(f"{name} {days(time)}" for name, time in rule.lead_times)


def why_it_leads(shop: Scenario) -> str:
    if shop.quotes_today or todays_habit(shop) == "by_class":
        return tr("The headline's rival is nearest to how the shop says that it quotes today.")
    if todays_habit(shop):
        return tr("The headline's rival is the only way of quoting that the shop has stated.")
    return tr("The shop does not say how it quotes, so the headline's rival is the strongest.")
