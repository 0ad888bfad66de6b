"""What the window's Present button and its menu call. Neither changes the desk."""

from functools import partial

import shiboken6
from PySide6.QtWidgets import QWidget

from salesdesk.demonstration.comparison import Comparison, compare_years
from salesdesk.desk.history import read_history
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.ui.common import dialogs
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.notices import ProgressStrip
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import label
from salesdesk.ui.presentation.report import write_report
from salesdesk.ui.presentation.window import Presentation


def present(session: Session, parent: QWidget) -> Presentation:
    """Fills the screen that `parent` is on. Returns at once."""
    history = partial(session.desk.read, read_history, session.now())
    window = Presentation(session.situation(), session.state.settings.sample, parent, history)
    window.setGeometry(parent.screen().geometry())
    window.showFullScreen()
    window.activateWindow()
    window.setFocus()
    return window


def export_report(session: Session, parent: QWidget) -> None:
    """Asks for a file, and then simulates in the background."""
    shop, made_up = session.scenario, session.state.settings.sample
    today = shop.time.local(session.now()).date()
    name = f"{tr('Report')} {shop.name}".strip()[:80] + ".pdf"
    path = dialogs.choose_save_path(parent, tr("Report for management"), name, tr("PDF (*.pdf)"))
    if path is None:
        return
    waiting = dialogs.Dialog(parent, tr("Report for management"))
    runner = Runner(waiting)
    strip = ProgressStrip(runner, tr("Simulating…"))
    about = tr("The report compares ways of quoting over simulated years of your shop.")
    waiting.set_content(label(about), foot=[strip])

    def failed(error: SalesdeskError) -> None:
        waiting.close()
        dialogs.show_problem(parent, error)

    def done(comparison: Comparison) -> None:
        try:
            write_report(comparison, path, today, made_up=made_up)
        except SalesdeskError as error:
            failed(error)
        else:
            waiting.close()
            if shiboken6.isValid(session):
                session.said.emit(tr("Saved {path}", path=path))

    strip.cancel_button.clicked.connect(waiting.reject)
    waiting.rejected.connect(runner.cancel)
    waiting.show()
    runner.start(lambda progress: compare_years(shop, progress=progress), done, failed)
