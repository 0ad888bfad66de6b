"""How much What-if simulates: a shop with routes is answered roughly first, and then in stages."""

from dataclasses import dataclass, replace
from datetime import timedelta
from functools import reduce

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.calibration import longest_patience
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.outcome import Outcome
from salesdesk.simulation.packing import CALENDAR_START
from salesdesk.simulation.plan import Plan
from salesdesk.simulation.recent import Recent
from salesdesk.simulation.rules import Rule
from salesdesk.support.progress import Progress, in_turn

LAST_STAGE = -1

_RUNS, _INQUIRIES_A_RUN, _MOST_INQUIRIES = 16, 2500, 150_000

# With routes: the inquiries of a run in the first answer and in the later ones, the runs that the
# later ones grow to, and the most runs of all the simulations of one question together.
_FIRST_INQUIRIES, _LATER_INQUIRIES = 200, 1400
_RUNS_A_PART, _LATER_RUNS, _MOST_RUNS = 4, (4, 8, 16, 32), 128
# An inquiry costs time in proportion to the book. Shops with a longer one get fewer.
_USUAL_BOOK = 80

_outcomes: Recent[Outcome] = Recent(200)


@dataclass(frozen=True)
class Stage:
    """The customers that all sides of one comparison meet."""

    plan: Plan
    is_last: bool

    @classmethod
    def of(cls, shop: Scenario, number: int, simulations: int) -> "Stage":
        """Stages count from 0. A question that takes many simulations ends after fewer."""
        if not shop.work_centres:
            return cls(_one_machine_plan(shop), True)
        first, later = (_routed_days(shop, n) for n in (_FIRST_INQUIRIES, _LATER_INQUIRIES))
        most = max(_MOST_RUNS / simulations, _LATER_RUNS[0])
        plans = [Plan(first, _RUNS_A_PART), *(Plan(later, n) for n in _LATER_RUNS if n <= most)]
        plan = plans[min(number, len(plans) - 1)]
        return cls(replace(plan, warm_up=warm_up_days(shop)), plan is plans[-1])

    def run(self, shop: Scenario, rule: Rule, believed: Scenario, progress: Progress) -> Outcome:
        """Runs are remembered, for the next stage and for the next move of a slider."""

        def run_part(part: Plan, step: Progress) -> Outcome:
            return _outcomes.get(
                (shop, rule, part, believed),
                lambda: run_rule(shop, rule, part, believed, step),
            )

        parts = self.plan.parts(_RUNS_A_PART) if shop.work_centres else [self.plan]
        return reduce(Outcome.merged, (run_part(*each) for each in in_turn(parts, progress)))


def days_a_year(shop: Scenario) -> float:
    start = shop.time.local(CALENDAR_START)
    return shop.time.days_between(start, start + timedelta(days=365))


def warm_up_days(shop: Scenario) -> float:
    """Longer than nearly any order stays."""
    return 1.25 * longest_patience(shop)


def routed_inquiries(shop: Scenario, usual: float) -> float:
    """As many as take the time of `usual` inquiries in a shop with a book of the usual length."""
    return usual / max(_rate(shop) * longest_patience(shop) / _USUAL_BOOK, 1.0)


def _one_machine_plan(shop: Scenario) -> Plan:
    # Many times the longest wait, so that starting from an empty shop hardly shows.
    days = min(max(_INQUIRIES_A_RUN / _rate(shop), 50 * longest_patience(shop)), 1e6)
    return Plan(float(f"{days:.1g}"), _RUNS).within(shop, _MOST_INQUIRIES)


def _routed_days(shop: Scenario, inquiries: float) -> float:
    days = max(routed_inquiries(shop, inquiries) / _rate(shop), warm_up_days(shop), 1.0)
    return float(f"{min(days, 1e6):.2g}")


def _rate(shop: Scenario) -> float:
    return max(sum(each.arrival_rate for each in shop.classes), 1e-9)
