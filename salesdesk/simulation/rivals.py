"""The constants with which the desk's rivals earn most.

They are searched on the customers that are then reported on, which favours the rival. A fixed
lead time must win as many key accounts as the desk does, or it would gain by driving them off.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import permutations

import numpy as np

from salesdesk.model.acceptance import lead_time_at
from salesdesk.model.checks import MOST_DAYS
from salesdesk.model.scenario import Scenario
from salesdesk.simulation.calibration import longest_patience
from salesdesk.simulation.congestion_choice import as_on_the_desk
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.plan import RunPlan
from salesdesk.simulation.result_cache import ResultCache
from salesdesk.simulation.rules import Rule, constant_lead_time, stated_by_class
from salesdesk.support.arrays import Floats
from salesdesk.support.progress import Progress, unwatched

# Inquiries for each constant that is tried. A shop with routes takes ten times as long over one.
_ONE_MACHINE_INQUIRIES, _ROUTED_INQUIRIES = 200_000, 24_000
_MOST_TRIES = 150
# So much less of a key account's inquiries still counts as serving it alike.
_FEWER_KEY_ORDERS = 0.02

_found: ResultCache[Rule] = ResultCache(24)


def best_rival(
    scenario: Scenario, name: str, plan: RunPlan, progress: Progress = unwatched
) -> Rule:
    """`standard`, `by_class` or `loading`. Lead times are whole days, where promises are dates."""
    if name == "by_class" and (stated := stated_by_class(scenario)):
        return stated
    most = _ROUTED_INQUIRIES if scenario.work_centres else _ONE_MACHINE_INQUIRIES
    plan = replace(plan.within(scenario, most), observe_every=0)
    search = {"standard": _standard, "by_class": _by_class, "loading": _loading}[name]
    return _found.get((scenario, name, plan), lambda: search(_Trials(scenario, plan, progress)))


class _Trials:
    """What each rule earns on the same customers."""

    def __init__(self, scenario: Scenario, plan: RunPlan, progress: Progress) -> None:
        self.scenario, self._plan, self._progress = scenario, plan, progress
        self.profits: dict[Rule, float] = {}
        self.overloaded: set[Rule] = set()
        self.fine_digits = 2 - int(np.log10(scenario.processing.mean) // 1)
        self.digits = 0 if scenario.time.whole_days else self.fine_digits
        self.longest = min(1.05 * longest_patience(scenario) + 1, MOST_DAYS)

    @cached_property
    def longest_by_class(self) -> Floats:
        shop, longest = self.scenario, np.full(len(self.scenario.classes), self.longest)
        if keys := [(n, each) for n, each in enumerate(shop.classes) if each.always_quote]:
            desk = as_on_the_desk(shop, Rule(shop.policy), lambda _: self._progress(0.0))
            served = run_rule(shop, desk, self._plan, None, lambda _: self._progress(0.0)).classes
            for index, each in keys:
                share = served[each.name].win_rate / max(each.win_rate, 1e-9)
                share = min(share, float(each.acceptance.probability(0.0))) - _FEWER_KEY_ORDERS
                if share > 0:
                    # A promise runs to the end of its day.
                    days = lead_time_at(each.acceptance, share) - 0.5 * shop.time.whole_days
                    longest[index] = max(round(days, self.digits), 0.0)
        return longest

    def profit(self, rule: Rule) -> float:
        if rule not in self.profits:
            done = 1 - 0.95 ** len(self.profits)
            outcome = run_rule(
                self.scenario, rule, self._plan, None, lambda _: self._progress(done)
            )
            self.profits[rule] = outcome.profit.mean
            if outcome.overloaded:
                self.overloaded.add(rule)
        return self.profits[rule]

    def best_of(self, rules: list[Rule]) -> Rule:
        """Each of the rules wins more work than the one before."""
        tried = []
        for rule in rules:
            self.profit(rule)
            tried.append(rule)
            # The rest would only be more overloaded, and a long book with routes is slow to play.
            losing = self.profits[rule] < max(self.profits[each] for each in tried)
            if self.scenario.work_centres and rule in self.overloaded and losing:
                break
        return max(reversed(tried), key=self.profit)

    def best_constant(self, name: str, high: float, digits: int, grids: tuple[int, ...]) -> Rule:
        """On finer and finer grids, each with so many points."""
        low, bests, most = 0.0, [], high if name == "standard" else MOST_DAYS
        for points in grids:
            constants = np.unique(np.linspace(low, high, points).round(digits))[::-1]
            bests.append(self.best_of([Rule(name, days) for days in constants.tolist()]))
            best, step = max(bests, key=self.profit).constant or 0.0, (high - low) / (points - 1)
            low, high = max(best - step, 0.0), min(best + step, most)
        return Rule(name, best)


def _standard(trials: _Trials) -> Rule:
    found = trials.best_constant(
        "standard", trials.longest_by_class.min(), trials.digits, (21, 9, 9)
    )
    return constant_lead_time(found.constant or 0.0)


def _loading(trials: _Trials) -> Rule:
    return trials.best_constant("loading", trials.longest / 2, trials.fine_digits - 1, (9, 7))


def _by_class(trials: _Trials) -> Rule:
    classes = trials.scenario.classes

    def rule(lead_times: list[float]) -> Rule:
        days = np.clip(lead_times, 0, trials.longest_by_class).round(trials.digits).tolist()
        return Rule("by_class", lead_times=tuple(zip([c.name for c in classes], days, strict=True)))

    def neighbours(of: Rule, step: float) -> Iterator[Rule]:
        days, moves = np.array([each for _, each in of.lead_times]), step * np.eye(len(classes))
        for move in moves:
            yield from (rule((days + sign * move).tolist()) for sign in (1, -1))
        # Where the shop is full, one class can have more only if another has less.
        for later, sooner in permutations(moves, 2):
            yield rule((days + later - sooner).tolist())

    # Start from one lead time for all, or from winning the same share of every class.
    shares = (0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 0.97)
    alike = trials.best_of([rule([lead_time_at(c.acceptance, p) for c in classes]) for p in shares])
    best = max(alike, rule([_standard(trials).constant or 0.0] * len(classes)), key=trials.profit)
    finest = 1.0 if trials.scenario.time.whole_days else trials.longest / 100
    step = finest * 2 ** max(round(np.log2(trials.longest / 12 / finest)), 0)
    while step >= finest:
        untried = (each for each in neighbours(best, step) if len(trials.profits) < _MOST_TRIES)
        better = next((each for each in untried if trials.profit(each) > trials.profit(best)), None)
        best, step = (better, step) if better else (best, step / 2)
    return best
