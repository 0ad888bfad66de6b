"""Asking what takes the place of work centres or routes that are still needed."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtWidgets import QWidget

from salesdesk.model.order_book import OrderBook
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.dialogs import FormDialog
from salesdesk.ui.common.fields import Choice
from salesdesk.ui.common.widgets import Part, form, label

_MOST_NAMED = 5


class SuccessorDialog(FormDialog):
    def __init__(
        self,
        parent: QWidget,
        title: str,
        needs: Mapping[str, Sequence[str]],
        others: Sequence[str],
        chosen: Callable[[dict[str, str]], object],
    ) -> None:
        """`needs` says, for each name that goes, what needs it."""
        super().__init__(parent, title, tr("Move the work"))
        self._chosen = chosen
        self.choices = {name: Choice([(other, other) for other in others]) for name in needs}
        parts: list[Part] = []
        for name, users in needs.items():
            listed = list(users[:_MOST_NAMED])
            if more := len(users) - len(listed):
                listed.append(tr("{n} more", n=more))
            text = tr("“{name}” is needed by: {users}.", name=name, users=", ".join(listed))
            parts += [label(text, wrap=True), form((tr("That work goes to"), self.choices[name]))]
        self.lay_out(*parts, label(tr("It keeps its hours, and you can undo this."), "muted"))

    def submit(self) -> None:
        self.accept()
        self._chosen({name: choice.value for name, choice in self.choices.items()})


def orders_at(book: OrderBook, centre: str) -> list[str]:
    """For `needs`: how many open orders have a step there, if any."""
    count = sum(any(step.at == centre for step in order.inquiry.steps) for order in book.orders)
    return [trn("{n} open order", "{n} open orders", count)] if count else []
