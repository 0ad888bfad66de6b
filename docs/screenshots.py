"""Renews the pictures under docs/images: .venv/bin/python -m docs.screenshots"""

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QLocale
from PySide6.QtTest import QTest

from salesdesk.ui.common.application import application
from salesdesk.ui.common.background import stop_all_work
from salesdesk.ui.quoting.negotiation_dialog import NegotiationDialog
from salesdesk.ui.shell.main_window import MainWindow
from tests.shops import MONDAY
from tests.ui.driving import activate, dialog, press, type_into, until

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"


def save(widget, name):
    QTest.qWait(300)
    assert widget.grab().save(str(IMAGES / f"{name}.png"))


def main():
    application(headless=True)
    QLocale.setDefault(QLocale("en_GB"))
    window = MainWindow(lambda: MONDAY)
    window.showNormal()
    window.resize(1366, 720)
    window.desks.open_first(None)
    until(lambda: window.workspace and window.workspace.isVisible())
    activate(window)

    form = window.workspace.page("desk").form
    form.customer.setText("Nordic Pumps")
    form.items.lines[0][0].setText("Helical gear")
    type_into(form.items.lines[0][1], "20")
    save(window, "desk")

    press("Ctrl+G")
    talk = dialog(NegotiationDialog)
    type_into(talk.deadline, "tomorrow")
    press("Return")
    type_into(talk.offered, "150")
    save(talk, "negotiation")
    talk.reject()

    window.workspace.turn_to("what_if")
    what_if = window.workspace.page("what_if")
    demand = next(iter(what_if.levers.sliders.values()))
    demand.setValue(demand.value() + 4)
    until(lambda: not what_if.answers.runner.busy, seconds=120)
    save(window, "what-if")

    window.desks.open_machine_shop()
    until(lambda: "Machine Shop" in window.windowTitle())
    window.workspace.turn_to("shop")
    shop = window.workspace.page("shop")
    shop.turn_to(shop.routes)
    shop.routes.list.setCurrentRow(2)
    until(lambda: shop.policy.table)
    save(window, "shop")
    window.close()
    stop_all_work(10)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(SALESDESK_HOME=home, TZ="Europe/Berlin")
        main()
