"""The cells of the table of lines. An empty one shows, in grey, what stands in for it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import (
    QAbstractItemModel,
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from salesdesk.model.lines import LineWork
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.completion import NameCompleter, completed, known_parts
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.tables import LEFT, RIGHT
from salesdesk.ui.common.theme import colours
from salesdesk.ui.common.widgets import tooltip
from salesdesk.ui.desk.typed_lines import HEADINGS, TypedLine

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
COLUMNS = list(HEADINGS)
_TEXTS, _OF_OWN_STEPS = ("part", "route", "deliveries"), ("route", "setup_hours", "hours_each")
_ROOT = QModelIndex()


class LinesModel(QAbstractTableModel):
    """There is always an empty last line to fill."""

    edited = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.lines = [TypedLine()]
        self._filled_in: dict[int, list[LineWork]] = {}
        self.earlier: list[list[TypedLine]] = []
        """How the lines stood before each edit, for Undo."""

    def remember(self) -> None:
        self.earlier.append([replace(n, cells=dict(n.cells)) for n in self.lines[:-1]])

    def show_lines(self, lines: Sequence[TypedLine]) -> None:
        self.beginResetModel()
        self.lines, self._filled_in = [*lines, TypedLine()], {}
        self.endResetModel()

    def show_filled_in(self, by_row: dict[int, list[LineWork]]) -> None:
        """Each row has its line in each of its quantities."""
        self._filled_in = by_row
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.lines) - 1, len(COLUMNS) - 1))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return str(section + 1) if role == Role.DisplayRole else None
        if role == Role.TextAlignmentRole:
            return LEFT if COLUMNS[section] in _TEXTS else RIGHT
        return HEADINGS[COLUMNS[section]].replace(" ", "\n") if role == Role.DisplayRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        is_sum = self.lines[index.row()].steps and COLUMNS[index.column()] in _OF_OWN_STEPS[1:]
        return super().flags(index) | Qt.ItemFlag(0 if is_sum else Qt.ItemFlag.ItemIsEditable.value)

    def data(self, index: Index, role: int = 0) -> Any:
        line, key = self.lines[index.row()], COLUMNS[index.column()]
        typed = "" if line.steps and key in _OF_OWN_STEPS else line.cells.get(key, "")
        if role in (Role.DisplayRole, Role.EditRole):
            return typed or (self._stand_in(index.row(), key) if role == Role.DisplayRole else "")
        if role == Role.ToolTipRole:
            return tooltip(typed) if typed else None
        if role == Role.TextAlignmentRole:
            return LEFT if key in _TEXTS else RIGHT
        return QColor(colours().muted) if role == Role.ForegroundRole and not typed else None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        line, key, text = self.lines[index.row()], COLUMNS[index.column()], str(value)
        if text != line.cells.get(key, ""):
            self.remember()
            line.set_cell(key, text)
            if self.lines[-1]:
                self.beginInsertRows(_ROOT, len(self.lines), len(self.lines))
                self.lines.append(TypedLine())
                self.endInsertRows()
            self.dataChanged.emit(index, index)
            self.edited.emit()
        return True

    def _stand_in(self, row: int, key: str) -> str:
        if (works := self._filled_in.get(row)) is None:
            return tr("Type or paste") if key == "part" and not self.lines[row] else ""
        if key in ("unit_price", "unit_margin"):
            figures = dict.fromkeys(getattr(each, key) for each in works)
            return "/".join(trimmed(each, 2) for each in figures if each is not None)
        work = works[0]
        if key == "route":
            own = trn("{n} step of its own", "{n} own steps", len(work.steps))
            return own if work.has_own_steps else work.route.name if work.route else ""
        figure = {
            "quantity": work.asked.quantity,
            "setup_hours": sum(step.setup_hours for step in work.steps),
            "hours_each": sum(step.hours_each for step in work.steps),
            "lots": 1,
        }.get(key)
        return "" if figure is None else trimmed(figure, 3 if key == "hours_each" else 2)


class LinesDelegate(QStyledItemDelegate):
    """Offers the shop's products and routes while one is typed."""

    cells_pasted = Signal()
    """Several at once, into the field of one."""

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        state, editor = self._session.state, QLineEdit(parent)
        names = {"part": known_parts(state), "route": [r.name for r in state.scenario.routes]}
        if offered := names.get(COLUMNS[index.column()]):
            NameCompleter(offered, editor)
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # The grey figures are renewed while the next cell is being typed in.
        if not editor.property("filled"):
            editor.setProperty("filled", True)
            super().setEditorData(editor, index)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        routes = [route.name for route in self._session.scenario.routes]
        names = routes if COLUMNS[index.column()] == "route" else []
        model.setData(index, completed(editor.property("text"), names))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if pastes_cells(event) and isinstance(watched, QWidget):
            self.closeEditor.emit(watched)
            self.cells_pasted.emit()
            return True
        return super().eventFilter(watched, event)


def pastes_cells(event: QEvent) -> bool:
    """The key that pastes, with more than one of a spreadsheet's cells on the clipboard."""
    if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
        return False
    is_paste = event.matches(QKeySequence.StandardKey.Paste)
    return is_paste and any(mark in QApplication.clipboard().text().strip() for mark in "\t\n")
