"""A live desk. Any thread may call; every call may wait on the database."""

import getpass
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Concatenate, ParamSpec, Self, TypeVar

import sqlalchemy as sa
from msgspec.structs import replace

from salesdesk.desk import state
from salesdesk.desk.clock import Clock, ClockCheck, ClockJump, real_clock
from salesdesk.desk.edit import Edit
from salesdesk.desk.shared_map import take_shared_map
from salesdesk.desk.slow_work import Postponed, SlowWork
from salesdesk.desk.state import DeskState, Settings
from salesdesk.desk.store import schema, trail
from salesdesk.desk.store.database import Database, next_revision
from salesdesk.desk.store.lifecycle import create_database, open_database
from salesdesk.desk.store.location import Location, parse_location
from salesdesk.desk.store.records import SCENARIO_KEY, Records
from salesdesk.floor.starting_book import starting_book
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import FIRST_NUMBER
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.fcfs.solver import solve
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.solution import Solution
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched

P = ParamSpec("P")
R = TypeVar("R")


def login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):
        return "rep"


class Desk:
    def __init__(self, database: Database, clock: Clock, rep: str) -> None:
        self.database, self.clock, self.rep = database, clock, rep
        self.clock_check = ClockCheck(clock)
        self._solution: Solution | None = None

    @classmethod
    def open(cls, where: str | Path | Location, clock: Clock = real_clock, rep: str = "") -> Self:
        return cls(open_database(parse_location(where)), clock, rep or login_name())

    @classmethod
    def create(
        cls,
        where: str | Path | Location,
        scenario: Scenario,
        clock: Clock = real_clock,
        rep: str = "",
        *,
        book: OrderBook | None = None,
        settings: Settings | None = None,
    ) -> Self:
        """Make a desk that starts from `book`, or else from the scenario's own orders."""
        # A desk only ever holds parameters that can be solved.
        solution, now = solve(scenario), clock()

        def fill(connection: sa.Connection) -> None:
            counters = {"next_order": FIRST_NUMBER, "next_quote": FIRST_NUMBER}
            connection.execute(schema.desk.insert().values(id=1, revision=1, **counters))
            records = Records(connection)
            records.put(state.SCENARIO, SCENARIO_KEY, replace(scenario, orders=()))
            records.put(state.SETTINGS, state.SETTINGS_KEY, settings or state.NEW_SETTINGS)
            edit = Edit(connection, now, rep or login_name(), solve)
            edit.orders = list((book or starting_book(scenario, now)).orders)
            edit.remember(*(order.inquiry for order in edit.orders))
            edit.action_type, edit.summary = "fixed", tr("Made the desk")
            edit.commit(1, now)

        location = parse_location(where)
        create_database(location, fill)
        desk = cls.open(location, clock, rep)
        desk._solution = solution
        return desk

    @property
    def location(self) -> Location:
        return self.database.location

    def run(
        self, action: Callable[Concatenate[Edit, P], R], *args: P.args, **kwargs: P.kwargs
    ) -> R:
        """Do one action in one transaction, as the only writer, and add it to the trail.

        Raises `ClockJump` while the clock is in doubt.
        """
        slow_work = SlowWork(self._is_solved)
        while True:
            try:
                with self.database.writing(self.rep) as connection:
                    revision = next_revision(connection)
                    if jump := self.clock_check.find_jump(connection):
                        raise jump
                    edit = Edit(connection, self.clock(), self.rep, self.solution_for, slow_work)
                    result = action(edit, *args, **kwargs)
                    edit.commit(revision, self.clock_check.clock())
                return result
            except Postponed:
                pass
            slow_work.do_postponed()

    def read(
        self, query: Callable[Concatenate[Records, P], R], *args: P.args, **kwargs: P.kwargs
    ) -> R:
        with self.database.reading() as connection:
            return query(Records(connection), *args, **kwargs)

    def revision(self) -> int:
        """Differs after any rep's action. Cheap enough to poll."""
        return self.read(_revision)

    def clock_jump(self) -> ClockJump | None:
        return self.read(lambda records: self.clock_check.find_jump(records.connection))

    def act_as_of(self, now: datetime) -> None:
        """Use this time in place of the clock's. The trail still says when an action was done."""
        self.clock, self.clock_check.trusting = lambda: now, True

    def state(self) -> DeskState:
        return self.read(self._state)

    def situation(self, now: datetime | None = None) -> Situation:
        current = self.state()
        return Situation.at(self.solution_for(current.scenario), current.book, now or self.clock())

    def solution_for(self, scenario: Scenario, progress: Progress = unwatched) -> Solution:
        """Solve, unless the last solution fits."""
        # Laying out the calendar can take a moment or fail too, so it belongs with the solve.
        scenario.time.next_working(self.clock())
        known = self._solution and self._solution.reused_for(scenario)
        self._solution = solution = known or solve(scenario, progress)
        return solution

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _is_solved(self, scenario: Scenario) -> bool:
        return bool(self._solution and self._solution.reused_for(scenario))

    def _state(self, records: Records) -> DeskState:
        take_shared_map(records)
        undo, redo = trail.undo_and_redo(records.connection, self.rep)
        return DeskState(
            revision=_revision(records),
            scenario=records.scenario,
            book=state.read_book(records),
            settings=records.get(state.SETTINGS, state.SETTINGS_KEY) or Settings(),
            undo=undo.summary if undo else None,
            redo=redo.summary if redo else None,
            imported_parts=records.get(state.PARTS, state.PARTS_KEY) or (),
        )


def _revision(records: Records) -> int:
    return int(records.connection.execute(sa.select(schema.desk.c.revision)).scalar_one())
