"""2,000 inquiries and 200 parameter changes in the window: python -m benchmarks.endurance"""

import gc
import time
from datetime import timedelta

import psutil
from PySide6.QtWidgets import QApplication

from benchmarks.measuring import scratch_home
from salesdesk.ui.common.application import application
from salesdesk.ui.quoting.negotiation_dialog import NegotiationDialog
from salesdesk.ui.shell.main_window import MainWindow
from tests.shops import MONDAY
from tests.ui.driving import activate, dialog, press, settle, until


def inquire(window, number):
    page = window.workspace.page("desk")
    page.form.customer.setText(f"Customer {number % 300}")
    press(f"Alt+{1 + number % 3}")
    if number % 10 == 0:
        press("Ctrl+G")
        dialog(NegotiationDialog)
        press("3", "Ctrl+L")
        activate(window)
    else:
        press("Ctrl+D" if page.board.deal is None else "Ctrl+Return" if number % 2 else "Ctrl+L")
    if len(settle(window).state.book.orders) > 6:
        press("F8")
        settle(window)


def main():
    application(headless=True)
    now = [MONDAY]
    window = MainWindow(lambda: now[0])
    window.show()
    window.desks.open_first(None)
    until(lambda: window.workspace and window.workspace.isVisible())
    activate(window)
    gc.freeze()
    began = time.monotonic()
    for number in range(1, 2001):
        inquire(window, number)
        now[0] += timedelta(minutes=7)
        if number % 10 == 0:
            press("Ctrl+3")
            window.workspace.page("shop").classes.revenue.setValue(3500 + number)
            settle(window)
            press("Ctrl+1")
        if number % 250 == 0:
            megabytes = psutil.Process().memory_info().rss / 2**20
            print(
                f"{number} inquiries, {number // 10} changes, {time.monotonic() - began:.0f} s: "
                f"{megabytes:.0f} MB, {len(QApplication.allWidgets())} widgets",
                flush=True,
            )
    assert window.workspace.session.state.revision > 2200
    window.close()


if __name__ == "__main__":
    with scratch_home():
        main()
