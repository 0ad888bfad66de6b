"""What the benchmarks share."""

import os
import resource
import statistics
import tempfile
import time
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path


def report(what, value, unit, target=None):
    print(f"{what}: {value:.3g} {unit}" + (f" (target {target:g})" if target else ""), flush=True)


def median_seconds(work, repeats):
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


@contextmanager
def scratch_home():
    with tempfile.TemporaryDirectory() as home:
        os.environ["SALESDESK_HOME"] = home
        yield Path(home)


def watch(act, busy, clock=time.perf_counter):
    """The seconds from `act()` until not `busy()`, and the window's longest stall meanwhile."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    loop, ticks, last_busy = QEventLoop(), [clock()], 1

    def tick():
        nonlocal last_busy
        ticks.append(clock())
        if busy():
            last_busy = len(ticks)
        # A few ticks more, so that painting the result counts.
        elif len(ticks) > last_busy + 5:
            loop.quit()

    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(tick)
    timer.start()
    act()
    loop.exec()
    timer.stop()
    return ticks[last_busy] - ticks[0], max(b - a for a, b in pairwise(ticks))
