"""The base of the Shop page's tabs."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from salesdesk.model.scenario import Scenario


class Editor(QWidget):
    edited = Signal()
    """By the user. `show_scenario` never sends it."""

    def show_scenario(self, scenario: Scenario) -> None:
        raise NotImplementedError

    def applied_to(self, scenario: Scenario) -> Scenario:
        """The scenario with what this editor now shows. Raises `InputError` if that is wrong."""
        raise NotImplementedError
