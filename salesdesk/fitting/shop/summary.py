"""A fitted shop in words, for the window and the command line alike."""

from salesdesk.fitting.shop.proposal import ShopFit
from salesdesk.fitting.shop.replay import TimeThroughShop
from salesdesk.fitting.shop.steps import RouteFit
from salesdesk.fitting.summary import Figure
from salesdesk.model.scenario import Scenario
from salesdesk.model.step_graph import is_chain
from salesdesk.support.i18n import tr, trn

_MOST_NAMED = 8


def centre_headings() -> list[str]:
    machines = tr("Machines now"), tr("Proposed"), tr("Most jobs at once")
    return [
        tr("Work centre"),
        *machines,
        tr("Hours a day"),
        tr("Days lying"),
        tr("Busy"),
        tr("Jobs"),
    ]


def centre_rows(fit: ShopFit, figure: Figure) -> list[list[str]]:
    return [
        [
            each.centre.name,
            figure(each.present.machines, 0) if each.present else tr("new"),
            figure(each.centre.machines, 0),
            figure(each.most_at_once, 0) if each.most_at_once else "",
            figure(fit.present.hours_a_day_at(each.centre), 1),
            figure(each.centre.delay_days, 1),
            f"{figure(100 * each.busy, 0)}%",
            figure(each.jobs, 0),
        ]
        for each in fit.centres
    ]


def route_headings() -> list[str]:
    return [tr("Route"), tr("Share of jobs"), tr("Steps of an average order")]


def route_rows(fit: ShopFit, figure: Figure) -> list[list[str]]:
    return [
        [
            each.route.name,
            f"{figure(100 * each.jobs / fit.jobs, 0)}%",
            _steps(fit.present, each, figure),
        ]
        for each in fit.routes
    ]


def notes(fit: ShopFit, figure: Figure) -> list[str]:
    """What the reviewer should know before using it."""
    shop = fit.present
    basis = tr(
        "From {jobs} jobs, of which {exact} took exactly one of these routes.",
        jobs=figure(fit.jobs, 0),
        exact=figure(fit.exact_jobs, 0),
    )
    if fit.exact_jobs < fit.jobs:
        basis += " " + tr("The others are counted to the nearest.")
    spread = tr(
        "A step of {hours} hours varies by about {spread}%. “Days lying” is the time before each "
        "step that no queue explains.",
        hours=figure(shop.processing.mean * shop.time.hours_a_day, 1),
        spread=figure(100 * fit.processing.cv, 0),
    )
    found = [basis, spread]
    if fit.rare_centres:
        text = tr("Too rare for a route, and counted as waiting: {names}.")
        found.append(text.format(names=_listed(fit.rare_centres)))
    if unclocked := [each.centre.name for each in fit.centres if not each.most_at_once]:
        text = tr("No times of day are logged for {names}, so the machines follow from the hours.")
        found.append(text.format(names=_listed(unclocked)))
    seen = {each.centre.name for each in fit.centres} | {each.route.name for each in fit.routes}
    names = [each.name for each in shop.work_centres] + [each.name for each in shop.routes]
    if unseen := [name for name in names if name not in seen]:
        found.append(tr("Not in the log, and kept as they are: {names}.", names=_listed(unseen)))
    if branching := [each.name for each in shop.routes if not is_chain(each.steps)]:
        text = tr("A log shows no branches, so these stay as they are, with their shares: {names}.")
        found.append(text.format(names=_listed(branching)))
    if not any(each.route.steps[0].wait for each in fit.routes):
        found.append(tr("If orders wait for material first, add that to their routes under Shop."))
    if not shop.work_centres:
        found.append(tr("Open orders keep their dates, and start on their class's usual route."))
    return found


def comparison(found: TimeThroughShop, figure: Figure) -> str:
    logged, simulated = found.logged, found.simulated
    return tr(
        "Time through the shop, in calendar days: half the jobs took up to {logged} in the log, "
        "and {simulated} when simulated. Nine in ten took up to {long} and {simulated_long}.",
        logged=figure(logged.median, 1),
        simulated=figure(simulated.median, 1),
        long=figure(logged.nine_in_ten, 1),
        simulated_long=figure(simulated.nine_in_ten, 1),
    )


def _steps(shop: Scenario, fit: RouteFit, figure: Figure) -> str:
    return " → ".join(
        tr("{wait} {days} d", wait=step.wait, days=figure(step.days, 1))
        if step.wait
        else tr("{centre} {hours} h", centre=step.at, hours=figure(step.hours, 1))
        for step in fit.route.steps_for(fit.mean_size, shop.time.hours_a_day)
    )


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    rest = " " + trn("and {n} more", "and {n} more", more) if more > 0 else ""
    return ", ".join(names[:_MOST_NAMED]) + rest
