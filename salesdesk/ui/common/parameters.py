"""The parameters in force, and changes to them on their way through the solver.

A change is solved first and stored only then. So the desk always has parameters to quote on, and
a failed or cancelled solve costs nothing.
"""

from collections.abc import Callable
from contextlib import suppress

from msgspec.structs import replace
from PySide6.QtCore import QObject, Signal

from salesdesk.desk.desk import Desk
from salesdesk.desk.edit import Edit
from salesdesk.desk.shared_map import share_map, take_shared_map
from salesdesk.desk.shop import set_scenario
from salesdesk.model.scenario import Scenario
from salesdesk.model.shop_changes import Renames
from salesdesk.quoting.on_time_map import SHIPPED, kept_map, map_name
from salesdesk.quoting.solution import Solution
from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.progress import Progress
from salesdesk.ui.common.background import Failed, Runner
from salesdesk.ui.common.on_time_fitting import fit_elsewhere

RunAction = Callable[[Callable[[Edit], None], Callable[[None], object], Failed], object]
"""Stores an action in the background, and then calls one of the two others."""

_DEBOUNCE_MILLISECONDS = 450
# The start, the first quote and a run of edits all come before the shop is simulated.
FIT_AFTER_MILLISECONDS = 5000


class Parameters(QObject):
    status_changed = Signal()
    """`draft`, `problem` or `busy`."""
    solution_changed = Signal()
    """A solve or a fit in the background has replaced `solution`."""

    def __init__(
        self, parent: QObject, desk: Desk, stored: Scenario, solution: Solution, act: RunAction
    ) -> None:
        super().__init__(parent)
        self._desk, self._stored, self._act = desk, stored, act
        self.solution = solution
        self.draft: Scenario | None = None
        """Proposed here, and not yet in force."""
        self.problem: str | None = None
        """Why the last change is not in force."""
        self.solver = Runner(self, _DEBOUNCE_MILLISECONDS)
        self._follower = Runner(self)
        self._based_on = self._followed = solution.scenario
        self._renamed = Renames()
        self._solved_draft: Solution | None = None
        for runner in (self.solver, self._follower):
            runner.busy_changed.connect(self.status_changed)
        self._fitter = Runner(self, FIT_AFTER_MILLISECONDS)
        self._fitting: str | None = None
        self._fit_on_time()

    @property
    def latest(self) -> Scenario:
        """What an editor should show and build on."""
        return self.draft or self._stored

    @property
    def busy(self) -> bool:
        return self._follower.busy or (self.draft is not None and self.problem is None)

    def propose(
        self,
        scenario: Scenario,
        renamed: dict[str, str] | None = None,
        moved_centres: dict[str, str] | None = None,
        moved_routes: dict[str, str] | None = None,
    ) -> None:
        """Solve in the background, then store. The rest is as for `set_scenario`, from `latest`."""
        if self.draft is None:
            self._based_on = self._stored
        renames = Renames(renamed or {}, moved_centres or {}, moved_routes or {})
        self._renamed = self._renamed.then(renames)
        self.draft = draft = replace(scenario, orders=())
        self.problem, desk = None, self._desk
        self.solver.start(
            lambda progress: desk.solution_for(draft, progress), self._store, self._fail
        )

    def discard(self) -> None:
        """Cancel the change, and keep the parameters in force."""
        self.solver.cancel()
        self.draft, self.problem, self._renamed = None, None, Renames()
        self.status_changed.emit()

    def follow(self, stored: Scenario) -> None:
        """Catch up with the desk, which an undo or another rep may have changed."""
        self._stored = stored
        if stored == self._followed:
            return
        self._followed, desk = stored, self._desk
        self._follower.cancel()
        known = (each.reused_for(stored) for each in (self.solution, self._solved_draft) if each)
        if solution := next(filter(None, known), None):
            self.solution = solution
            self._fit_on_time()
        else:
            self._follower.start(lambda p: desk.solution_for(stored, p), self._adopt, self._fail)

    def stop(self) -> None:
        self.solver.cancel()
        self._follower.cancel()
        self._fitter.cancel()

    def _adopt(self, solution: Solution) -> None:
        self.solution = solution
        self._fit_on_time()
        self.solution_changed.emit()

    def _fit_on_time(self) -> None:
        """Simulate the shop in force unless somebody has, and leave the result in the desk."""
        scenario, desk = self.solution.scenario, self._desk
        if (wanted := map_name(scenario)) == self._fitting:
            return
        self._fitting = wanted
        self._fitter.cancel()

        def fit(progress: Progress) -> Solution:
            if not desk.read(take_shared_map):
                if kept_map(scenario) is None:
                    fit_elsewhere(scenario, progress)
                # A desk that cannot be written can still be quoted from.
                with suppress(SalesdeskError):
                    share_map(desk.database, desk.rep)
            return desk.solution_for(scenario, progress)

        if not (SHIPPED / wanted).exists():
            self._fitter.start(fit, self._fitted, lambda _: None)

    def _fitted(self, found: Solution) -> None:
        solution = found.reused_for(self.solution.scenario)
        if solution and solution.on_time_map != self.solution.on_time_map:
            self._adopt(solution)

    def _store(self, solution: Solution) -> None:
        scenario, based_on, renamed = solution.scenario, self._based_on, self._renamed
        if scenario == based_on:
            self.discard()
            return
        self._solved_draft, self._based_on, self._renamed = solution, scenario, Renames()

        def stored(_: None) -> None:
            if self.draft == scenario and not self.solver.busy:
                self.discard()

        def refused(error: SalesdeskError) -> None:
            self._based_on, self._renamed = based_on, renamed.then(self._renamed)
            if isinstance(error, InputError):
                self.discard()
            self._fail(error)

        self._act(
            lambda edit: set_scenario(
                edit, scenario, based_on, renamed.classes, renamed.centres, renamed.routes
            ),
            stored,
            refused,
        )

    def _fail(self, error: SalesdeskError) -> None:
        self.problem = str(error)
        self.status_changed.emit()
