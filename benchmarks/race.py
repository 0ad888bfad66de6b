"""The race's frame rate: python -m benchmarks.race

Run it on a real screen, or under xvfb-run -a -s "-screen 0 1920x1080x24".
"""

import time

import numpy as np
from PySide6.QtCore import QEventLoop, QTimer

from salesdesk.ui.common.application import application
from salesdesk.ui.presentation.window import Presentation
from tests.shops import situation_of, solved


class TimedPresentation(Presentation):
    def __init__(self, situation):
        self.painted = []
        super().__init__(situation, made_up=True)

    def paintEvent(self, event):
        super().paintEvent(event)
        self.painted.append(time.perf_counter())


def run_until(done):
    loop, timer = QEventLoop(), QTimer(interval=20)
    timer.timeout.connect(lambda: done() and loop.quit())
    timer.start()
    loop.exec()


def measure(app, name):
    began = time.perf_counter()
    window = TimedPresentation(situation_of(solved(name)))
    window.resize(1920, 1080)
    window.show()
    run_until(lambda: window.slides)
    print(f"figures for {name}: {time.perf_counter() - began:.1f} s")
    window.go_to(1 + next(i for i, slide in enumerate(window.slides) if slide.animate))
    window.painted.clear()
    run_until(lambda: window.race.state() == window.race.State.Stopped)
    times = np.array(window.painted)
    worst = np.bincount((times - times[0]).astype(int))[:-1].min()
    print(f"the race at {window.width()}x{window.height()} on {app.platformName()}")
    print(f"  mean: {(len(times) - 1) / np.ptp(times):.0f} frames a second (target: at least 30)")
    print(f"  worst second: {worst} frames (target: at least 30)")
    window.close()


if __name__ == "__main__":
    for shop in ("sample", "sample_machine_shop"):
        measure(application(), shop)
