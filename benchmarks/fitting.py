"""Fitting, learning and the back-test: in simulated shops, and on a real shop's public log.

    python -m benchmarks.fitting [LOG.csv]

The public log is not part of the project. Without it, that part is skipped.
"""

import sys
import time
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from unittest.mock import patch

import numpy as np
from msgspec.structs import replace

from benchmarks.measuring import report, scratch_home
from salesdesk.desk.desk import Desk
from salesdesk.desk.history import read_history
from salesdesk.fitting import backtest as backtesting
from salesdesk.fitting.backtest import backtest
from salesdesk.fitting.made_up import made_up_history
from salesdesk.fitting.shop.proposal import fit_shop
from salesdesk.fitting.shop.replay import time_through_shop
from salesdesk.model.scenario_file import load_bundled
from tests.exchange.files import imported
from tests.exchange.test_systems import DATA
from tests.fitting.closed_loop import (
    BELIEVED,
    LYING_HABITS,
    SLOWER,
    Loop,
    lead_times_over_five_years,
    with_floor,
)
from tests.fitting.logs import log_only, logged_shop, one_machine

NOW = datetime(2027, 1, 11, 12, tzinfo=UTC)
RECORDS = "starts", "ends", "shipping"
FIVE_WEEKS = date(2012, 2, 5), date(2012, 3, 10)


def outline(steps):
    """Without a first wait, which a log does not show."""
    return tuple(step.at for step in steps[bool(steps[0].wait) :])


def recovery(name, seeds=range(1, 6)):
    true, right, errors, spreads = load_bundled(name), 0, [], []
    for seed in seeds:
        work = made_up_history(true, 2000, NOW, seed).work
        log = log_only([replace(each, finished_at=None) for each in work])
        shop = fit_shop(one_machine(true), log).scenario()
        found = {outline(route.steps): route.steps for route in shop.routes}
        same = set(found) == {outline(route.steps) for route in true.routes}
        right += same and set(shop.work_centres) == set(true.work_centres)
        for route in true.routes:
            pairs = zip(found.get(outline(route.steps), ())[::-1], route.steps[::-1], strict=False)
            errors += [abs(fitted.days / step.days - 1) for fitted, step in pairs]
        spreads.append(shop.processing.cv)
    print(f"{name}: centres, machines and routes all right in {right} of {len(seeds)} logs")
    report("  error of a step's or wait's mean, on average", 100 * np.mean(errors), "%")
    report("  and at worst", 100 * max(errors), "%")
    print(f"  cv {min(spreads)} to {max(spreads)}, truly {true.processing.cv}")


def public_log(path):
    if not path.is_file():
        print(f"Skipped the public log: there is no {path.name}. Give its path as the argument.")
        return
    shop = logged_shop()
    with scratch_home() as home, Desk.create(home / "log.desk", shop, lambda: NOW, "rep") as desk:
        imported(desk, path)
        history = desk.read(read_history, NOW)
    spans = {}
    for work in history.work:
        start = work.started_at.timestamp() / 86_400
        spans.setdefault(work.job, []).extend([start, start + work.hours / 24])
    median = np.median([max(each) - min(each) for each in spans.values()])
    report(f"All {len(spans)} jobs in the log, median", median, "calendar days")
    began = time.process_time()
    fit = fit_shop(shop, history)
    report("Fitting", time.process_time() - began, "s of CPU")
    print(
        f"{len(fit.centres)} centres, {len(fit.routes)} routes, {len(fit.rare_centres)} rare "
        f"activities; {fit.exact_jobs} of {fit.jobs} whole jobs follow a route exactly"
    )
    through = time_through_shop(fit, runs=20)
    for name, logged, simulated in zip(
        through.logged._fields, through.logged, through.simulated, strict=True
    ):
        off = simulated / logged - 1
        print(f"  {name}: logged {logged:.1f}, simulated {simulated:.1f} ({off:+.0%})")
    fitted = fit.scenario()
    print("  days before a step:", *sorted(each.delay_days for each in fitted.work_centres))
    print("  waits in the routes:", sum(bool(s.wait) for r in fitted.routes for s in r.steps))
    backtest_of(fitted, history)


def backtest_of(shop, history):
    def line(name, plain, learned):
        print(
            f"  {name}: {plain.forecasts} forecasts, {plain.met:.0%} met; plain {plain.shown:.0%}, "
            f"Brier {plain.brier:.3f}; learned {learned.shown:.0%}, Brier {learned.brier:.3f}"
        )

    five, every = backtest(shop, history, *FIVE_WEEKS), backtest(shop, history)
    for week in every.weeks:
        line(*week)
    line("all", every.unlearned, every.learned)
    line("the five weeks", five.unlearned, five.learned)
    for groups in (five.unlearned.groups, five.learned.groups):
        print("  shown", groups.at.round(2), "met", groups.share.round(2))

    print("Other forms of the delay, in the five weeks:")
    chances = backtesting._chances
    for name, cv in (("fixed", 0.0), ("exponential", 1.0)):

        def with_spread(shop, *rest, cv=cv):
            return chances(with_floor(shop, delay_cv=cv), *rest)

        with patch.object(backtesting, "_chances", with_spread):
            found = backtest(shop, history, *FIVE_WEEKS)
        line(name, found.unlearned, found.learned)


def a_year_of_orders(orders=2000):
    """In `machine_shop` with seven times its machines and eight times its demand."""
    plain = load_bundled("machine_shop")
    shop = replace(
        plain,
        work_centres=tuple(replace(c, machines=7 * c.machines) for c in plain.work_centres),
        classes=tuple(replace(c, arrival_rate=8 * c.arrival_rate) for c in plain.classes),
    )
    history = made_up_history(shop, round(260 * sum(c.arrival_rate for c in shop.classes)), NOW)
    assert len(history.finished) >= orders, len(history.finished)
    backtest(shop, history, last=NOW.date() - timedelta(weeks=46))
    ticks = [time.perf_counter()]
    found = backtest(shop, history, progress=lambda _: ticks.append(time.perf_counter()))
    what = f"Back-test of {len(found.weeks)} weeks and {len(history.finished)} orders"
    report(what, time.perf_counter() - ticks[0], "s", 30)
    report("  longest wait for Cancel", np.diff(ticks).max(), "s")


def closed_loop(records, seeds=range(1, 5)):
    """Hours 20% over, and a day between steps."""
    loops = [Loop(SLOWER, seed, records) for seed in seeds]
    print(records, *("{:.1%} shown, {:.1%} kept;".format(*each.shown_and_kept()) for each in loops))


def without_cause():
    print(
        "Never learning: {:.1%} shown, {:.1%} kept".format(
            *Loop(SLOWER, learns=False).shown_and_kept(more=300)
        )
    )
    for records in RECORDS:
        true = (Loop(BELIEVED, seed, records, learns=False).run(150) for seed in range(10))
        print(f"{records}: needless proposals in {sum(bool(x.proposals) for x in true)} of 10")
    for habit in LYING_HABITS:
        print(habit, "mean lead time by year:", lead_times_over_five_years(habit).round(1))


if __name__ == "__main__":
    public_log(Path(sys.argv[1]) if sys.argv[1:] else DATA / "production_log_4tu_derived.csv")
    for bundled in ("machine_shop", "six_machines"):
        recovery(bundled)
    with scratch_home():
        a_year_of_orders()
        for kind in RECORDS:
            closed_loop(kind)
        without_cause()
