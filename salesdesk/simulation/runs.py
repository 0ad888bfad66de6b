"""Simulate a shop under a quoting rule.

    desk = simulate(scenario, "h2", days=2000, runs=10, seed=1)
    usual = simulate(scenario, constant_lead_time(10), days=2000, runs=10, seed=1)
    gain = difference(desk, usual)            # .mean, .low, .high, .beyond_noise

A seed fixes the customers, so rules that share a scenario and a seed face the same ones. Every run
starts with an empty shop, and days are working days. Where promises are dates, every rule promises
the end of a working day; one that quotes by formula rounds up to it.

Any thread may call, and the runs share two cores. numba is imported by the first simulation,
which takes some seconds more if `needs_compiling(scenario)`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from salesdesk.model.checks import check_range
from salesdesk.model.scenario import Scenario
from salesdesk.simulation.calibration import calibrate
from salesdesk.simulation.compiled import needs_compiling
from salesdesk.simulation.congestion_choice import as_on_the_desk
from salesdesk.simulation.customers import batches, with_delays_like
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.outcome import Estimate, Figures, Outcome, difference
from salesdesk.simulation.plan import RunPlan
from salesdesk.simulation.rivals import best_rival
from salesdesk.simulation.rules import RIVAL_RULES, RULE_NAMES, Rule, constant_lead_time, rules_for
from salesdesk.simulation.simulator import Simulator
from salesdesk.simulation.tuning import tuned_rule
from salesdesk.support.arrays import Floats, Ints
from salesdesk.support.progress import Progress, part_of, unwatched

__all__ = [
    "RULE_NAMES",
    "Estimate",
    "Figures",
    "Outcome",
    "Rule",
    "Trace",
    "best_constant_lead_time",
    "compare",
    "constant_lead_time",
    "difference",
    "needs_compiling",
    "rules_for",
    "simulate",
    "trace",
]


def simulate(
    scenario: Scenario,
    rule: Rule | str = "h2",
    *,
    days: float = 2000,
    runs: int = 10,
    seed: int = 1,
    progress: Progress = unwatched,
    believed: Scenario | None = None,
) -> Outcome:
    """Simulate `runs` runs of `days` days in the shop that `scenario` describes.

    `rule` is a `Rule` or one of `RULE_NAMES`. `h2` has the scenario's congestion weight, as on the
    desk, and `standard` its standard lead time. Without one, `standard` takes the constant that
    earns most, as `by_class` and `loading` do. `tuned` is tuned first, and the four rules from
    the literature are calibrated to H2's tardiness; where that fails, `rule.missed` says so.

    With `believed`, the rule is solved, tuned and calibrated for that scenario and quotes by it,
    while customers, job times, money and the calendar follow `scenario`. It needs every class of
    `scenario`, by name.
    """
    plan = RunPlan(days, runs, seed)
    plan.check(scenario)
    settled = _settle(believed or scenario, rule, plan, part_of(progress, 0.0, 0.5))
    return run_rule(scenario, settled, plan, believed, part_of(progress, 0.5, 1.0))


def compare(
    scenario: Scenario,
    rules: Sequence[Rule | str],
    *,
    days: float = 2000,
    runs: int = 10,
    seed: int = 1,
    progress: Progress = unwatched,
    observed: bool = False,
) -> list[Outcome]:
    """`simulate` for each rule, on the same customers and in the order given.

    With `observed`, the outcomes are fit for `on_time_fit.shown_at_booking`.
    """
    return compare_on(scenario, rules, RunPlan(days, runs, seed), progress, observed=observed)


def compare_on(
    scenario: Scenario,
    rules: Sequence[Rule | str],
    plan: RunPlan,
    progress: Progress,
    *,
    observed: bool = False,
) -> list[Outcome]:
    wanted = [_as_rule(rule) for rule in rules]
    plan.check(scenario)
    for rule in wanted:
        rule.check(scenario)
    outcomes: list[Outcome] = []
    for index, rule in enumerate(wanted):
        step = part_of(progress, index / len(wanted), (index + 1) / len(wanted))
        tardiness = next((each.tardiness for each in outcomes if each.rule.name == "h2"), None)
        settled = _settle(scenario, rule, plan, part_of(step, 0.0, 0.5), tardiness)
        reported = plan.observing(scenario) if observed else plan
        outcomes.append(run_rule(scenario, settled, reported, None, part_of(step, 0.5, 1.0)))
    return outcomes


def best_constant_lead_time(
    scenario: Scenario,
    *,
    days: float = 2000,
    runs: int = 10,
    seed: int = 1,
    progress: Progress = unwatched,
) -> Outcome:
    """The one lead time for all that earns most on these customers. It is `rule.constant`."""
    plan = RunPlan(days, runs, seed)
    plan.check(scenario)
    rule = best_rival(scenario, "standard", plan, part_of(progress, 0.0, 0.9))
    return run_rule(scenario, rule, plan, None, part_of(progress, 0.9, 1.0))


@dataclass(frozen=True, eq=False)
class Trace:
    """One run, frame by frame. All but `queue` are totals up to the day in `days`."""

    rule: Rule
    days: Floats
    profit: Floats
    inquiries: Ints
    won: Ints
    on_time: Ints
    late: Ints
    queue: Ints
    """Open orders, the running one included."""


def trace(
    scenario: Scenario,
    rule: Rule | str = "h2",
    *,
    days: float = 250,
    frames: int = 500,
    seed: int = 1,
    run: int = 0,
    progress: Progress = unwatched,
    believed: Scenario | None = None,
    warm_up: float = 0.0,
) -> Trace:
    """Run number `run` of `simulate`, at day 0 and at `frames` even steps up to `days`.

    Day 0 comes after `warm_up` days that are not counted.
    """
    plan = RunPlan(days, 1, seed)
    plan.check(scenario)
    check_range("frames", frames, 1, 100_000)
    known = believed or scenario
    settled = _settle(known, rule, RunPlan(seed=seed), part_of(progress, 0.0, 0.5))
    scenario = with_delays_like(scenario, believed)
    simulator = Simulator(scenario, settled, believed, part_of(progress, 0.5, 0.8))
    simulator.start(batches(scenario, seed, plan.purpose, run))
    moments = np.linspace(0.0, days, frames + 1)
    profit, counts = np.zeros(frames + 1), np.zeros((5, frames + 1), np.intp)
    for frame in range(0 if warm_up else 1, frames + 1):
        simulator.run_until(warm_up + moments[frame])
        totals = [simulator.tallies[name].sum() for name in ("inquiries", "won", "on_time")]
        late = simulator.tallies["delivered"].sum() - totals[-1]
        profit[frame], counts[:, frame] = (
            simulator.profit,
            (*totals, late, simulator.state["count"]),
        )
        progress(0.8 + 0.2 * frame / frames)
    totals_so_far = counts[:-1] - counts[:-1, :1]
    return Trace(settled, moments, profit - profit[0], *np.vstack([totals_so_far, counts[-1]]))


def _as_rule(rule: Rule | str) -> Rule:
    return Rule(rule) if isinstance(rule, str) else rule


def _is_searched(scenario: Scenario, rule: Rule) -> bool:
    stated = rule.name == "standard" and scenario.standard_lead_time is not None
    has_none = rule.name in ("h2", "h1", "fcfs")
    return rule.constant is None and not (rule.lead_times or stated or has_none)


def _settle(
    scenario: Scenario,
    asked: Rule | str,
    plan: RunPlan,
    progress: Progress,
    tardiness: float | None = None,
) -> Rule:
    """The rule with its constant. `tardiness` is H2's, if that is known already."""
    rule = _as_rule(asked)
    rule.check(scenario)
    if rule == Rule("standard") and scenario.standard_lead_time is not None:
        return constant_lead_time(scenario.standard_lead_time)
    if not _is_searched(scenario, rule):
        return as_on_the_desk(scenario, rule, progress)
    if rule.name in RIVAL_RULES:
        return best_rival(scenario, rule.name, plan, progress)
    if rule.name == "tuned":
        return tuned_rule(scenario, plan.seed, progress)
    if tardiness is None:
        h2 = as_on_the_desk(scenario, Rule("h2"))
        tardiness = run_rule(scenario, h2, plan, None, part_of(progress, 0, 0.3)).tardiness
    return calibrate(scenario, rule.name, tardiness, plan, part_of(progress, 0.3, 1.0))
