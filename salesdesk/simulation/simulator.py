"""One rule in one shop, a run at a time: the Python side of the compiled loops."""

import time
from collections.abc import Iterator

import numpy as np

from salesdesk.model.scenario import Scenario
from salesdesk.quoting.sampled.kernel.layout import WAIT
from salesdesk.simulation import packing, routed_packing
from salesdesk.simulation.compiled import loop_for
from salesdesk.simulation.customers import answering_at_once
from salesdesk.simulation.kernel import layout
from salesdesk.simulation.kernel.layout import Customers, RunTotals
from salesdesk.simulation.kernel.routed.layout import FUTURES, Floor
from salesdesk.simulation.outcome import Run
from salesdesk.simulation.rules import DESK_RULES, Rule
from salesdesk.support.arrays import Floats
from salesdesk.support.progress import Progress, unwatched

_MOST_OBSERVATIONS = 200_000
# The loop comes back about this often, so that it can be cancelled.
_SECONDS_A_CALL = 0.03


class Simulator:
    """For one thread. With routes, a quote rests on so many `futures`."""

    def __init__(
        self,
        scenario: Scenario,
        rule: Rule,
        believed: Scenario | None = None,
        progress: Progress = unwatched,
        *,
        observe_every: int = 0,
        futures: int = FUTURES,
    ) -> None:
        believed, quotes = believed or scenario, rule.name in DESK_RULES
        rule.check(scenario)
        if scenario.work_centres:
            scenario = routed_packing.usual_shop(scenario)
        routed_packing.check_same_centres(scenario, believed)
        self._ledger = RunTotals(
            np.zeros(1, layout.STATE),
            np.zeros(len(scenario.classes), layout.TALLY),
            np.zeros(len(scenario.centres), layout.CENTRE_TALLY),
            np.zeros(_MOST_OBSERVATIONS if observe_every and quotes else 0, layout.OBSERVATION),
            observe_every,
        )
        self.state, self.tallies = self._ledger.states[0], self._ledger.tallies
        shop = packing.pack_shop(scenario, believed, rule)
        self.floor: Floor | None = None
        self._working_share = 1.0
        """Of the open days, in which the queues are counted."""
        tables: tuple[object, ...]
        if scenario.work_centres:
            self.floor = routed_packing.empty_floor(scenario, futures if quotes else 0)
            self.book = self.floor.orders
            self._routes = routed_packing.pack_routes(scenario, believed)
            congestion = routed_packing.pack_congestion(believed, rule, progress)
            room = routed_packing.room_for(scenario, self._routes, self.floor)
            self._working_share = room.cycle[0] / room.cycle[1]
            tables = (
                self._routes,
                congestion,
                self.floor,
                room,
                routed_packing.search_for(self.floor),
            )
        else:
            self.book = np.zeros(2 * layout.MOST_QUEUED, layout.ORDER)
            desk = packing.pack_desk_rule(shop, believed, rule, progress)
            tables = (desk, packing.pack_formula(believed, rule), self.book)
        self._tables = (shop, packing.method_of(rule), *tables, self._ledger)
        durations = np.zeros((0, 0) if self.floor else 0)
        nobody = answering_at_once(np.zeros(0), np.zeros(0, np.intp), np.zeros(0), durations)
        self._advance = loop_for(scenario).load(*self._tables, nobody, 0, 0, 0.0)
        self._batches: Iterator[Customers] = iter(())
        self._batch, self._served, self._at_once = nobody, 0, 8 if self.floor else 4096

    def start(self, customers: Iterator[Customers]) -> None:
        """Begin a run, with an empty shop."""
        for counts in (self._ledger.states, self.tallies, self._ledger.centres):
            counts.fill(0)
        self._batches, self._batch, self._served = customers, next(customers), 0

    def run_until(self, day: float, progress: Progress = unwatched) -> None:
        while True:
            first, count = self._served, len(self._batch.arrivals)
            stop, began = min(first + self._at_once, count), time.perf_counter()
            self._served = self._advance(*self._tables, self._batch, first, stop, float(day))
            if self._served < stop:
                return
            fitting = (stop - first) * _SECONDS_A_CALL / max(time.perf_counter() - began, 1e-6)
            self._at_once = int(min(fitting, 4 * self._at_once, 1e6)) + 1
            progress(float(self._batch.arrivals[stop - 1]) / day)
            if stop == count:
                self._batch, self._served = next(self._batches), 0

    @property
    def profit(self) -> float:
        return float((self.tallies["revenue"] - self.tallies["late_cost"]).sum())

    def counted(self, now: float) -> Run:
        """The run so far. `now` is the day that it has been run until."""
        centres = self._ledger.centres.copy()
        centres["worked"] += self._days_under_way(now)
        centres["queued"] *= self._working_share
        observed = self._ledger.observations[1 : self.state["observations"] + 1]
        delivered = observed[observed["on_time"] >= 0]
        return Run(self.tallies.copy(), centres, delivered, bool(self.state["turned_away"]))

    def _days_under_way(self, now: float) -> Floats:
        """By centre, the work done on the steps that are running."""
        count = self.state["count"]
        if self.floor is None:
            return np.array([now - self.state["started"] if count else 0.0])
        orders = self.book[self.floor.sequence[:count]]
        rows = [
            row
            for first, last in orders[["step", "last"]].tolist()
            for row in range(first, last + 1)
        ]
        present = self.floor.work[rows][self.floor.work["done"][rows] == 0]
        centres = self._routes.steps["centre"][present["planned"]]
        ages = present["age"][centres != WAIT]
        return np.bincount(centres[centres != WAIT], ages, len(self._ledger.centres)).astype(float)
