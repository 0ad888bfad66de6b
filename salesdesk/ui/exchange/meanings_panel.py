"""Where the user says what a file's values mean: units, classes, statuses, routes and centres."""

from collections.abc import Sequence
from itertools import groupby

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from salesdesk.exchange import Answer
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.widgets import ShortLabel, clear, column, label, row
from salesdesk.ui.exchange.settings import Setting


class MeaningsPanel(QWidget):
    answered = Signal(Answer)

    def __init__(self) -> None:
        super().__init__()
        self.choices: dict[tuple[str, str], Choice[Answer]] = {}
        self._shown: list[list[Answer]] | None = None
        self._rows = column(spacing=6)
        self.setLayout(self._rows)

    def show_settings(self, settings: Sequence[Setting]) -> None:
        # Made afresh only if they differ, so that the one in use keeps the focus.
        if self._shown != (answers := [each.answers for each in settings]):
            self._shown = answers
            self._build(settings)
        for each in settings:
            self.choices[each.group, each.caption].show_value(each.answers[each.chosen])

    def _build(self, settings: Sequence[Setting]) -> None:
        clear(self._rows)
        self.choices = {}
        for group, members in groupby(settings, lambda each: each.group):
            self._rows.addWidget(ShortLabel(group, "strong"))
            for each in members:
                choice = Choice([(answer, answer.label) for answer in each.answers])
                choice.setMinimumContentsLength(6)
                choice.view().setMinimumWidth(220)
                choice.setAccessibleName(f"{group}: {each.caption}")
                choice.activated.connect(lambda _, choice=choice: self.answered.emit(choice.value))
                self.choices[group, each.caption] = choice
                caption = ShortLabel(each.caption)
                caption.setFixedWidth(110)
                self._rows.addLayout(row(caption, (choice, 1)))
        if not settings:
            empty = tr("No column that is read has a unit, a class, a status or a route.")
            self._rows.addWidget(label(empty, "muted", wrap=True))
