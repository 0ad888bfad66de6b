"""An unexpected error is logged and told calmly. The window stays open."""

import faulthandler
import logging
import sys
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtWidgets import QApplication, QMessageBox

from salesdesk import __version__
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.folders import log_folder
from salesdesk.support.i18n import tr
from salesdesk.ui.common.dialogs import show_problem

_log = logging.getLogger("salesdesk")


def log_path() -> Path:
    return log_folder() / "salesdesk.log"


def catch_unexpected_errors() -> None:
    sys.excepthook = report
    # Without a folder to write in, errors go to the standard error stream.
    with suppress(OSError):
        _open_logs()


def _open_logs() -> None:
    handler = RotatingFileHandler(log_path(), maxBytes=1_000_000, backupCount=2, encoding="utf-8")
    handler.setFormatter(logging.Formatter(f"%(asctime)s salesdesk {__version__} %(message)s"))
    _log.addHandler(handler)
    faulthandler.enable((log_folder() / "crash.log").open("a"))


def report(
    error_type: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    if isinstance(error, SalesdeskError):
        message = str(error)
    else:
        _log.error("unexpected error", exc_info=(error_type, error, trace))
        message = tr(
            "Something went wrong inside salesdesk. Everything that was confirmed is saved, and "
            "you can carry on.\n\nIf it happens again, send this file to whoever looks after "
            "salesdesk for you:\n{log}",
            log=log_path(),
        )
    windows = [each for each in QApplication.topLevelWidgets() if each.isVisible()]
    # An error in painting or in a timer repeats. One dialog is enough.
    if windows and not any(isinstance(each, QMessageBox) for each in windows):
        show_problem(QApplication.activeWindow() or windows[0], message)
