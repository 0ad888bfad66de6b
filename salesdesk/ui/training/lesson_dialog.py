"""A trainer makes a lesson file from today's book or from a scenario."""

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QWidget

from salesdesk.model.scenario import Scenario
from salesdesk.model.scenario_file import bundled_names, load_bundled, load_scenario
from salesdesk.quoting.situation import Situation
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr
from salesdesk.training import lesson as lessons
from salesdesk.training.lesson import Breakdown, Lesson, Mode
from salesdesk.ui.common import dialogs
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.widgets import button, form, holder, label, row
from salesdesk.ui.training import wording


class LessonDialog(dialogs.FormDialog):
    made = Signal(object)

    def __init__(self, parent: QWidget, today: Situation) -> None:
        super().__init__(parent, tr("Make a lesson"), tr("Save the lesson…"))
        self._today = today
        self._sources: list[tuple[Scenario | str | None, str]] = [(None, tr("Today's book"))]
        self._sources += [(name, tr("Scenario {name}", name=name)) for name in bundled_names()]
        self.source = Choice(self._sources)
        self.source.setAccessibleName(tr("Start from"))
        self.title = QLineEdit()
        self.briefing, self.takeaway = (QPlainTextEdit(tabChangesFocus=True) for _ in range(2))
        for passage in (self.briefing, self.takeaway):
            passage.setFixedHeight(4 * self.fontMetrics().height())
        self.inquiries = NumberField(1, lessons.MOST_INQUIRIES, decimals=0)
        self.counters = NumberField(0, 100, suffix="%", decimals=0, step=10)
        self.seed = NumberField(0, lessons.MOST_SEED, decimals=0)
        self.down_for = NumberField(0, 100, suffix=tr("days"), decimals=1)
        self.down_after = NumberField(0, 1000, suffix=tr("days"), decimals=1)
        self.down_for.setAccessibleName(tr("Length of the breakdown"))
        self.down_after.setAccessibleName(tr("Days until the breakdown"))
        self.down_what = Choice[tuple[str, int]]()
        self.source.currentIndexChanged.connect(self._list_machines)
        self._list_machines()
        for field, value in ((self.inquiries, 20), (self.counters, 30), (self.seed, 1)):
            field.setValue(value)
        fixed = [(mode, name) for mode, (name, _) in wording.modes().items()]
        self.mode = Choice[Mode | None]([(None, tr("The trainee chooses")), *fixed])
        self.file_button = button(tr("A file…"), self._choose_scenario)
        self.lay_out(
            form(
                (tr("Title"), self.title),
                (tr("Start from"), holder(row((self.source, 1), self.file_button))),
                (tr("Briefing"), self.briefing),
                (tr("What it teaches"), self.takeaway),
                (tr("Inquiries"), self.inquiries),
                (tr("Customers who haggle"), self.counters),
                (
                    tr("A breakdown of"),
                    holder(row(self.down_for, label(tr("after")), self.down_after, None)),
                ),
                (tr("What breaks down"), self.down_what),
                (tr("Customer set"), self.seed),
                (tr("Mode"), self.mode),
            ),
            label(
                tr(
                    "Everyone who opens the file meets the same customers. The file holds the "
                    "shop's margins and its customers' names. If you set a mode, the trainee "
                    "cannot change the customer set."
                ),
                "small",
                wrap=True,
            ),
        )
        self.setMinimumWidth(560)

    def submit(self) -> None:
        lesson = self._lesson()
        name, file_types = f"{lesson.title[:80]}.toml", tr("Lessons (*.toml)")
        if path := dialogs.choose_save_path(self, tr("Save the lesson"), name, file_types):
            lessons.save_lesson(lesson, path)
            self.made.emit(lesson)
            self.accept()
        self.submit_button.setEnabled(True)

    def _shop(self) -> Scenario:
        source = self.source.value
        return load_bundled(source) if isinstance(source, str) else source or self._today.scenario

    def _list_machines(self) -> None:
        if self.source.currentIndex() < 0:
            return
        options = [(("", 0), tr("The whole shop"))]
        for centre in self._shop().work_centres:
            if centre.machines > 1:
                options.append(((centre.name, 1), tr("One machine of {name}", name=centre.name)))
            options.append(((centre.name, 0), centre.name))
        self.down_what.set_options(options)
        self.down_what.setEnabled(len(options) > 1)

    def _lesson(self) -> Lesson:
        title = self.title.text().strip()
        if self.source.value is None:
            lesson = lessons.lesson_from_book(self._today, title)
        else:
            lesson = lessons.lesson_from(self._shop(), title)
        days = self.down_for.value()
        added = (Breakdown(self.down_after.value(), days, *self.down_what.value),) if days else ()
        return replace(
            lesson,
            briefing=self.briefing.toPlainText().strip(),
            takeaway=self.takeaway.toPlainText().strip(),
            inquiries=round(self.inquiries.value()),
            counter_share=self.counters.value() / 100,
            seed=round(self.seed.value()),
            mode=self.mode.value,
            breakdowns=tuple(sorted(lesson.breakdowns + added, key=lambda stop: stop.after)),
        )

    def _choose_scenario(self) -> None:
        if path := dialogs.choose_file(self, tr("Choose a scenario"), tr("Scenarios (*.toml)")):
            try:
                shop = load_scenario(path)
            except SalesdeskError as error:
                self.refuse(error)
                return
            self.problem.say(None)
            self.source.set_options([*self._sources, (shop, path.name)])
            self.source.show_value(shop)
            self._list_machines()
