import threading

from PySide6.QtCore import QObject

from salesdesk.support.errors import InputError
from salesdesk.ui.common.background import Runner, SerialQueue, stop_all_work
from tests.ui.driving import until


def test_a_stale_result_never_arrives_even_if_its_work_ignores_cancelling():
    owner, results = QObject(), []
    runner, started, release = Runner(owner), threading.Event(), threading.Event()

    def stubborn(progress):
        started.set()
        release.wait(30)
        return "old"

    runner.start(stubborn, results.append, results.append)
    until(started.is_set)
    runner.start(lambda progress: "new", results.append, results.append)
    release.set()
    until(lambda: not runner.busy)
    assert stop_all_work(30)
    runner.start(lambda progress: "last", results.append, results.append)
    until(lambda: not runner.busy)
    assert results == ["new", "last"]


def test_a_lane_keeps_its_order_past_a_failure():
    owner, results = QObject(), []
    lane = SerialQueue(owner)

    def fail():
        raise InputError("two")

    for work in (lambda: "one", fail, lambda: "three"):
        lane.add(work, results.append, lambda error: results.append(str(error)))
    until(lambda: not lane.busy)
    assert results == ["one", "two", "three"]
