"""Runs that are counted only once the shop has filled.

A run starts empty, and counts an order when it is delivered. In a short run that understates the
margin, and most for the rule with the longest lead times.
"""

from dataclasses import replace

import numpy as np

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.calibration import longest_patience
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.outcome import Outcome, Run
from salesdesk.simulation.plan import Plan
from salesdesk.simulation.rules import Rule
from salesdesk.simulation.runs import Trace, trace
from salesdesk.support.arrays import Records
from salesdesk.support.progress import Progress, part_of, unwatched


def warm_up_days(shop: Scenario) -> float:
    """Longer than nearly any order stays."""
    return max(1.25 * longest_patience(shop), 1.0)


def run_warm(
    shop: Scenario,
    rule: Rule,
    plan: Plan,
    warm_up: float,
    believed: Scenario | None = None,
    progress: Progress = unwatched,
) -> Outcome:
    """`run_rule`, for the plan's days after the first `warm_up`."""
    if not warm_up:
        return run_rule(shop, rule, plan, believed, progress)
    # The seed fixes a run, so the short one is exactly how the long one began.
    share = warm_up / (2 * warm_up + plan.days)
    start, whole = (
        run_rule(shop, rule, replace(plan, days=days), believed, part_of(progress, *part))
        for days, part in ((warm_up, (0.0, share)), (warm_up + plan.days, (share, 1.0)))
    )
    runs = [
        Run(
            _less(end.tallies, begun.tallies),
            _less(end.centres, begun.centres),
            end.observations,
            end.turned_away,
        )
        for begun, end in zip(start.runs, whole.runs, strict=True)
    ]
    return Outcome.of_runs(shop, rule, plan.days, runs, start.seconds + whole.seconds)


def trace_warm(
    shop: Scenario,
    rule: Rule,
    plan: Plan,
    skipped: int,
    run: int,
    frames: int,
    progress: Progress = unwatched,
) -> Trace:
    """One run of `run_warm` in so many frames, after a warm-up as long as `skipped` frames."""
    days, frames = plan.days * (1 + skipped / frames), frames + skipped
    whole = trace(shop, rule, days=days, frames=frames, seed=plan.seed, run=run, progress=progress)
    totals = whole.days, whole.profit, whole.inquiries, whole.won, whole.on_time, whole.late
    moments, profit, inquiries, won, on_time, late = (
        each[skipped:] - each[skipped] for each in totals
    )
    return Trace(rule, moments, profit, inquiries, won, on_time, late, whole.queue[skipped:])


def _less(end: Records, begun: Records) -> Records:
    return np.asarray((end.view(float) - begun.view(float)).view(end.dtype))
