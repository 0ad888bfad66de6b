"""Choosing a lesson, and how to play it."""

from collections.abc import Callable
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QRadioButton, QWidget

from salesdesk.model.checks import LONGEST_TEXT
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr, trn
from salesdesk.training.lesson import MOST_SEED, Lesson, Mode
from salesdesk.ui.common.fields import NumberField
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.preferences import preferences, preferred_text
from salesdesk.ui.common.scrolling import ScrollIfNeeded
from salesdesk.ui.common.widgets import button, card, column, form, label, row, rule
from salesdesk.ui.training import wording


class Lobby(QWidget):
    start_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._lessons: list[tuple[Callable[[], Lesson], Path | None]] = []
        self.list = QListWidget()
        self.list.setAccessibleName(tr("Lessons"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self.show_lesson)
        self.list.itemActivated.connect(self.start_wanted)
        self.open_button, self.make_button = button(tr("Open a lesson…")), button(tr("Make one…"))
        self.load_button = button(tr("Open a saved game…"))
        self.results_button = button(tr("Your results"))
        self.class_button = button(tr("Class results…"))
        self.remove_button = button(tr("Remove this lesson"), role="link")
        self.continue_button = button(tr("Continue"), role="link")
        self.last_game, self.problem = Notice(self.continue_button), Notice()
        self.title, self.briefing = label(role="title", wrap=True), label(wrap=True)
        self.facts = label(role="muted", wrap=True)
        self.modes = {
            mode: QRadioButton(tr("{name}. {meaning}", name=name, meaning=meaning))
            for mode, (name, meaning) in wording.modes().items()
        }
        self.modes["coached"].setChecked(True)
        self.trainee = QLineEdit(preferred_text("trainee"), maxLength=LONGEST_TEXT)
        self.trainee.setPlaceholderText(tr("for the debrief and your trainer"))
        self.trainee.textEdited.connect(lambda name: preferences().setValue("trainee", name))
        self.seed = NumberField(0, MOST_SEED, decimals=0)
        self.start_button = button(tr("Start the lesson"), self.start_wanted.emit, "primary")
        self.start_row = row(self.start_button, None)
        self._lay_out()

    def add(self, title: str, lesson: Callable[[], Lesson], path: Path | None = None) -> None:
        """A lesson is asked for when it is needed, because today's book keeps changing."""
        self._lessons.append((lesson, path))
        item = QListWidgetItem(title, self.list)
        item.setSizeHint(QSize(0, self.fontMetrics().height() + 16))

    def add_kept(self, path: Path, lesson: Lesson) -> int:
        """Gives its row, which it may have had already."""
        if path not in (paths := [each for _, each in self._lessons]):
            self.add(lesson.title, lambda: lesson, path)
        return [*paths, path].index(path)

    @property
    def chosen_file(self) -> Path | None:
        """None for a lesson that comes with salesdesk."""
        return self._lessons[self.list.currentRow()][1]

    def remove_chosen(self) -> None:
        line = self.list.currentRow()
        self.list.setCurrentRow(line - 1)
        del self._lessons[line]
        self.list.takeItem(line)

    def chosen(self) -> tuple[Lesson, Mode]:
        lesson = replace(self._lessons[self.list.currentRow()][0](), seed=round(self.seed.value()))
        return lesson, next(mode for mode, choice in self.modes.items() if choice.isChecked())

    def show_lesson(self) -> None:
        self.problem.say(None)
        self.remove_button.setVisible(self.chosen_file is not None)
        try:
            lesson = self._lessons[self.list.currentRow()][0]()
        except SalesdeskError as error:
            self.problem.say(str(error), alarm=True)
            return
        self.title.setText(lesson.title)
        self.briefing.setText(lesson.briefing)
        self.facts.setText(
            trn("{n} inquiry.", "{n} inquiries.", lesson.inquiries)
            + tr(" Each of their quantities is a call.") * bool(lesson.breaks)
            + " "
            + tr(
                "The desk takes the same calls in a shop of its own, so you can compare. "
                "Nothing here touches your real orders."
            )
        )
        self.seed.show_value(lesson.seed)
        if lesson.mode:
            self.modes[lesson.mode].setChecked(True)
        for part in (self.seed, *self.modes.values()):
            part.setEnabled(lesson.mode is None)

    def _lay_out(self) -> None:
        results = row(self.results_button, self.class_button)
        files = column(row(self.open_button, self.make_button), self.load_button, results)
        left = card(label(tr("Lessons"), "heading"), (self.list, 1), files)
        left.setFixedWidth(max(20 * self.fontMetrics().height(), 300))
        fields = form((tr("Your name"), self.trainee), (tr("Customer set"), self.seed))
        for field in (self.trainee, self.seed):
            field.setMaximumWidth(260)
        hint = label(
            tr("The same number brings the same customers. Change it for new ones."), "small"
        )
        about = column(self.title, self.briefing, self.facts, spacing=10)
        choices = column(*self.modes.values()), column(fields, hint)
        described = ScrollIfNeeded(about, rule(), *choices, spacing=14)
        right = card(
            described,
            self.problem,
            self.start_row,
            None,
            row(self.remove_button, None),
            spacing=14,
            margin=20,
        )
        self.setLayout(column(self.last_game, (row(left, (right, 1), spacing=10), 1), spacing=10))
        self.setFocusProxy(self.list)
