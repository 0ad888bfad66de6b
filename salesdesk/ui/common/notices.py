"""Strips that tell the user something without stopping them."""

from PySide6.QtWidgets import QFrame, QProgressBar, QWidget

from salesdesk.support.i18n import tr
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.widgets import ShortLabel, button, label, row, set_role


class Notice(QFrame):
    """Hidden until it has something to say."""

    def __init__(self, *extras: QWidget) -> None:
        super().__init__()
        self.message = label(wrap=True)
        layout = row((self.message, 1), *extras)
        layout.setContentsMargins(10, 4, 8, 4)
        self.setLayout(layout)
        self.hide()

    def say(self, text: str | None, *, alarm: bool = False) -> None:
        """None hides it."""
        self.message.setText(text or "")
        # Wrapping adds to this. Less would let a full panel squeeze the lines out of view.
        self.setMinimumHeight(
            max(len((text or "").splitlines()) * self.fontMetrics().height() + 8, 30)
        )
        set_role(self, "alarm" if alarm else "notice")
        self.setVisible(bool(text))


def progress_bar(runner: Runner) -> QProgressBar:
    bar = QProgressBar(maximum=1000, textVisible=False)
    bar.setFixedWidth(140)
    bar.setAccessibleName(tr("Progress"))
    runner.progressed.connect(lambda share: bar.setValue(round(1000 * share)))
    return bar


class ProgressStrip(QWidget):
    """A caption, a bar and Cancel, shown while the runner is busy. It keeps its place when idle."""

    def __init__(self, runner: Runner, caption: str = "") -> None:
        super().__init__()
        self.caption = ShortLabel(caption, "muted")
        self.cancel_button = button(tr("Cancel"), runner.cancel, "link")
        self.setLayout(row(self.caption, progress_bar(runner), self.cancel_button))
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.setSizePolicy(policy)
        self.hide()
        runner.busy_changed.connect(self.setVisible)
