"""The import dialog: how a file is read, what is in doubt, and a live preview of the result."""

import dataclasses
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from msgspec.structs import replace
from PySide6.QtWidgets import QSizePolicy, QWidget

from salesdesk.desk.edit import Edit
from salesdesk.desk.importing.actions import counted, guesser_for, preview_import, run_import
from salesdesk.exchange import (
    FIELDS,
    Choices,
    FileTable,
    FileType,
    Guesser,
    ImportPlan,
    Reading,
    Unanswered,
    open_table,
    read_entries,
)
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr, trn
from salesdesk.support.progress import Progress, part_of
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import Dialog
from salesdesk.ui.common.formats import number
from salesdesk.ui.common.notices import Notice, progress_bar
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import ShortLabel, button, column, row
from salesdesk.ui.exchange.choices_panel import ChoicesPanel, OpenedFile
from salesdesk.ui.exchange.preview import Preview
from salesdesk.ui.exchange.questions_panel import NoticeArea, QuestionsPanel
from salesdesk.ui.exchange.settings import few_values
from salesdesk.ui.exchange.storing import StoringBar

# Each runs off the window's thread, and so must hold nothing of Qt.
Opener = Callable[[Guesser, Progress], tuple[FileTable, Choices]]
Planner = Callable[[Reading, Progress], ImportPlan[Any]]
Store = Callable[[Edit, Progress], ImportPlan[Any]]


