"""Choosing a lesson, and how to play it."""

from collections.abc import Callable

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
        self._lessons: list[Callable[[], Lesson]] = []
        self.list = QListWidget()
        self.list.setAccessibleName(tr("Lessons"))
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self.show_lesson)
        self.list.itemActivated.connect(self.start_wanted)
        self.open_button, self.make_button = button(tr("Open a lesson…")), button(tr("Make one…"))
        self.load_button = button(tr("Open a saved game…"))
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
        self.trainee.setPlaceholderText(tr("for the debrief, if you like"))
        self.trainee.textEdited.connect(lambda name: preferences().setValue("trainee", name))
        self.seed = NumberField(0, MOST_SEED, decimals=0)
        self.start_button = button(tr("Start the lesson"), self.start_wanted.emit, "primary")
        self.start_row = row(self.start_button, None)
        self._lay_out()

    def add(self, title: str, lesson: Callable[[], Lesson]) -> None:
        """A lesson is asked for when it is needed, because today's book keeps changing."""
        self._lessons.append(lesson)
        item = QListWidgetItem(title, self.list)
        item.setSizeHint(QSize(0, self.fontMetrics().height() + 22))

    def add_and_choose(self, lesson: Lesson) -> None:
        self.add(lesson.title, lambda: lesson)
        self.list.setCurrentRow(self.list.count() - 1)

    def chosen(self) -> tuple[Lesson, Mode]:
        lesson = replace(self._lessons[self.list.currentRow()](), seed=round(self.seed.value()))
        return lesson, next(mode for mode, choice in self.modes.items() if choice.isChecked())

    def show_lesson(self) -> None:
        self.problem.say(None)
        try:
            lesson = self._lessons[self.list.currentRow()]()
        except SalesdeskError as error:
            self.problem.say(str(error), alarm=True)
            return
        self.title.setText(lesson.title)
        self.briefing.setText(lesson.briefing)
        self.facts.setText(
            trn("{n} inquiry.", "{n} inquiries.", lesson.inquiries)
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
        files = column(row(self.open_button, self.make_button), self.load_button)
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
        right = card(described, self.problem, self.start_row, None, spacing=14, margin=20)
        self.setLayout(column(self.last_game, (row(left, (right, 1), spacing=10), 1), spacing=10))
        self.setFocusProxy(self.list)
