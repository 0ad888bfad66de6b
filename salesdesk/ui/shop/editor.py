"""The base of the Shop page's tabs."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from salesdesk.model.scenario import Scenario
from salesdesk.model.shop_changes import Renames


class Editor(QWidget):
    edited = Signal()
    """By the user. `show_scenario` never sends it."""
    change_wanted = Signal(object, object)
    """See `ask_for`."""

    def show_scenario(self, scenario: Scenario) -> None:
        raise NotImplementedError

    def follow(self, scenario: Scenario) -> None:
        """Another tab has changed the shop."""
        self.show_scenario(scenario)

    def applied_to(self, scenario: Scenario) -> Scenario:
        """The scenario with what this editor now shows. Raises `InputError` if that is wrong."""
        raise NotImplementedError

    def ask_for(self, change: Callable[[Scenario], Scenario], moved: Renames | None = None) -> None:
        """Have the page add or remove something. This editor is then shown the result."""
        self.change_wanted.emit(change, moved or Renames())
