"""Checking and backing up a desk with 100,000 past quotes: python -m benchmarks.backups"""

import gc
import threading
import time

from benchmarks.measuring import report, scratch_home, watch
from benchmarks.window import add_history
from salesdesk import load_scenario
from salesdesk.desk.automatic_backups import back_up_if_due
from salesdesk.desk.desk import Desk
from salesdesk.desk.store.backups import list_backups
from salesdesk.ui.common.application import application


def main(home):
    path = home / "shop.desk"
    with Desk.create(path, load_scenario("sample")) as desk:
        add_history(desk, 100_000)
    application()
    # As the app does once it has started.
    gc.collect()
    gc.freeze()
    backup = threading.Thread(target=back_up_if_due, args=(path, desk.clock()))
    began = time.process_time()
    _, stall = watch(backup.start, backup.is_alive)
    assert list_backups(path)
    report("A checked backup", time.process_time() - began, "s of CPU")
    report("Longest stall meanwhile", 1000 * stall, "ms", 50)


if __name__ == "__main__":
    with scratch_home() as folder:
        main(folder)
