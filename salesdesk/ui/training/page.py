"""The training page. It reads the live desk to copy today's book, and never writes to it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QStackedWidget

from salesdesk.support.errors import SalesdeskError
from salesdesk.support.folders import data_folder
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.training.game import Game
from salesdesk.training.lesson import Lesson, Mode, bundled_lessons, lesson_from_book, load_lesson
from salesdesk.training.record import GameRecord, load_game, save_game
from salesdesk.ui.common import dialogs, parameters
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.notices import ProgressStrip
from salesdesk.ui.common.on_time_fitting import fit_elsewhere
from salesdesk.ui.common.page import Page
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import PAGE_MARGIN, column
from salesdesk.ui.training.debrief_view import DebriefView
from salesdesk.ui.training.lesson_dialog import LessonDialog
from salesdesk.ui.training.lobby import Lobby
from salesdesk.ui.training.play_view import PlayView


def last_game_path() -> Path:
    return data_folder() / "last.game"


class TrainingPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.view: PlayView | DebriefView | None = None
        self._runner, self._reader = Runner(self), Runner(self)
        self._fitter = Runner(self, parameters.FIT_AFTER_MILLISECONDS)
        self._last: GameRecord | None = None
        self.lobby = lobby = Lobby()
        for lesson in bundled_lessons():
            lobby.add(lesson.title, partial(replace, lesson))
        lobby.add(tr("Your own shop, from today's book"), self._todays_lesson)
        lobby.list.setCurrentRow(0)
        lobby.start_row.addWidget(ProgressStrip(self._runner, tr("Getting the shop ready")))
        lobby.start_wanted.connect(self._start_chosen)
        lobby.open_button.clicked.connect(self._open_lesson)
        lobby.make_button.clicked.connect(self._make_lesson)
        lobby.load_button.clicked.connect(self._open_game)
        lobby.continue_button.clicked.connect(self._continue)
        self._stack = QStackedWidget()
        self._stack.addWidget(lobby)
        self.setLayout(column(self._stack, margin=PAGE_MARGIN))
        self.setFocusProxy(lobby)
        if (path := last_game_path()).exists():
            self._reader.start(lambda _: load_game(path), self._remember, self._refuse)

    def _todays_lesson(self) -> Lesson:
        lesson = lesson_from_book(self.session.situation(), tr("Your own shop"))
        briefing = tr("A copy of today's book, with made-up callers of the classes that you serve.")
        return replace(lesson, briefing=briefing)

    def _start_chosen(self) -> None:
        try:
            lesson, mode = self.lobby.chosen()
        except SalesdeskError as error:
            self._refuse(error)
            return
        if self._may_replace_last():
            self._start(lesson, mode, self.lobby.trainee.text())

    def _start(self, lesson: Lesson, mode: Mode, trainee: str) -> None:
        self._prepare(partial(Game.start, lesson, mode, trainee, self.session.solution))

    def _continue(self) -> None:
        if self._last:
            self._prepare(partial(Game.resume, self._last, self.session.solution))

    def _open_game(self) -> None:
        path = dialogs.choose_file(self, tr("Open a saved game"), tr("Saved games (*.game)"))
        if path and self._may_replace_last():
            known = self.session.solution
            self._prepare(lambda progress: Game.resume(load_game(path), known, progress))

    def _prepare(self, work: Callable[[Progress], Game]) -> None:
        self.lobby.problem.say(None)
        self._runner.start(work, self._show_game, self._refuse)

    def _may_replace_last(self) -> bool:
        last = self._last
        if last is None or last.finished or not last.you.decisions:
            return True
        question = tr("“{title}” is not finished. Leave it for this one?", title=last.lesson.title)
        return dialogs.confirm(self, question, tr("Leave it"))

    def _show_game(self, game: Game) -> None:
        view: PlayView | DebriefView
        if game.finished:
            view, record = DebriefView(game), game.record
            view.again_wanted.connect(
                lambda: self._start(record.lesson, record.mode, record.trainee)
            )
        else:
            view = PlayView(game)
            view.answered.connect(lambda: self._keep(game.record))
            view.ended.connect(lambda: self._show_game(game))
        view.save_wanted.connect(lambda: self._save_as(game.record))
        view.leave_wanted.connect(lambda: self._turn_to(None))
        self._turn_to(view)
        self._keep(game.record)
        if not game.finished and game.solution.on_time_map is None:
            work = partial(fit_elsewhere, game.solution.scenario)
            self._fitter.start(work, lambda _: game.take_on_time_map(), self._refuse)

    def _turn_to(self, view: PlayView | DebriefView | None) -> None:
        self._fitter.cancel()
        if self.view:
            self._stack.removeWidget(self.view)
            self.view.deleteLater()
        self.view = view
        if view:
            self._stack.addWidget(view)
        shown = view or self.lobby
        self._stack.setCurrentWidget(shown)
        self.setFocusProxy(shown)
        shown.setFocus()

    def _keep(self, record: GameRecord) -> None:
        """After every answer, so that closing the window or a crash loses none."""
        self._last = record
        self._remember(record)
        try:
            save_game(record, last_game_path())
        except SalesdeskError as error:
            self.session.said.emit(str(error))

    def _remember(self, record: GameRecord) -> None:
        self._last = record = self._last or record
        text = tr(
            "Your last game: {title}, {done} of {all} inquiries answered.",
            title=record.lesson.title,
            done=record.you.answered,
            all=len(record.sample.customers),
        )
        self.lobby.last_game.say(text)
        self.lobby.continue_button.setText(tr("Debrief") if record.finished else tr("Continue"))

    def _save_as(self, record: GameRecord) -> None:
        name = f"{record.lesson.title} {record.trainee}".strip()[:80] + ".game"
        if path := dialogs.choose_save_path(self, tr("Save"), name, tr("Saved games (*.game)")):
            try:
                save_game(record, path)
                self.session.said.emit(tr("Saved {path}", path=path))
            except SalesdeskError as error:
                self.session.show_failure(error)

    def _open_lesson(self) -> None:
        if path := dialogs.choose_file(self, tr("Open a lesson"), tr("Lessons (*.toml)")):
            try:
                self.lobby.add_and_choose(load_lesson(path))
            except SalesdeskError as error:
                self._refuse(error)

    def _make_lesson(self) -> None:
        dialog = LessonDialog(self, self.session.situation())
        dialog.made.connect(self.lobby.add_and_choose)
        dialog.open()

    def _refuse(self, error: SalesdeskError) -> None:
        self.lobby.problem.say(str(error), alarm=True)
