"""A rep's round on the Desk page of a shop with routes, with its stalls and its memory.

xvfb-run python -m benchmarks.desk_page ORDERS [--cpu]

On a busy computer, --cpu counts only the time that the window's own thread spends working.
"""

import gc
import sys
import time
from datetime import timedelta

from PySide6.QtWidgets import QApplication
from shiboken6 import isValid

from benchmarks.measuring import peak_megabytes, report, scratch_home, watch
from salesdesk.desk.desk import Desk
from salesdesk.desk.store.location import parse_location
from salesdesk.ui.common.application import application
from salesdesk.ui.common.background import Runner, stop_all_work
from salesdesk.ui.desk.change_dialog import ChangeDialog
from salesdesk.ui.shell.main_window import MainWindow
from salesdesk.ui.shop.steps_editor import StepsEditor
from tests.routed_shops import machine_shop
from tests.shops import MONDAY
from tests.ui.driving import type_into

TEN_LINES = "Part\tQuantity\tPrice\tHours each\tDue\n"
TEN_LINES += "".join(f"P-{n}\t10\t250\t0.2\t{'7 Apr' * (n == 9)}\n" for n in range(10))


def a_reps_round(page, move_clock):
    """Pairs of what the rep does and a function that does it."""
    form, board = page.form, page.board

    def dialog():
        return QApplication.activeModalWidget()

    def last_order():
        return board.timeline.rows[-1].order

    yield "the first forecast", lambda: None
    yield "a class", lambda: form.classes.choose_number(1)
    for text in ("2", "24", "24h"):
        yield "hours", lambda text=text: (form.hours.setText(text), form.edited.emit())
    yield "a later date", lambda: board.step(1)
    yield "the machines' lanes", board.book_view.switch.trigger
    yield "a key account", form.key_account.click
    yield "the orders' rows", board.book_view.switch.trigger
    yield "a search", lambda: page.show_order(last_order().reference)
    yield "the clock", lambda: move_clock(timedelta(seconds=20))
    yield "Negotiate", page.outcomes["negotiate"].trigger
    yield "a deadline", lambda: type_into(dialog().deadline, "9")
    yield "their offer", lambda: type_into(dialog().offered, "5")
    yield "Back", lambda: dialog().reject()
    yield "Book", page.outcomes["book"].trigger
    yield "Finish", page.orders.finish.trigger
    yield "Change", lambda: ChangeDialog(page, page.session, last_order()).open()
    yield "a new date", lambda: type_into(dialog().due, "9")
    yield "Back", lambda: dialog().reject()
    QApplication.clipboard().setText(TEN_LINES)
    yield "a class", lambda: form.classes.choose_number(1)
    yield "the table of lines", form.open_lines
    yield "ten lines", form.lines.paste
    yield "lots", lambda: form.lines.set_lots(0, 2)
    yield "a line's steps", form.lines.edit_steps
    yield "their confirmation", lambda: dialog().submit_button.click()
    yield "a key account", form.key_account.click
    yield "Book ten lines", page.outcomes["book"].trigger
    booked = page.session.state.book.orders[-1]
    assert booked.delivery == 2
    yield "its branches", lambda: board.timeline.set_open(booked.number, True)
    booked = page.session.state.book.find(booked.number)
    yield "Change ten lines", lambda: ChangeDialog(page, page.session, booked).open()
    yield "Back", lambda: dialog().reject()
    yield "three idle weeks", lambda: move_clock(timedelta(days=21))
    yield "Catch up", page.orders.catch_up.trigger
    yield "its confirmation", lambda: dialog().submit_button.click()


def main(home, count, clock):
    now, path = [MONDAY], home / "shop.desk"
    shop = machine_shop(count, scale=max(count // 25, 1))
    Desk.create(path, shop, lambda: now[0]).close()
    application()
    window = MainWindow(lambda: now[0])
    window.resize(1366, 740)
    window.show()
    watch(lambda: window.desks.open_first(parse_location(path)), lambda: window.desks.runner.busy)
    gc.freeze()
    page = window.workspace.page("desk")

    def move_clock(by):
        now[0] += by
        page.session.ticked.emit()

    runners, editors = [], []

    def busy():
        if any(isValid(e) and not e.rows and e.show_button.isHidden() for e in editors):
            return True
        return page.session.writing or any(isValid(each) and each.busy for each in runners)

    def and_list_runners(act):
        act()
        runners[:] = page.findChildren(Runner)
        editors[:] = page.findChildren(StepsEditor)

    stalls = []
    for what, act in a_reps_round(page, move_clock):
        stalls.append((watch(lambda act=act: and_list_runners(act), busy, clock)[1], what))
    for seconds, what in sorted(stalls):
        report(f"{count} orders with routes: stall at {what}", 1000 * seconds, "ms", 50)
    report(f"{count} orders with routes: peak memory", peak_megabytes(), "MB", 500)
    window.close()
    stop_all_work(5)


if __name__ == "__main__":
    with scratch_home() as folder:
        main(
            folder, int(sys.argv[1]), time.thread_time if "--cpu" in sys.argv else time.perf_counter
        )
