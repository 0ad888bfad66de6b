"""Saving reports and work lists from the window. None of them changes the desk."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Literal, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressDialog, QWidget

from salesdesk.desk.weekly_report import weekly_report
from salesdesk.desk.work_list_export import export_work_lists
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.work_list import WorkLists, work_lists
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Cancelled, Progress
from salesdesk.ui.common import dialogs
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.session import Session
from salesdesk.ui.orders.weekly_pdf import write_weekly_report
from salesdesk.ui.orders.work_list_pdf import write_work_lists

T = TypeVar("T")


def save_weekly_report(session: Session, parent: QWidget) -> None:
    desk, settings, title = session.desk, session.state.settings, tr("Weekly report")
    if path := ask_path(session, parent, title, "pdf"):
        save_document(
            session,
            parent,
            path,
            lambda situation, _: weekly_report(desk, situation, settings),
            lambda report, _: write_weekly_report(report, path),
        )


def save_work_lists(session: Session, parent: QWidget, suffix: Literal["pdf", "csv"]) -> None:
    if (path := ask_path(session, parent, tr("Work lists"), suffix)) is None:
        return
    shop, made_up, now = session.scenario, session.state.settings.sample, session.now()

    def export(situation: Situation, progress: Progress) -> None:
        export_work_lists(work_lists(situation), shop.time, path, progress)

    def draw(lists: WorkLists, progress: Progress) -> None:
        write_work_lists(lists, shop, now, path, made_up=made_up, progress=progress)

    if suffix == "pdf":
        save_document(session, parent, path, lambda situation, _: work_lists(situation), draw)
    else:
        save_document(session, parent, path, export, lambda *_: None)


def ask_path(session: Session, parent: QWidget, title: str, suffix: str) -> Path | None:
    today = session.scenario.time.local(session.now()).date()
    file_types = f"{suffix.upper()} (*.{suffix})"
    return dialogs.choose_save_path(parent, title, f"{title} {today}.{suffix}", file_types)


def save_document(
    session: Session,
    parent: QWidget,
    path: Path,
    work: Callable[[Situation, Progress], T],
    draw: Callable[[T, Progress], object],
) -> None:
    """`work` runs in the background. `draw` needs Qt, so it lets events in between pages."""
    solution, book, now = session.solution, session.state.book, session.now()
    waiting = QProgressDialog(tr("Working out the forecast…"), tr("Cancel"), 0, 1000, parent)
    waiting.setWindowTitle(path.name)
    waiting.setWindowModality(Qt.WindowModality.WindowModal)
    runner = Runner(waiting)

    def progress(share: float) -> None:
        # A modal progress dialog handles events whenever its value changes.
        waiting.setValue(min(round(1000 * share), 999))
        if waiting.wasCanceled():
            raise Cancelled

    def close() -> None:
        runner.cancel()
        waiting.hide()
        waiting.deleteLater()

    def failed(error: SalesdeskError) -> None:
        close()
        session.show_failure(error)

    def done(result: T) -> None:
        waiting.canceled.disconnect(close)
        waiting.setLabelText(tr("Writing the pages…"))
        try:
            with suppress(Cancelled):
                draw(result, progress)
                session.said.emit(tr("Saved {path}", path=path))
        except SalesdeskError as error:
            failed(error)
        else:
            close()

    waiting.canceled.connect(close)
    waiting.show()
    runner.start(lambda report: work(Situation.at(solution, book, now), report), done, failed)
