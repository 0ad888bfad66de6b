from datetime import timedelta

import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk.fitting.made_up import made_up_history
from salesdesk.fitting.shop.proposal import fit_shop
from salesdesk.fitting.shop.replay import time_through_shop
from salesdesk.fitting.shop.waits import WaitBounds, fit_wait
from salesdesk.model.centres import WorkCentre
from salesdesk.model.delays import with_delays_as_waits
from salesdesk.model.history import LoggedWork
from salesdesk.model.scenario_file import load_bundled
from tests.fitting.closed_loop import with_floor
from tests.fitting.logs import history_of, log_only, one_machine
from tests.shops import MONDAY

TRUE = load_bundled("machine_shop")
PLAIN = one_machine(TRUE)
EIGHT = MONDAY.replace(hour=8, minute=0)


def outline(steps):
    return tuple(step.at or "wait" for step in steps)


def machines(shop):
    return {centre.name: centre.machines for centre in shop.work_centres}


def rows(*steps, jobs=40):
    """A job each week. A step is a centre, and its start and its length in hours."""
    return [
        LoggedWork(key="", job=str(job), activity=centre, hours=hours,
                   started_at=EIGHT + timedelta(weeks=job, hours=start))
        for job in range(jobs)
        for centre, start, hours in steps
    ]  # fmt: skip


@pytest.mark.parametrize("with_nights", [False, True])
def test_a_simulated_shop_is_recovered_from_its_bare_log(with_nights):
    def as_imported(work):
        passed = (work.finished_at - work.started_at) / timedelta(hours=1)
        return replace(work, finished_at=None, hours=passed if with_nights else work.hours)

    fit = fit_shop(PLAIN, log_only(list(map(as_imported, history_of("machine_shop").work))))
    shop = fit.scenario()
    assert machines(shop) == machines(TRUE)
    assert not any(centre.hours_a_day for centre in shop.work_centres)
    # A log does not show the wait before a job's first row.
    true_steps = [route.steps[bool(route.steps[0].wait) :] for route in TRUE.routes]
    found = {outline(route.steps): route.steps for route in shop.routes}
    assert set(found) == set(map(outline, true_steps))
    for steps in true_steps:
        days = [step.days for step in found[outline(steps)]]
        assert days == pytest.approx([step.days for step in steps], rel=0.2)
    assert found["Mills", "wait", "Inspection"][1].cv == pytest.approx(0.2, abs=0.05)
    assert shop.processing.cv == pytest.approx(0.4, abs=0.04)


def test_the_desks_own_steps_also_show_material_and_each_classs_routes():
    fit = fit_shop(PLAIN, history_of("machine_shop"))
    shop = fit.scenario()
    assert {outline(r.steps) for r in shop.routes} == {outline(r.steps) for r in TRUE.routes}
    material = [route.steps[0] for route in shop.routes if route.steps[0].wait]
    assert [step.days for step in material] == pytest.approx([3] * 3, rel=0.1)
    assert [step.cv for step in material] == pytest.approx([0.4] * 3, abs=0.08)
    assert shop.customer_class("rush").routes == (("Lathes, Mills", 1.0),)
    through = time_through_shop(fit)
    assert through.simulated.median == pytest.approx(through.logged.median, rel=0.15)
    assert through.logged.median > through.logged.median_working_days


def test_a_shop_keeps_its_names_and_what_its_log_cannot_show():
    present = replace(TRUE, work_centres=(*TRUE.work_centres, WorkCentre("Saw")))
    work = [replace(each, size=None) for each in history_of("machine_shop").work]
    shop = fit_shop(present, log_only(work)).scenario()
    assert (shop.work_centres, shop.classes) == (present.work_centres, TRUE.classes)
    for found, true in zip(shop.routes, TRUE.routes, strict=True):
        assert [step.name for step in found.steps] == [step.name for step in true.steps]
        assert found.steps[0] == true.steps[0] or not true.steps[0].wait
    assert shop.route("Repair").work_days == pytest.approx(1.5, rel=0.15)
    assert shop.processing.cv == pytest.approx(0.4, abs=0.08)


def test_long_queues_are_not_taken_for_waits():
    true = load_bundled("six_machines")
    shop = fit_shop(one_machine(true), history_of("six_machines", 600)).scenario()
    assert machines(shop) == machines(true)
    assert {outline(r.steps) for r in shop.routes} == {outline(r.steps) for r in true.routes}


