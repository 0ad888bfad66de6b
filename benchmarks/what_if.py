"""How the What-if page responds: python -m benchmarks.what_if

It starts with an empty cache, so each shop's first answer includes compiling.
"""

import gc
import statistics
import time

from PySide6.QtWidgets import QLabel, QStackedWidget

from benchmarks import measuring
from salesdesk.desk.desk import Desk
from salesdesk.model.scenario_file import load_bundled
from salesdesk.simulation.investments import Investment
from salesdesk.simulation.variants import Variant
from salesdesk.ui.common.application import application
from salesdesk.ui.common.session import LoadedDesk, Session
from salesdesk.ui.what_if.answers import VIEWS
from salesdesk.ui.what_if.page import WhatIfPage


def watch(page, act):
    """The seconds to the first answer and their CPU time; the seconds to the last; the stall."""
    answers, first = page.answers, []
    began = time.perf_counter(), time.process_time()

    def busy():
        if not first and answers.current:
            first.extend((time.perf_counter() - began[0], time.process_time() - began[1]))
        return answers.runner.busy

    last, stall = measuring.watch(act, busy)
    return *first, last, stall


def show(what, measured, target=""):
    first, cpu, last, stall = measured
    print(
        f"  {what}: first answer {first:.2f} s{target}, {cpu:.2f} s of CPU; last {last:.1f} s; "
        f"longest stall {1000 * stall:.0f} ms (target 50)",
        flush=True,
    )


def measure(app, session):
    window = QStackedWidget()
    window.addWidget(QLabel("The desk"))
    window.resize(1280, 700)
    window.show()
    app.processEvents()
    began = time.perf_counter()
    page = WhatIfPage(session)
    window.addWidget(page)
    print(f"  Making the page: {1000 * (time.perf_counter() - began):.0f} ms (target 50)")
    show("Opening it, and compiling", watch(page, lambda: window.setCurrentWidget(page)))
    moves = []
    for slider in page.levers.sliders.values():
        watch(page, lambda: page.levers.set_variant(Variant()))
        moves.append(watch(page, lambda each=slider: each.setValue(each.value() + 3)))
    for name, summary in (("median", statistics.median), ("longest", max)):
        show(f"A slider, {name}", map(summary, zip(*moves, strict=True)), " (target 1)")
    more = Variant(investments=(Investment("machines", session.scenario.centres[0].name, 1),))
    show("Adding a machine", watch(page, lambda: page.levers.set_variant(more)))
    watch(page, lambda: page.levers.set_variant(Variant()))
    for index, view in list(enumerate(VIEWS))[1:]:
        show(view.title, watch(page, lambda index=index: page.answers.tabs.setCurrentIndex(index)))


def main(home):
    app = application(headless=True)
    for name in ("sample", "machine_shop"):
        print(name)
        session = Session(LoadedDesk.of(Desk.create(home / f"{name}.desk", load_bundled(name))))
        # As when the app starts: what exists by now is left out of later collections.
        gc.freeze()
        measure(app, session)
        session.close()


if __name__ == "__main__":
    with measuring.scratch_home() as scratch:
        main(scratch)
