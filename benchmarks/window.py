"""Start-up, a long history, and stalls: xvfb-run python -m benchmarks.window"""

import compileall
import gc
import statistics
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

from msgspec.structs import replace

import salesdesk
from benchmarks.measuring import median_seconds, peak_megabytes, report, scratch_home, watch
from salesdesk import load_scenario
from salesdesk.desk import booking, undo
from salesdesk.desk.desk import Desk
from salesdesk.desk.store.location import parse_location
from salesdesk.desk.store.records import ORDERS, QUOTES
from salesdesk.model.processing import GammaTime
from salesdesk.ui.common.application import application
from salesdesk.ui.common.background import stop_all_work
from salesdesk.ui.shell.main_window import MainWindow
from tests.shops import best_deal

IMPORTS_ALONE = "import os, PySide6.QtWidgets, pyqtgraph; os._exit(0)"
# The real entry point, stopped once a quote has been painted.
FIRST_QUOTE = """
import gc, os, sys
from salesdesk.cli.main import main
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

def look():
    for window in QApplication.topLevelWidgets():
        if getattr(window, "workspace", None) and window.workspace.isVisible():
            page = window.workspace.page("desk")
            if not page.board.deal:
                page.form.classes.choose_number(0)
            assert page.board.deal
            window.repaint()
            os._exit(0)
    QTimer.singleShot(2, look)

run = QApplication.exec
QApplication.exec = lambda self: (look(), run())
sys.exit(main(sys.argv[1:]))
"""


def process_seconds(*scripts):
    """Taking turns, so that a change in the machine's load hits each alike."""
    rounds = [
        [
            median_seconds(
                lambda s=script: subprocess.run([sys.executable, "-c", *s], check=True, timeout=60),
                1,
            )
            for script in scripts
        ]
        for _ in range(9)
    ]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def add_history(desk, count):
    deal = best_deal(desk)
    order = replace(desk.run(booking.book, deal), status="finished")
    desk.run(undo.undo)
    lost = desk.run(booking.lose, deal)
    quotes = {
        f"H-{n}": replace(
            lost,
            number=f"H-{n}",
            at=lost.at - timedelta(hours=n),
            inquiry=replace(deal.inquiry, customer=f"Customer {n % 3001}"),
        )
        for n in range(count)
    }
    orders = {f"P-{n}": replace(order, reference=f"P-{n}") for n in range(count // 2)}
    desk.run(
        lambda edit: (edit.records.put_many(QUOTES, quotes), edit.records.put_many(ORDERS, orders))
    )


def booking_seconds(desk):
    deal = best_deal(desk)
    seconds = median_seconds(lambda: (desk.run(booking.book, deal), desk.state()), 1)
    desk.run(undo.undo)
    return seconds


def opened(path):
    window = MainWindow()
    window.show()
    watch(lambda: window.desks.open_first(parse_location(path)), lambda: window.desks.runner.busy)
    gc.freeze()
    return window


def stalls(path):
    window = opened(path)
    parameters = window.workspace.session.parameters
    window.workspace.page("desk").form.classes.choose_number(0)
    report("Peak memory with a quote on show", peak_megabytes(), "MB", 300)
    heavy = replace(load_scenario("short_jobs"), processing=GammaTime(0.1, 0.5))
    for page in ("desk", "shop"):
        watch(lambda page=page: window.workspace.turn_to(page), lambda: False)
        changes = [replace(heavy, processing=GammaTime(0.1, cv)) for cv in (0.4, 0.5, 0.6)]
        longest = max(
            watch(lambda c=change: parameters.propose(c), lambda: parameters.busy)[1]
            for change in changes
        )
        report(
            f"Longest stall of the {page} page during three heavy solves", 1000 * longest, "ms", 50
        )
    report("Peak memory after them", peak_megabytes(), "MB", 500)
    window.close()


def searches(path):
    window = opened(path)
    window.workspace.turn_to("quotes")
    page = window.workspace.page("quotes")
    steps = [
        lambda: None,
        *(lambda c=c: page.model.sort(c) for c in range(8)),
        lambda: page.text.setText("customer 27"),
    ]
    waits, longest = zip(
        *(watch(step, lambda: page.model.runner.busy) for step in steps), strict=True
    )
    report("Slowest sort or search of 100,000 quotes", 1000 * max(waits), "ms")
    report("Longest stall meanwhile", 1000 * max(longest[1:]), "ms", 50)
    window.close()


def main(home):
    # As an installation does, and as has been done for the libraries.
    compileall.compile_dir(Path(salesdesk.__file__).parent, quiet=1)
    empty, full = str(home / "empty.desk"), str(home / "full.desk")
    for path in (empty, full):
        Desk.create(path, load_scenario("sample")).close()
    application()
    Desk.create(home / "solving.desk", load_scenario("sample")).close()
    stalls(home / "solving.desk")
    # Each in a process of its own, which has its own peak memory and has not compiled yet.
    for orders in ("50", "500"):
        subprocess.run([sys.executable, "-m", "benchmarks.desk_page", orders], check=True)
    with Desk.open(empty) as fresh, Desk.open(full) as old:
        add_history(old, 100_000)
        rounds = [(booking_seconds(fresh), booking_seconds(old)) for _ in range(60)]
    fresh_seconds, old_seconds = map(statistics.median, zip(*rounds, strict=True))
    report("Booking", 1000 * fresh_seconds, "ms")
    report("Booking with 100,000 past quotes", old_seconds / fresh_seconds, "times as long", 1.5)
    alone, start, old_start = process_seconds(
        [IMPORTS_ALONE], [FIRST_QUOTE, "--desk", empty], [FIRST_QUOTE, "--desk", full]
    )
    report("Importing PySide6 and pyqtgraph", alone, "s")
    report(f"Start to first quote, {start:.2f} s", start / alone, "times as long", 3)
    report("Start with 100,000 past quotes", old_start / start, "times as long", 1.5)
    searches(full)


if __name__ == "__main__":
    with scratch_home() as folder:
        main(folder)
        stop_all_work(5)
