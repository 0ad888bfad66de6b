"""The QApplication, set up the same way for the window, for reports and for tests."""

import gc
import os
import sys

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from salesdesk import __version__
from salesdesk.ui.common.icons import icon
from salesdesk.ui.common.locales import apply_locale
from salesdesk.ui.common.preferences import preferred_text
from salesdesk.ui.common.theme import apply_theme

_COLLECT_MILLISECONDS = 500


def application(*, headless: bool = False) -> QApplication:
    """The running application, or a new one. A headless one needs no screen."""
    if isinstance(running := QApplication.instance(), QApplication):
        return running
    if headless and sys.platform == "linux":
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    app = QApplication(["salesdesk"])
    app.setApplicationName("salesdesk")
    app.setApplicationVersion(__version__)
    app.setStyle("Fusion")
    app.setWindowIcon(icon("salesdesk"))
    apply_locale()
    apply_theme(preferred_text("theme", "system"))
    app.styleHints().colorSchemeChanged.connect(
        lambda: apply_theme(preferred_text("theme", "system"))
    )
    _collect_on_this_thread(app)
    # Qt gives up the GIL at most calls, and waits this long each time to get it back from a worker.
    sys.setswitchinterval(0.00005)
    return app


def _collect_on_this_thread(app: QApplication) -> None:
    """Python's collector, set off in a worker, would destroy Qt objects there and deadlock."""

    def collect() -> None:
        young, middle, old = gc.get_count()
        if young > 700:
            gc.collect(2 if old > 10 else 1 if middle > 10 else 0)

    gc.disable()
    timer = QTimer(app, interval=_COLLECT_MILLISECONDS)
    timer.timeout.connect(collect)
    timer.start()
