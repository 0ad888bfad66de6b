"""How the What-if page responds: python -m benchmarks.what_if

It starts with an empty cache, so the first answer includes compiling.
"""

import gc
import statistics
import time

from PySide6.QtWidgets import QLabel, QStackedWidget

from benchmarks import measuring
from salesdesk.desk.sample import open_sample
from salesdesk.ui.common.application import application
from salesdesk.ui.common.session import LoadedDesk, Session
from salesdesk.ui.what_if.answers import VIEWS
from salesdesk.ui.what_if.page import WhatIfPage


def watch(page, act):
    measured = measuring.watch(act, lambda: page.answers.runner.busy)
    assert page.answers.current
    return measured


def main():
    app = application(headless=True)
    session = Session(LoadedDesk.of(open_sample()))
    # As when the app starts: what exists by now is left out of later collections.
    gc.freeze()
    window = QStackedWidget()
    window.addWidget(QLabel("The desk"))
    window.resize(1280, 700)
    window.show()
    app.processEvents()
    began = time.perf_counter()
    page = WhatIfPage(session)
    window.addWidget(page)
    print(f"Making the page: {1000 * (time.perf_counter() - began):.0f} ms (target 50)")
    seconds, stall = watch(page, lambda: window.setCurrentWidget(page))
    print(
        f"First answer, compiling: {seconds:.1f} s, longest stall {1000 * stall:.0f} ms (target 50)"
    )
    moves = [
        watch(page, lambda each=slider: each.setValue(each.value() + 3))
        for slider in page.levers.sliders.values()
    ]
    waits, stalls = zip(*moves, strict=True)
    print(
        f"A slider: median {statistics.median(waits):.2f} s, longest {max(waits):.2f} s "
        f"(target 1); longest stall {1000 * max(stalls):.0f} ms (target 50)"
    )
    for index, view in list(enumerate(VIEWS))[1:]:
        seconds, stall = watch(page, lambda index=index: page.answers.tabs.setCurrentIndex(index))
        print(f"{view.title}: {seconds:.1f} s, longest stall {1000 * stall:.0f} ms (target 50)")
    session.close()


if __name__ == "__main__":
    with measuring.scratch_home():
        main()
