"""How long to simulate, and on which customers."""

from dataclasses import dataclass, replace

from salesdesk.model.checks import check_range, refuse
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr

MOST_RUN_DAYS = 10_000_000
MOST_RUNS = 10_000
MOST_INQUIRIES = 200_000_000
_OBSERVED, _OBSERVED_WITH_ROUTES = 8000, 1500

# Customers that are reported on, those on whom a weight is searched and then confirmed, and
# those to whom the on-time map is fitted.
REPORTING, SEARCHING, CONFIRMING, FITTING = range(4)


@dataclass(frozen=True)
class RunPlan:
    days: float = 2000.0
    runs: int = 10
    seed: int = 1
    purpose: int = REPORTING
    first_run: int = 0
    observe_every: int = 0
    """Keep the open orders' on-time probabilities after one booking in so many."""
    warm_up: float = 0.0
    """Days that are played first, and not counted. A run starts empty and counts an order when it
    is delivered, so a short one understates the margin, and most where lead times are long."""

    def __post_init__(self) -> None:
        # Whole numbers from a command line can be too large for a float.
        check_range("days", max(min(self.days, 1e300), -1e300), 1, MOST_RUN_DAYS)
        check_range("runs", max(min(self.runs, 1e300), -1e300), 1, MOST_RUNS)
        if self.seed < 0:
            raise refuse("seed", tr("must not be negative"))

    def inquiries(self, scenario: Scenario) -> float:
        return (
            self.days
            * self.runs
            * sum(customer_class.arrival_rate for customer_class in scenario.classes)
        )

    def check(self, scenario: Scenario) -> None:
        if (count := self.inquiries(scenario)) > MOST_INQUIRIES:
            cause = tr(
                "these runs would have {count:,.0f} inquiries, and the limit is {most:,}; "
                "use fewer days or runs"
            )
            raise refuse("days", cause.format(count=count, most=MOST_INQUIRIES))

    def within(self, scenario: Scenario, inquiries: float) -> "RunPlan":
        """The same, cut down to about so many inquiries: first in runs, then in days."""
        share = inquiries / max(self.inquiries(scenario), inquiries)
        runs = max(round(self.runs * share), min(self.runs, 4))
        days = min(self.days, max(self.days * share * self.runs / runs, 1.0))
        return replace(self, days=days, runs=runs)

    def observing(self, scenario: Scenario) -> "RunPlan":
        """Just often enough for each class's mean chance, since observing is slow with routes."""
        wanted = _OBSERVED_WITH_ROUTES if scenario.work_centres else _OBSERVED
        return replace(self, observe_every=int(self.inquiries(scenario) / wanted) + 1)

    def parts(self, runs: int) -> list["RunPlan"]:
        """In parts of so many runs. Their outcomes, merged in order, are this plan's."""
        return [
            replace(self, runs=min(runs, self.runs - done), first_run=self.first_run + done)
            for done in range(0, self.runs, runs)
        ]
