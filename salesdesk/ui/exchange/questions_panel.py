"""The questions that a file raises, each with its answers."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtWidgets import QLineEdit, QScrollArea, QSizePolicy, QWidget

from salesdesk.exchange.columns.questions import Answer, Question
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.notices import Notice
from salesdesk.ui.common.widgets import Part, clear, column, holder, set_role

_WIDTH = 160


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
        ordered = sorted((each for each in questions if each.answers), key=lambda q: not q.blocking)
        if ordered == self._shown:
            return
        clear(self._rows)
        self._shown, self.notices = ordered, []
        for question in ordered:
            field = self._rate(question) if question.about == "rate" else self._choice(question)
            field.setFixedWidth(_WIDTH)
            field.setAccessibleName(question.text)
            self.notices.append(notice := Notice(field))
            self._rows.addWidget(notice)
            notice.say(question.text, alarm=question.blocking)
        self.setVisible(bool(ordered))

    def _choice(self, question: Question) -> QWidget:
        options = [(answer, answer.label) for answer in question.answers]
        choice = Choice[Answer | None]([(None, tr("Choose…")), *options])
        choice.view().setMinimumWidth(min(choice.view().sizeHintForColumn(0) + 24, 520))
        choice.activated.connect(lambda: self.answered.emit(choice.value) if choice.value else None)
        return choice

    def _rate(self, question: Question) -> QWidget:
        field, name = QLineEdit(placeholderText=tr("Rate, such as 0.92")), question.examples[0]
        field.editingFinished.connect(
            lambda: self.answered.emit(Answer("rate", f"{name}={field.text()}"))
        )
        return field
