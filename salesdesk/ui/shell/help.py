"""The manual, the sheet of shortcuts and the About box."""

import re
from typing import cast

from PySide6.QtCore import Qt, QUrl, Signal
from PySide6.QtGui import QAction, QKeySequence, QWindow
from PySide6.QtWidgets import QListWidget, QPlainTextEdit, QTextBrowser, QWidget

from salesdesk import __version__
from salesdesk.desk import tutorial_orders
from salesdesk.support.folders import MANUAL
from salesdesk.support.i18n import tr
from salesdesk.support.licences import licences
from salesdesk.ui.common.dialogs import ReadingDialog
from salesdesk.ui.common.tables import Table
from salesdesk.ui.common.widgets import column, holder, label, row


def manual_pages() -> list[str]:
    """Their names, in the order of the manual's index."""
    index = (MANUAL / "index.md").read_text(encoding="utf-8")
    return re.findall(r"\]\(([\w-]+)\.md\)", index)


class HelpDialog(ReadingDialog):
    tutorial_orders_wanted = Signal()

    def __init__(self, parent: QWidget, topic: str = "tutorial") -> None:
        super().__init__(parent, tr("Help"))
        self._names = manual_pages()
        self._texts = [(MANUAL / f"{name}.md").read_text(encoding="utf-8") for name in self._names]
        self.topics, self.page = QListWidget(), QTextBrowser(openLinks=False)
        self.topics.setAccessibleName(tr("Topics"))
        self.page.setAccessibleName(tr("Help"))
        self.page.document().setDocumentMargin(14)
        self.topics.addItems([text.partition("\n")[0].lstrip("# ") for text in self._texts])
        self.topics.setFixedWidth(14 * self.fontMetrics().height())
        self.topics.setSpacing(3)
        self.topics.setWordWrap(True)
        self.topics.currentRowChanged.connect(self._show)
        self.page.anchorClicked.connect(self._follow)
        self.topics.setCurrentRow(self._names.index(topic))
        self.lay_out(holder(row(self.topics, (self.page, 1))))
        self.resize(1020, 620)
        # A window of its own, or the wizard would block the page that explains it.
        self.setWindowFlags(Qt.WindowType.Window)
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.winId()
        self.windowHandle().setTransientParent(cast(QWindow, None))

    def _show(self, index: int) -> None:
        # Pictures of the window are no help inside it.
        self.page.setMarkdown(re.sub(r"!\[.*?\]\(.*?\)", "", self._texts[index]))

    def _follow(self, link: QUrl) -> None:
        if (name := link.path().removesuffix(".md")) in self._names:
            self.topics.setCurrentRow(self._names.index(name))
        elif name == tutorial_orders.FILE_NAME:
            self.tutorial_orders_wanted.emit()
        if link.hasFragment():
            self._scroll_to_heading(link.fragment())

    def _scroll_to_heading(self, anchor: str) -> None:
        """Qt makes no anchors for Markdown's headings."""
        document = self.page.document()
        for block in map(document.findBlockByNumber, range(document.blockCount())):
            words = re.sub(r"[^\w -]", "", block.text().lower())
            if block.blockFormat().headingLevel() and words.replace(" ", "-") == anchor:
                top = document.documentLayout().blockBoundingRect(block).top()
                self.page.verticalScrollBar().setValue(int(top))
                return


class ShortcutsDialog(ReadingDialog):
    def __init__(self, parent: QWidget, places: list[tuple[str, list[QAction]]]) -> None:
        super().__init__(parent, tr("Keyboard shortcuts"))
        rows = [(tr("Desk"), tr("Choose the class of customer"), tr("1 to 9, or Alt+1 to Alt+9"))]
        listed = set()
        for place, actions in places:
            for each in actions:
                keys = each.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
                if keys and each not in listed:
                    listed.add(each)
                    rows.append((place, each.iconText(), keys))
        self.table = Table(
            tr("Keyboard shortcuts"), [tr("Where"), tr("What"), tr("Keys")], stretch=1
        )
        self.table.set_rows(rows)
        self.lay_out(self.table)


class AboutDialog(ReadingDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, tr("About salesdesk"))
        self._libraries = licences()
        self.table = Table(
            tr("Libraries"), [tr("Built with"), tr("Version"), tr("Licence")], stretch=2
        )
        self.table.set_rows((each.name, each.version, each.licence) for each in self._libraries)
        self.text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.text.setAccessibleName(tr("Licence"))
        self.table.currentCellChanged.connect(self._show_text)
        self.table.selectRow(0)
        about = tr(
            "Quotes the delivery date that earns most. The method is from I. Duenyas (1992), "
            "University of Michigan technical report 92-40."
        )
        heading = label(f"salesdesk {__version__}", "title")
        self.lay_out(
            holder(column(heading, label(about, wrap=True), (self.table, 3), (self.text, 2)))
        )

    def _show_text(self, index: int) -> None:
        self.text.setPlainText(self._libraries[index].text())
