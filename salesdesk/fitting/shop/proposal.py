"""The shop that a production log shows, to be reviewed before it replaces the present one."""

import dataclasses
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from salesdesk.fitting.history import History
from salesdesk.fitting.job_times import FEWEST_JOBS
from salesdesk.fitting.learning import learn
from salesdesk.fitting.log_rows import Period, periods_of
from salesdesk.fitting.shop.centres import CentreFit, fit_centre, has_clock_times
from salesdesk.fitting.shop.jobs import jobs_in
from salesdesk.fitting.shop.routes import group_by_route
from salesdesk.fitting.shop.steps import RouteFit, fit_routes, spread_of, takes_just
from salesdesk.model.centres import WorkCentre
from salesdesk.model.checks import fold
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.processing import Processing
from salesdesk.model.scenario import Scenario
from salesdesk.model.step_graph import is_chain
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, part_of, unwatched

_MOST_ROWS = 30_000


@dataclass(frozen=True, eq=False)
class ShopFit:
    present: Scenario
    processing: Processing
    caution: str = ""
    """Why the log shows no shop. There are then no centres and no routes."""
    centres: list[CentreFit] = field(default_factory=list)
    routes: list[RouteFit] = field(default_factory=list)
    rare_centres: list[str] = field(default_factory=list)
    """On no common route. The time spent there counts as waiting."""

    @property
    def jobs(self) -> int:
        return sum(fit.jobs for fit in self.routes)

    @property
    def exact_jobs(self) -> int:
        """Those that took their route's steps and no others, in that order."""
        groups = [fit.group for fit in self.routes]
        return sum(each.job.centres == group.centres for group in groups for each in group.passages)

    def scenario(self) -> Scenario:
        """Centres and routes that the log does not show stay, as orders or parts may need them."""
        base = self.present
        if self.caution:
            return base
        centres = {fold(each.name): each for each in base.work_centres}
        centres |= {fold(fit.centre.name): fit.centre for fit in self.centres}
        routes = {fold(each.name): each for each in base.routes}
        routes |= {fold(fit.route.name): fit.route for fit in self.routes}
        return replace(
            base,
            processing=self.processing,
            work_centres=tuple(centres.values()),
            routes=tuple(routes.values()),
            classes=tuple(replace(each, routes=self._mix(each)) for each in base.classes),
            orders=(),
        )

    def _mix(self, customer_class: CustomerClass) -> tuple[tuple[str, float], ...]:
        """Its own jobs' routes if they are known; else as before if it can; else everybody's."""
        if not all(
            is_chain(route.steps) for route, _ in self.present.route_mix(customer_class.name)
        ):
            return customer_class.routes
        counts = Counter(
            fit.route.name
            for fit in self.routes
            for passage in fit.group.passages
            if passage.job.class_name == customer_class.name
        )
        if counts.total() < FEWEST_JOBS:
            counts = Counter({fit.route.name: fit.jobs for fit in self.routes})
            if takes_just(self.present, counts):
                return customer_class.routes
        return tuple((name, round(n / counts.total(), 4)) for name, n in counts.most_common())


def fit_shop(present: Scenario, history: History, progress: Progress = unwatched) -> ShopFit:
    try:
        fit = _fit_shop(present, history, progress)
        fit.scenario()
    except InputError as error:
        # Such as more centres than a shop may have. The other fits must still go on.
        caution = tr("The log does not make a valid shop: {cause}", cause=error)
        return ShopFit(present, present.processing, caution)
    return fit


def _fit_shop(present: Scenario, history: History, progress: Progress) -> ShopFit:
    periods = periods_of(history.work, present.time)
    older = {period.job for period in periods[:-_MOST_ROWS]}
    periods = periods[-_MOST_ROWS:]
    if caution := _caution(periods):
        return ShopFit(present, present.processing, caution)
    progress(0.3)
    by_centre: dict[str, list[Period]] = defaultdict(list)
    for period in periods:
        by_centre[period.centre].append(period)
    days = max(period.end for period in periods) - periods[0].start
    centres = {name: fit_centre(rows, present, days) for name, rows in by_centre.items()}
    whole = [period for period in periods if period.job not in older]
    jobs = jobs_in(whole, centres, history, present.time)
    if len(jobs) < FEWEST_JOBS:
        message = tr("Too little data: {count} of the {fewest} whole jobs that it takes.")
        caution = message.format(count=len(jobs), fewest=FEWEST_JOBS)
        return ShopFit(present, present.processing, caution)
    progress(0.6)
    groups = group_by_route(jobs)
    by_name = {fit.centre.name: fit for fit in centres.values()}
    used = dict.fromkeys(centre for group in groups for centre in group.centres)
    fit = ShopFit(
        present,
        spread_of(groups, present),
        centres=[by_name[name] for name in used],
        routes=fit_routes(groups, present),
        rare_centres=[name for name in by_name if name not in used],
    )
    return _with_delays(fit, history, part_of(progress, 0.7, 1.0))


def _with_delays(fit: ShopFit, history: History, progress: Progress) -> ShopFit:
    """The routes have the hours as they were logged, so the factors stay."""
    learned = learn(fit.scenario(), history, progress)
    found = {each.centre.name: each.centre for each in learned.centres if learned.calls_for_change}

    def delayed(centre: WorkCentre) -> WorkCentre:
        new = found.get(centre.name, centre)
        return replace(centre, delay_days=new.delay_days, delay_cv=new.delay_cv)

    centres = [dataclasses.replace(each, centre=delayed(each.centre)) for each in fit.centres]
    return dataclasses.replace(fit, centres=centres)


def _caution(periods: Sequence[Period]) -> str:
    if not periods:
        return tr(
            "It takes a production log with each row's job, its work centre or operation, its "
            "start, and its end or hours. Steps that are finished on the desk count too."
        )
    if len(periods) >= FEWEST_JOBS and not has_clock_times(periods):
        return tr(
            "The log has dates but no times of day, so it does not show how many jobs overlap."
        )
    return ""
