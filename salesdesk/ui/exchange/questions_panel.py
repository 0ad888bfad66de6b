"""The questions that a file raises, each with its answers."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QScrollArea, QSizePolicy, QWidget

from salesdesk.exchange import Answer, Question
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.widgets import Part, ShortLabel, clear, column, holder, set_role

_WIDTH, _VALUES_ACROSS = 160, 3


class NoticeArea(QScrollArea):
    """As tall as its wrapped text, and scrolls where there is no room for that."""

    def __init__(self, *parts: Part) -> None:
        super().__init__(widgetResizable=True)
        self._content = holder(column(*parts, spacing=6))
        set_role(self._content, "scrolled")
        self.setWidget(self._content)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Maximum)

    def sizeHint(self) -> QSize:
        wrapped = self._content.heightForWidth(self.width())
        return QSize(0, wrapped if wrapped >= 0 else self._content.sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize):
            self.updateGeometry()
        return super().event(event)


class QuestionsPanel(QWidget):
    answered = Signal(Answer)

    def __init__(self) -> None:
        super().__init__()
        self.notices: list[Notice] = []
        self._shown: list[Question] = []
        self._rows = column(spacing=6)
        self.setLayout(self._rows)
        self.hide()

    def show_questions(self, questions: Sequence[Question]) -> None:
        ordered = sorted((q for q in questions if q.all_answers), key=lambda q: not q.blocking)
        if ordered == self._shown:
            return
        clear(self._rows)
        self._shown, self.notices = ordered, []
        for question in ordered:
            is_rate, text = question.about == "rate", question.text
            ask = self._rate if is_rate else lambda each: self._choice(each.text, each.answers)
            notice = Notice(ask(question)) if question.answers else Notice()
            self.notices.append(notice)
            self._rows.addWidget(notice)
            notice.say(text, alarm=question.blocking)
            if question.by_value:
                self._rows.addWidget(self._for_each_value(question))
        self.setVisible(bool(ordered))

    def _for_each_value(self, question: Question) -> QWidget:
        grid = QGridLayout()
        grid.setContentsMargins(10, 0, 8, 0)
        for place, (value, answers) in enumerate(question.by_value):
            line, across = divmod(place, _VALUES_ACROSS)
            caption = ShortLabel(value)
            caption.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            grid.addWidget(caption, line, 2 * across)
            grid.addWidget(self._choice(value, answers), line, 2 * across + 1)
            grid.setColumnStretch(2 * across, 1)
        return holder(grid)

    def _choice(self, name: str, answers: Sequence[Answer]) -> QWidget:
        choice = Choice[Answer | None]([(None, tr("Choose…")), *((a, a.label) for a in answers)])
        choice.view().setMinimumWidth(min(choice.view().sizeHintForColumn(0) + 24, 520))
        choice.activated.connect(lambda: self.answered.emit(choice.value) if choice.value else None)
        return _sized(choice, name)

    def _rate(self, question: Question) -> QWidget:
        field, name = QLineEdit(placeholderText=tr("Rate, such as 0.92")), question.examples[0]
        field.editingFinished.connect(
            lambda: self.answered.emit(Answer("rate", f"{name}={field.text()}"))
        )
        return _sized(field, question.text)


def _sized(field: QWidget, name: str) -> QWidget:
    field.setFixedWidth(_WIDTH)
    field.setAccessibleName(name)
    return field
