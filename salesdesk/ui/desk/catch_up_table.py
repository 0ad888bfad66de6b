"""The steps that should have ended, each with a tick and a time that can be corrected."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import (
    QAbstractItemModel,
    QAbstractTableModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem, QWidget

from salesdesk.floor.shop_floor import StepEnd
from salesdesk.model.step_graph import with_ancestors, with_descendants
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.ui.common.date_fields import MomentField
from salesdesk.ui.common.session import Session
from salesdesk.ui.common.tables import LEFT
from salesdesk.ui.quoting.order_wording import describe_operation
from salesdesk.ui.quoting.wording import order_name

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

ORDER, STEP, ENDED = range(3)
_ROOT = QModelIndex()


class CatchUpModel(QAbstractTableModel):
    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._formats = session.formats
        self.ends: list[StepEnd] = []
        self._ticked: list[bool] = []

    @property
    def ticked(self) -> list[StepEnd]:
        return [end for end, ticked in zip(self.ends, self._ticked, strict=True) if ticked]

    def show_ends(self, ends: list[StepEnd]) -> None:
        self.beginResetModel()
        self.ends, self._ticked = ends, [True] * len(ends)
        self.endResetModel()

    def tick(self, row: int, ticked: bool) -> None:
        """A step cannot have ended unless those before it in its order have."""
        order, chosen = self.ends[row].order, [self.ends[row].operation.number - 1]
        linked = (with_ancestors if ticked else with_descendants)(order.inquiry.steps, chosen)
        for index, end in enumerate(self.ends):
            if end.order.reference == order.reference and end.operation.number - 1 in linked:
                self._ticked[index] = ticked
        self._changed()

    def toggle(self, row: int) -> None:
        self.tick(row, not self._ticked[row])

    def tick_all(self, ticked: bool) -> None:
        self._ticked = [ticked] * len(self.ends)
        self._changed()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.ends)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 3

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == Role.DisplayRole:
            return (
                orientation == Qt.Orientation.Horizontal
                and [tr("Order"), tr("Step"), tr("Ended")][section]
            )
        return LEFT if role == Role.TextAlignmentRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        extra = {ORDER: Qt.ItemFlag.ItemIsUserCheckable, ENDED: Qt.ItemFlag.ItemIsEditable}
        return super().flags(index) | extra.get(index.column(), Qt.ItemFlag.NoItemFlags)

    def data(self, index: Index, role: int = 0) -> Any:
        end, ticked, column = self.ends[index.row()], self._ticked[index.row()], index.column()
        if role == Role.CheckStateRole and column == ORDER:
            return Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
        if role != Role.DisplayRole:
            return None
        if column == ENDED:
            return self._formats.moment(end.at) if ticked else tr("not yet")
        if column == ORDER:
            return order_name(end.order)
        name = describe_operation(end.order, end.operation)
        last = sum(not (each.state.done or each.step.transit) for each in end.order.operations) == 1
        return tr("{step}, which finishes the order", step=name) if last else name

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            self.tick(index.row(), Qt.CheckState(value) == Qt.CheckState.Checked)
        elif value != self.ends[index.row()].at:
            self.ends[index.row()] = replace(self.ends[index.row()], at=value)
            self.tick(index.row(), True)
        return True

    def _changed(self) -> None:
        if self.ends:
            self.dataChanged.emit(self.index(0, ORDER), self.index(len(self.ends) - 1, ENDED))


class EndedDelegate(QStyledItemDelegate):
    refused = Signal(object)
    """What was typed is no time, so the row keeps the one that it had."""

    def __init__(self, session: Session, model: CatchUpModel) -> None:
        super().__init__(model)
        self._time, self._now, self._model = session.scenario.time, session.now, model

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = MomentField(self._time, self._model.ends[index.row()].at, self._now(), past=True)
        editor.setParent(parent)
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """It was made with its time."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, MomentField)
        try:
            self._model.setData(index, editor.moment())
        except InputError as error:
            self.refused.emit(error)
