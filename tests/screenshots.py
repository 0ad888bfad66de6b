"""Renews every picture under docs/images: .venv/bin/python -m tests.screenshots"""

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QLocale
from PySide6.QtTest import QTest

from salesdesk.ui.common.application import application
from salesdesk.ui.common.background import stop_all_work
from salesdesk.ui.shell.main_window import MainWindow
from tests.shops import MONDAY
from tests.ui import tutorial_steps as tutorial
from tests.ui.driving import activate, at_rest, pick, press, type_on, until

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
SECONDS_TO_SIMULATE = 300


def save(widget, name):
    QTest.qWait(300)
    assert widget.grab().save(str(IMAGES / f"{name}.png"))


def wait_for_later_orders(page):
    """Until the shop has been simulated, every chance comes with a caveat."""
    until(lambda: page.board.situation.solution.on_time_map, SECONDS_TO_SIMULATE)
    at_rest(page)
    until(lambda: not page.board.plot.busy)


def follow_the_tutorial(window):
    wizard = tutorial.describe_the_machines(window)
    wizard.resize(880, 440)
    save(wizard, "tutorial-machines")
    tutorial.describe_the_rest(wizard)
    preview = tutorial.open_the_sample_orders(window, wizard)
    preview.resize(1280, 520)
    save(preview, "tutorial-import")
    page = tutorial.import_them(window, preview)
    tutorial.quote(page)
    wait_for_later_orders(page)
    save(window, "tutorial-quote")
    talk = tutorial.negotiate()
    talk.resize(1000, 520)
    save(talk, "negotiation")
    tutorial.book(page, talk)
    press("Ctrl+Shift+M")
    save(window, "tutorial-booked")
    press("Ctrl+Shift+M")
    tutorial.type_quantity_breaks(page)
    save(window, "tutorial-breaks")
    page.form.reset()


def show_the_machine_shop(window):
    window.desks.open_machine_shop()
    until(lambda: "Machine Shop" in window.windowTitle() and window.workspace.isVisible())
    activate(window)
    page = window.workspace.page("desk")
    press("Ctrl+N")
    type_on("Nordic Pumps")
    press("Alt+2", "Ctrl+Shift+H")
    type_on("16h\t5900\t14 Jan\t2")
    pick(page.form.route, "Anodised")
    wait_for_later_orders(page)
    assert page.board.deal, "the README should show a date, not a decline"
    save(window, "desk")
    tutorial.type_an_rfq(page, lambda steps: (steps.resize(840, 380), save(steps, "steps")))
    save(window, "rfq")
    page.form.reset()

    window.workspace.turn_to("shop")
    shop = window.workspace.page("shop")
    shop.turn_to(shop.routes)
    shop.routes.list.setCurrentRow(2)
    until(lambda: shop.policy.table)
    save(window, "shop")

    window.workspace.turn_to("what_if")
    what_if = window.workspace.page("what_if")
    demand = next(iter(what_if.levers.sliders.values()))
    demand.setValue(demand.value() + 4)
    until(lambda: not what_if.answers.runner.busy, SECONDS_TO_SIMULATE)
    save(window, "what-if")

    window.workspace.turn_to("insights")
    insights = window.workspace.page("insights")
    until(insights.example_button.isVisible)
    insights.example_button.click()
    until(lambda: insights.trust.backtest.result, SECONDS_TO_SIMULATE)
    save(window, "insights")


def main():
    application(headless=True)
    QLocale.setDefault(QLocale("en_GB"))
    window = MainWindow(lambda: MONDAY)
    window.showNormal()
    window.resize(1366, 768)
    window.desks.open_first(None)
    until(lambda: window.workspace and window.workspace.isVisible())
    activate(window)
    follow_the_tutorial(window)
    show_the_machine_shop(window)
    window.close()
    stop_all_work(10)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(SALESDESK_HOME=home, TZ="Europe/Berlin")
        main()
