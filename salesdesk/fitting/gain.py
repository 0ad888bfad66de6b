"""What new parameters would earn."""

from collections.abc import Collection
from dataclasses import dataclass

from salesdesk.fitting.proposal import PARTS, Part, Proposal
from salesdesk.simulation.plan import RunPlan
from salesdesk.simulation.runs import Estimate, difference, simulate
from salesdesk.support.progress import Progress, part_of, unwatched

_MOST_INQUIRIES = 60_000
# With routes each quote is sampled, which is some hundred times slower.
_MOST_SAMPLED_INQUIRIES = 20_000


@dataclass(frozen=True)
class Gain:
    """Margin a working day."""

    present: float
    proposed: float
    change: Estimate


def simulate_gain(
    proposal: Proposal, parts: Collection[Part] = PARTS, progress: Progress = unwatched
) -> Gain:
    """Quote by the present and by the chosen parameters, to the same customers.

    Those behave as the whole fit says. So the interval holds the simulation's noise, but not the
    fit's own error, which flatters the proposal somewhat.
    """
    shop = proposal.scenario()
    most = _MOST_SAMPLED_INQUIRIES if shop.work_centres else _MOST_INQUIRIES
    plan = RunPlan(days=2000, runs=12).within(shop, most)
    before, after = (
        simulate(
            shop,
            shop.policy,
            days=plan.days,
            runs=plan.runs,
            believed=believed,
            progress=part_of(progress, index / 2, (index + 1) / 2),
        )
        for index, believed in enumerate((proposal.present, proposal.scenario(parts)))
    )
    change = difference(after, before).times(1 / plan.days)
    return Gain(before.profit_over(1).mean, after.profit_over(1).mean, change)
