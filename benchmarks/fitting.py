"""Fitting a whole shop: a simulated one from its own log, and a real machine shop's public log.

    python -m benchmarks.fitting [LOG.csv]

The public log is not part of the project. Without it, that half is skipped.
"""

import sys
import time
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from benchmarks.measuring import report, scratch_home
from salesdesk.desk.desk import Desk
from salesdesk.desk.history import read_history
from salesdesk.fitting.made_up import made_up_history
from salesdesk.fitting.shop.proposal import fit_shop
from salesdesk.fitting.shop.replay import time_through_shop
from salesdesk.model.scenario_file import load_bundled
from tests.exchange.files import imported
from tests.exchange.test_systems import DATA
from tests.fitting.logs import log_only, one_machine

NOW = datetime(2027, 1, 11, 12, tzinfo=UTC)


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
    shop = one_machine(load_bundled("machine_shop"))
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
    waits = sum(r.jobs * step.days for r in fit.routes for step in r.logged.steps if step.wait)
    report("  waits that queues do not explain", waits / fit.jobs, "working days a job")


if __name__ == "__main__":
    public_log(Path(sys.argv[1]) if sys.argv[1:] else DATA / "production_log_4tu_derived.csv")
    for bundled in ("machine_shop", "six_machines"):
        recovery(bundled)