class ImportDialog(Dialog):
    file_types: Sequence[FileType] = tuple(FIELDS)

    def __init__(self, session: Session, parent: QWidget, source: Path | str) -> None:
        name = source.name if isinstance(source, Path) else tr("Pasted text")
        super().__init__(parent, tr("Import: {name}", name=name))
        self._session, self._source = session, source
        self.opened: OpenedFile | None = None
        self.plan: ImportPlan[Any] | None = None
        self._sheet: str | None = None
        self._encoding: str | None = None
        self.resize(1280, 680)

        self.runner = Runner(self, debounce_ms=30)
        self.panel = panel = ChoicesPanel(session.scenario, self.file_types)
        self.problem, self.notes, self.questions = Notice(), Notice(), QuestionsPanel()
        self.preview, self.summary, self.storing = (
            Preview(session.scenario),
            ShortLabel(),
            StoringBar(session),
        )
        self.import_button = button(tr("Import"), self._import, "primary")
        self.import_button.setDefault(True)
        self._lay_out()

        panel.file_type.activated.connect(lambda: self._open([panel.file_type.value]))
        panel.forget_button.clicked.connect(lambda: self._open(forget=True))
        panel.sheet.activated.connect(self._sheet_chosen)
        panel.encoding.activated.connect(self._encoding_chosen)
        panel.changed.connect(self.check)
        panel.refused.connect(lambda text: self.problem.say(text, alarm=True))
        self.questions.answered.connect(panel.answer)
        self.preview.answered.connect(panel.answer)
        self.finished.connect(self.runner.cancel)
        self._open()

    def reject(self) -> None:
        if self.storing.busy:
            self.storing.stop()
        else:
            super().reject()

    def opener(self, sheet: str | None, encoding: str | None, *, forget: bool) -> Opener:
        source = self._source

        def work(guesser: Guesser, progress: Progress) -> tuple[FileTable, Choices]:
            table = open_table(source, guesser, sheet, encoding, progress)
            return table, Choices(guesser.layout(table))

        return work

    def planner(self) -> Planner:
        desk = self._session.desk
        return lambda reading, progress: preview_import(desk, reading, progress)

    def store(self, plan: ImportPlan[Any]) -> Store:
        """May raise."""
        desk = self._session.desk
        return lambda edit, progress: run_import(edit, desk, plan, progress)

    def check(self) -> None:
        if (opened := self.opened) is None:
            return
        choices, planner = self.panel.choices, self.planner()

        def work(progress: Progress) -> ImportPlan[Any]:
            reading = read_entries(opened.table, choices, opened.guesser, part_of(progress, 0, 0.5))
            return planner(reading, part_of(progress, 0.5, 1))

        self._wait(tr("Checking…"))
        self.runner.start(work, self.show_plan, self.refuse)

    def show_plan(self, plan: ImportPlan[Any] | None) -> None:
        self.plan = plan
        self.problem.say(None)
        asked = [question.text for question in plan.questions] if plan else []
        notes = [n for n in plan.notes if not any(n in text for text in asked)] if plan else []
        self.notes.say("\n".join(notes))
        self.questions.show_questions(plan.questions if plan else ())
        self.panel.quote_dates.setVisible(bool(plan and plan.undated))
        if self.opened:
            table, layout = self.opened.table, self.panel.choices.layout
            self.preview.show_plan(table, layout, plan, self._session.formats)
        waiting = plan and plan.unanswered
        self.summary.setText(
            tr("Answer the questions first.") if waiting else summary(plan) if plan else ""
        )
        self.import_button.setEnabled(bool(plan and plan.changes and not waiting))

    def refuse(self, error: SalesdeskError) -> None:
        self.show_plan(None)
        self.say_problem(error)
        if isinstance(error, Unanswered):
            self.questions.show_questions(error.questions)

    def say_problem(self, error: SalesdeskError) -> None:
        message = str(error)
        if isinstance(self._source, Path):
            message = message.replace(str(self._source), self._source.name)
        self.problem.say(message, alarm=True)

    def _lay_out(self) -> None:
        panel = self.panel
        panel.setFixedWidth(290)
        boxes = panel.quote_dates, panel.working_hours
        said = NoticeArea(self.problem, self.questions, self.notes, *boxes)
        self.preview.setMinimumHeight(190)
        self.preview.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        working = progress_bar(self.runner)
        self.runner.busy_changed.connect(working.setVisible)
        cancel = button(tr("Cancel"), self.reject)
        buttons = row((self.summary, 1), working, self.storing, cancel, self.import_button)
        body = row(panel, (column(said, (self.preview, 1)), 1), spacing=12)
        self.setLayout(column((body, 1), buttons, spacing=10, margin=12))

    def _sheet_chosen(self) -> None:
        self._sheet = self.panel.sheet.value
        self._open()

    def _encoding_chosen(self) -> None:
        self._encoding = self.panel.encoding.value
        self._open()

    def _open(self, file_types: Sequence[FileType] = (), *, forget: bool = False) -> None:
        desk, wanted, encoding = self._session.desk, file_types or self.file_types, self._encoding
        opener = self.opener(self._sheet, encoding, forget=forget)

        def work(progress: Progress) -> OpenedFile:
            guesser = guesser_for(desk, wanted)
            guesser = dataclasses.replace(guesser, remembered={}) if forget else guesser
            table, choices = opener(guesser, progress)
            layout = replace(choices.layout, encoding=encoding or choices.layout.encoding)
            return OpenedFile(table, guesser, few_values(table), replace(choices, layout=layout))

        self.opened = None
        self._wait(tr("Reading…"))
        self.runner.start(work, self._opened, self.refuse)

    def _opened(self, opened: OpenedFile) -> None:
        self.opened = opened
        self.panel.show_file(opened)

    def _wait(self, doing: str) -> None:
        self.import_button.setEnabled(False)
        self.summary.setText(doing)

    def _import(self) -> None:
        if self.plan is None:
            return
        try:
            store = self.store(self.plan)
        except SalesdeskError as error:
            self.say_problem(error)
            return
        self._wait(tr("Importing…"))
        self._set_editable(False)
        self.storing.start(store, self._imported, self._not_imported)

    def _imported(self, plan: ImportPlan[Any]) -> None:
        self._session.said.emit(tr("Imported. {summary}", summary=summary(plan)))
        self.accept()

    def _not_imported(self, error: SalesdeskError) -> None:
        self._set_editable(True)
        self.show_plan(self.plan)
        self.say_problem(error)

    def _set_editable(self, editable: bool) -> None:
        for each in (
            self.panel,
            self.questions,
            self.preview,
            self.panel.quote_dates,
            self.panel.working_hours,
        ):
            each.setEnabled(editable)


def summary(plan: ImportPlan[Any]) -> str:
    parts = [
        text.format(count=number(count))
        for count, text in (
            (plan.count("new"), tr("{count} new")),
            (plan.count("updated"), tr("{count} updated")),
            (plan.count("unchanged"), tr("{count} on the desk already")),
            (len(plan.closed), tr("{count} leaving the book")),
        )
        if count
    ]
    if left := len(plan.skipped):
        parts.append(trn("{count} row left out", "{count} rows left out", left, count=number(left)))
    read = counted(plan.reading.file_type, plan.read, number)
    return tr("Read {what}: {parts}.", what=read, parts=", ".join(parts) or tr("nothing to import"))
