"""The Orders page with 2,000 open orders: xvfb-run python -m benchmarks.orders"""

import time

from msgspec.structs import replace
from PySide6.QtCore import Qt

from benchmarks.measuring import report, scratch_home, watch
from salesdesk.desk.desk import Desk, real_clock
from salesdesk.desk.sample import MACHINE_SHOP, open_sample
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import Order
from salesdesk.quoting.risk import forecast
from salesdesk.ui.common.application import application
from salesdesk.ui.common.session import LoadedDesk, Session
from salesdesk.ui.orders.new_dates_dialog import NewDatesDialog
from salesdesk.ui.orders.page import OrdersPage

ORDERS = 2000


def large_desk(home):
    """The sample machine shop's orders, repeated over a year. That overloads it."""
    with open_sample(name=MACHINE_SHOP) as sample:
        state, now = sample.state(), real_clock()
        forecast(sample.situation())  # So that compiling is not timed.
    asked, after = [order.inquiry for order in state.book.orders], state.scenario.time.promise_after
    orders = (
        Order(
            reference=f"SO-{n}",
            inquiry=replace(asked[n % len(asked)], customer=f"Customer {n % 300}"),
            due=after(now, 5 + n / 8),
            booked_at=now,
        )
        for n in range(ORDERS)
    )
    return Desk.create(home / "large.desk", state.scenario, book=OrderBook(tuple(orders)))


def measure(what, act, busy=lambda: False):
    began = time.process_time()
    seconds, stall = watch(act, busy)
    report(f"{what} ({time.process_time() - began:.2f} s of CPU)", seconds, "s")
    report("  longest stall", 1000 * stall, "ms", 50)


def main():
    application()
    with scratch_home() as home:
        session = Session(LoadedDesk.of(large_desk(home)))
        page = OrdersPage(session)
        page.resize(1280, 700)
        orders, header = page.orders, page.orders.table.horizontalHeader()
        measure("Open the list", page.show, lambda: not orders.table.rows)
        measure("Then its forecast", lambda: None, lambda: page.busy)
        measure("Search", lambda: orders.text.setText("customer 12"))
        measure("Clear the search", orders.text.clear)
        measure("Sort by part", lambda: header.setSortIndicator(2, Qt.SortOrder.AscendingOrder))
        measure("Work lists", lambda: page.tabs.setCurrentWidget(page.work), lambda: page.busy)
        plan = NewDatesDialog(page, session)
        measure("Plan new dates", plan.show, lambda: plan.runner.busy)
        measure("Tick all", lambda: plan.table.tick_all(True), lambda: plan.runner.busy)
        session.close()


if __name__ == "__main__":
    main()
