"""The rules that can be simulated, and their names."""

from dataclasses import dataclass

from msgspec.structs import replace

from salesdesk.model.checks import MOST_DAYS, check_range, refuse
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.on_time_map import USUAL_CHOICE, PolicyChoice
from salesdesk.support.i18n import tr

DESK_RULES = ("h2", "h1", "fcfs", "tuned")
CALIBRATED_RULES = ("cons", "state", "w1", "w2")
# How shops quote without the desk.
RIVAL_RULES = ("loading", "by_class", "standard")
RULE_NAMES = (*DESK_RULES, *CALIBRATED_RULES, *RIVAL_RULES)


@dataclass(frozen=True)
class Rule:
    """A rule by name. Where `constant` is None and the rule needs one, it is found first."""

    name: str
    constant: float | None = None
    """For `tuned` the congestion weight, for `standard` and `cons` the lead time, for `state` c,
    for `w1` α, for `w2` β, and for `loading` the safety time."""
    tardiness: float | None = None
    """For `w1` and `w2`, the expected lateness at which the high class is quoted."""
    missed: float | None = None
    """H2's tardiness, if the rule was to be calibrated to it and no constant came close."""
    lead_times: tuple[tuple[str, float], ...] = ()
    """For `by_class`, each class's name and lead time."""
    is_stated: bool = False
    """Those are the shop's own, and not the best."""
    choice: PolicyChoice = USUAL_CHOICE
    """For the desk's rules. `choosing.as_on_the_desk` gives the one that the desk would follow."""

    def __post_init__(self) -> None:
        if self.name not in RULE_NAMES:
            cause = tr("there is no rule “{name}”; use {known}")
            raise refuse("rules", cause.format(name=self.name, known=", ".join(RULE_NAMES)))

    def constant_for(self, class_name: str) -> float:
        return dict(self.lead_times).get(class_name, self.constant or 0.0)

    def adopted_by(self, scenario: Scenario) -> Scenario:
        """The shop with this rule, one of `DESK_RULES`, as its policy."""
        if self.name == "tuned":
            return replace(scenario, policy="h2", congestion_weight=self.constant or 0.0)
        return replace(scenario, policy=self.name)

    def check(self, scenario: Scenario) -> None:
        if self.name not in rules_for(scenario):
            cause = tr(
                "the rule “{name}” needs a shop of one machine, not one with routes; use {known}"
            )
            known = ", ".join(rules_for(scenario))
            raise refuse("rules", cause.format(name=self.name, known=known))

    @property
    def title(self) -> str:
        """The rule in a manager's words."""
        if self.name == "standard" and self.constant is not None:
            return tr("Standard lead time of {days:.3g} days", days=self.constant)
        return {
            "h2": tr("Best date and place in line (H2)"),
            "h1": tr("Best date, ignoring congestion (H1)"),
            "fcfs": tr("Best date, first come first served"),
            "tuned": tr("Best date and place in line, tuned"),
            "cons": tr("One lead time for all (CONS)"),
            "state": tr("Lead time by queue length (STATE)"),
            "w1": tr("Priority, by mean wait (W1)"),
            "w2": tr("Priority, by wait and spread (W2)"),
            "by_class": tr("A fixed lead time for each class"),
            "loading": tr("Finite loading, as in an ERP"),
            "standard": tr("Standard lead time"),
        }[self.name]


def rules_for(scenario: Scenario) -> tuple[str, ...]:
    """The names of the rules that can be simulated in this shop."""
    return (*DESK_RULES, *RIVAL_RULES) if scenario.work_centres else RULE_NAMES


def constant_lead_time(days: float) -> Rule:
    """Quote everybody `days` working days, and work by due date."""
    check_range("standard_lead_time", days, 0, MOST_DAYS)
    return Rule("standard", float(days))


def stated_by_class(shop: Scenario) -> Rule | None:
    """A class that states no lead time has the shop's standard, or else the longest stated."""
    own = {each.name: each.standard_lead_time for each in shop.classes}
    if not (stated := [days for days in own.values() if days is not None]):
        return None
    usual = max(stated) if shop.standard_lead_time is None else shop.standard_lead_time
    lead_times = tuple((name, float(usual if days is None else days)) for name, days in own.items())
    return Rule("by_class", lead_times=lead_times, is_stated=True)
