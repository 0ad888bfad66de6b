"""Starts the window."""

import gc
import os
import signal
import sys

from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.i18n import tr

_LEAVING_SECONDS = 2.0


def run_window(desk: str | None) -> int:
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, screens)):
        # Qt would abort with a message about plugins.
        raise InputError(
            tr("there is no screen to open the window on; see --help for the commands")
        )
    # Importing makes many objects and no garbage.
    gc.disable()

    from PySide6.QtCore import Qt, QTimer
    from PySide6.QtWidgets import QMessageBox

    from salesdesk.desk.store.location import parse_location
    from salesdesk.ui.common.application import application
    from salesdesk.ui.common.background import stop_all_work
    from salesdesk.ui.shell.crash import catch_unexpected_errors
    from salesdesk.ui.shell.main_window import MainWindow

    app = application()
    try:
        location = None if desk is None else parse_location(desk)
    except SalesdeskError as error:
        if sys.stderr is None:
            # Started without a console, where the message would be lost.
            QMessageBox(
                QMessageBox.Icon.Warning,
                "salesdesk",
                str(error),
                textFormat=Qt.TextFormat.PlainText,
            ).exec()
        raise
    catch_unexpected_errors()
    window = MainWindow()
    window.desks.open_first(location)
    window.show()
    # What exists by now lasts, and would only lengthen every full collection. So does what the
    # first desk imports.
    gc.freeze()
    window.desks.loaded.connect(lambda: gc.freeze(), Qt.ConnectionType.SingleShotConnection)
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: QTimer.singleShot(0, window.close))
    status = app.exec()
    if not stop_all_work(_LEAVING_SECONDS):
        # A compiler or a silent server cannot be interrupted. All that was confirmed is stored.
        os._exit(status)
    return status
