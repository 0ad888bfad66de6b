"""The training page. It reads the live desk to copy today's book, and never writes to it."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtWidgets import QStackedWidget

from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.training import kept
from salesdesk.training.game import Game
from salesdesk.training.kept import SavedGame
from salesdesk.training.lesson import Lesson, Mode, bundled_lessons, lesson_from_book, load_lesson
from salesdesk.training.record import GameRecord, load_game, save_game
from salesdesk.ui.common import dialogs, parameters
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.notices import ProgressStrip
from salesdesk.ui.common.on_time_fitting import fit_elsewhere
from salesdesk.ui.common.page import Page
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.widgets import PAGE_MARGIN, column
from salesdesk.ui.training.class_view import ClassView
from salesdesk.ui.training.debrief_view import DebriefView
from salesdesk.ui.training.lesson_dialog import LessonDialog
from salesdesk.ui.training.lobby import Lobby
from salesdesk.ui.training.play_view import PlayView

View = PlayView | DebriefView


class TrainingPage(Page):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.view: View | None = None
        self._runner, self._reader = Runner(self), Runner(self)
        self._fitter = Runner(self, parameters.FIT_AFTER_MILLISECONDS)
        self._last: SavedGame | None = None
        self._kept_at: Path | None = None
        self.class_view = ClassView(lambda: session.solution)
        self.class_view.game_wanted.connect(self._resume)
        self.class_view.leave_wanted.connect(lambda: self._show_class(None))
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
        lobby.continue_button.clicked.connect(lambda: self._last and self._resume(self._last))
        lobby.results_button.clicked.connect(lambda: self._show_class(kept.games_folder()))
        lobby.class_button.clicked.connect(self._choose_class)
        lobby.remove_button.clicked.connect(self._remove_lesson)
        self._stack = QStackedWidget()
        self._stack.addWidget(lobby)
        self._stack.addWidget(self.class_view)
        self.setLayout(column(self._stack, margin=PAGE_MARGIN))
        self.setFocusProxy(lobby)
        self._reader.start(lambda _: kept.kept_lessons(), self._list_kept, self._refuse)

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
        self._start(lesson, mode, self.lobby.trainee.text())

    def _start(self, lesson: Lesson, mode: Mode, trainee: str) -> None:
        self._prepare(partial(Game.start, lesson, mode, trainee, self.session.solution))

    def _resume(self, saved: SavedGame) -> None:
        own = saved.path if saved.path.parent == kept.games_folder() else None
        self._prepare(partial(Game.resume, saved.record, self.session.solution), own)

    def _open_game(self) -> None:
        if path := dialogs.choose_file(self, tr("Open a saved game"), tr("Saved games (*.game)")):
            self._runner.start(
                lambda _: SavedGame(path, load_game(path)), self._resume, self._refuse
            )

    def _prepare(self, work: Callable[[Progress], Game], kept_at: Path | None = None) -> None:
        self.lobby.problem.say(None)
        self._runner.start(work, partial(self._begin, kept_at), self._refuse)

    def _begin(self, kept_at: Path | None, game: Game) -> None:
        """A file from elsewhere is never written to: further answers go to a copy."""
        self._kept_at = kept_at
        self._show_game(game)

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
            view.ended.connect(lambda: self._keep(game.record))
            view.ended.connect(lambda: self._show_game(game))
        view.save_wanted.connect(lambda: self._save_as(game.record))
        view.leave_wanted.connect(lambda: self._turn_to(None))
        self._turn_to(view)
        if not game.finished and game.solution.on_time_map is None:
            work = partial(fit_elsewhere, game.solution.scenario)
            self._fitter.start(work, lambda _: game.take_on_time_map(), self._refuse)

    def _choose_class(self) -> None:
        if folder := dialogs.choose_folder(self, tr("The folder with the class's saved games")):
            self._show_class(folder)

    def _show_class(self, folder: Path | None) -> None:
        self.class_view.folder = folder
        self._turn_to(None)

    def _turn_to(self, view: View | None) -> None:
        self._fitter.cancel()
        if self.view:
            self._stack.removeWidget(self.view)
            self.view.deleteLater()
        self.view = view
        if view:
            self._stack.addWidget(view)
        shown = view or (self.class_view if self.class_view.folder else self.lobby)
        if shown is self.class_view:
            self.class_view.read_folder()
        self._stack.setCurrentWidget(shown)
        self.setFocusProxy(shown)
        shown.setFocus()

    def _keep(self, record: GameRecord) -> None:
        """After every answer, so that closing the window or a crash loses none."""
        self._kept_at = self._kept_at or kept.new_game_path(record, datetime.now().astimezone())
        self._last = SavedGame(self._kept_at, record)
        self._remember(self._last)
        try:
            save_game(record, self._kept_at)
        except SalesdeskError as error:
            self.session.said.emit(str(error))

    def _list_kept(self, found: tuple[dict[Path, Lesson], list[str]]) -> None:
        for path, lesson in found[0].items():
            self.lobby.add_kept(path, lesson)
        if found[1]:
            self._refuse(InputError(found[1][0]))
        self._reader.start(lambda _: kept.last_game(), self._remember, self._refuse)

    def _remember(self, saved: SavedGame | None) -> None:
        self._last = self._last or saved
        if self._last is None:
            return
        record = self._last.record
        text = tr(
            "Your last game: {title}, {done} of {all} calls answered.",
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
                self._add_lesson(load_lesson(path))
            except SalesdeskError as error:
                self._refuse(error)

    def _make_lesson(self) -> None:
        dialog = LessonDialog(self, self.session.situation())
        dialog.made.connect(self._add_lesson)
        dialog.open()

    def _add_lesson(self, lesson: Lesson) -> None:
        try:
            self.lobby.list.setCurrentRow(self.lobby.add_kept(kept.keep_lesson(lesson), lesson))
        except SalesdeskError as error:
            self._refuse(error)

    def _remove_lesson(self) -> None:
        question = tr("Remove “{title}” from this list?", title=self.lobby.title.text())
        if (path := self.lobby.chosen_file) and dialogs.confirm(self, question, tr("Remove")):
            try:
                kept.forget_lesson(path)
                self.lobby.remove_chosen()
            except SalesdeskError as error:
                self._refuse(error)

    def _refuse(self, error: SalesdeskError) -> None:
        notice = self.class_view.notice if self.class_view.folder else self.lobby.problem
        notice.say(str(error), alarm=True)