def test_a_wait_is_found_behind_a_queue_that_hides_most_of_it():
    rng = np.random.default_rng(1)
    waits, began = rng.gamma(1 / 0.3**2, 4 * 0.3**2, 3000), rng.uniform(-6, 0, 3000)
    # The centre is full for five days in every six.
    full_since = began + 6 * np.floor((waits - began) / 6)
    gaps = [
        WaitBounds(max(since, 0), since + 5) if wait < since + 5 else WaitBounds(wait, wait)
        for wait, since in zip(waits, full_since, strict=True)
    ]
    assert fit_wait(gaps) == pytest.approx((4, 0.3), rel=0.06)
    assert fit_wait([WaitBounds(0, 3)] * 50) is None


def test_rows_of_one_step_are_joined_and_a_return_after_a_wait_is_a_step_of_its_own():
    log = rows(("Mill", 0, 2), (" mill ", 1, 2), ("Mill", 3, 1), ("Mill", 52, 2), ("Pack", 54, 1))
    shop = fit_shop(PLAIN, log_only([replace(work, size=1.0) for work in log])).scenario()
    assert machines(shop) == {"Mill": 1, "Pack": 1}
    steps = [(step.name, step.days) for step in shop.routes[0].steps]
    assert steps == [("Mill", 0.5), ("Wait", 2), ("Mill", 0.25), ("Pack", 0.125)]


@pytest.mark.parametrize("cv", [0.3, 1.0])
def test_unexplained_time_goes_to_the_delays_and_adds_no_nameless_wait(cv):
    true = with_floor(TRUE, delay_days=1.5, delay_cv=cv)
    work = made_up_history(with_delays_as_waits(true), 1200, MONDAY).work
    fit = fit_shop(TRUE, log_only(work))
    shop = fit.scenario()
    assert [outline(r.steps) for r in shop.routes] == [outline(r.steps) for r in TRUE.routes]
    mills, _, inspection = (each.delay_days for each in shop.work_centres)
    # Where every job lies, the log cannot tell which were at the anodiser.
    assert mills == pytest.approx(1.5, abs=0.4) and inspection > mills + 0.5
    through = time_through_shop(fit)
    assert through.simulated.mean == pytest.approx(through.logged.mean, rel=0.15)


def test_a_centre_that_works_nights_gets_its_own_hours():
    shifts = [("Furnace", 24 * day + hour, 4) for day in range(5) for hour in (-2, 2, 6, 10)]
    log = [replace(work, job=str(n)) for n, work in enumerate(rows(*shifts, jobs=4))]
    assert fit_shop(PLAIN, log_only(log)).scenario().work_centres == (WorkCentre("Furnace", 1, 16),)


def test_a_rare_centre_counts_as_waiting_and_one_slip_adds_no_machine():
    log = rows(("Mill", 0, 4), ("Pack", 4, 1), jobs=200)
    log += [replace(log[0], job="slip", hours=0.5), replace(log[1], job="slip", activity="Fix")]
    fit = fit_shop(PLAIN, log_only(log))
    assert (machines(fit.scenario()), fit.rare_centres) == ({"Mill": 1, "Pack": 1}, ["Fix"])


@pytest.mark.parametrize(
    ("log", "cause"),
    [
        ([], "It takes a production log"),
        ([replace(work, started_at=None) for work in rows(("Mill", 0, 1))], "its start"),
        (rows(("M" * 300, 0, 1)), "longer than 200 characters"),
        (rows(("Mill", 0, 1), jobs=5), "5 of the 20"),
        (rows(("Mill", 0, 1), ("Pack", 0, 1)), "no times of day"),
    ],
)
def test_a_log_that_shows_no_shop_says_why_and_changes_nothing(log, cause):
    fit = fit_shop(PLAIN, log_only(log))
    assert cause in fit.caution and fit.scenario() == PLAIN


def test_a_route_that_branches_is_kept_with_its_shares():
    *others, repair = TRUE.routes
    branching = replace(repair, steps=(repair.steps[0], replace(repair.steps[1], after=())))
    present = replace(TRUE, routes=(*others, branching))
    shop = fit_shop(present, history_of("machine_shop")).scenario()
    assert shop.route("Repair") == branching
    assert shop.customer_class("rush").routes == (("Repair", 1),)
