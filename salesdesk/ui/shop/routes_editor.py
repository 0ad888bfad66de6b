"""The routes that orders take through the shop, and the shipping that follows."""

from msgspec.structs import replace
from PySide6.QtWidgets import QLineEdit

from salesdesk.model.checks import LONGEST_TEXT, MOST_DAYS, MOST_ROUTES
from salesdesk.model.routes import Route, RouteStep
from salesdesk.model.scenario import Scenario
from salesdesk.model.shop_changes import (
    Renames,
    as_routed,
    unused_name,
    users_of_route,
    with_route,
    without_route,
)
from salesdesk.support.i18n import tr
from salesdesk.ui.common.captions import CAPTIONS
from salesdesk.ui.common.fields import NumberField
from salesdesk.ui.common.widgets import column, form, label, row, rule
from salesdesk.ui.shop.editor import Editor
from salesdesk.ui.shop.field_rows import typed_name
from salesdesk.ui.shop.name_list import NameList
from salesdesk.ui.shop.steps_editor import StepsEditor
from salesdesk.ui.shop.successor_dialog import SuccessorDialog


class RoutesEditor(Editor):
    def __init__(self, shop: Scenario) -> None:
        super().__init__()
        self._shop, self._index = as_routed(shop), 0
        self.list = NameList(tr("Routes"), self._add, self._remove)
        self.name, self.steps = QLineEdit(maxLength=LONGEST_TEXT), StepsEditor(RouteStep)
        self._users = label(role="muted", wrap=True)
        self.transit = NumberField(0, MOST_DAYS, suffix=tr("working days"), decimals=2)
        note = tr("On every route, unless the customer or the inquiry has its own transit.")
        details = column(
            form((CAPTIONS["name"], self.name)),
            self.steps,
            self._users,
            rule(),
            form((CAPTIONS["usual_transit"], self.transit)),
            label(note, "muted", wrap=True),
            None,
        )
        self.setLayout(row(self.list.with_buttons, (details, 1), spacing=12))
        for signal in (self.name.editingFinished, self.steps.edited, self.transit.valueChanged):
            signal.connect(self.edited)
        self.list.currentRowChanged.connect(self._chosen)

    def show_scenario(self, scenario: Scenario) -> None:
        self._describe(scenario)
        self.transit.show_value(scenario.usual_transit)
        self._show_route()

    def applied_to(self, scenario: Scenario) -> Scenario:
        route = Route(typed_name(self.name), self.steps.steps())
        if transit := self.transit.exact():
            scenario = as_routed(scenario)
        changed = replace(with_route(scenario, self._index, route), usual_transit=transit)
        self._describe(changed)
        return changed

    def _describe(self, scenario: Scenario) -> None:
        self._shop = shop = as_routed(scenario)
        self._index = self.list.show_names([route.name for route in shop.routes], MOST_ROUTES)
        self.name.setEnabled(bool(scenario.work_centres))
        if not scenario.work_centres:
            text = tr("Add a wait and this becomes a shop with routes, open orders included.")
        elif users := users_of_route(shop, shop.routes[self._index].name):
            names = ", ".join(users[:8]) + ("…" if users[8:] else "")
            text = tr("Taken by: {names}. Booked orders keep their own steps.", names=names)
        else:
            text = tr("No class or product takes it yet. Give it a share under Classes.")
        self._users.setText(text)

    def _show_route(self) -> None:
        route = self._shop.routes[self._index]
        self.name.setText(route.name)
        self.steps.show_steps(self._shop, route.steps)

    def _chosen(self, index: int) -> None:
        if index >= 0:
            self._index = index
            self._show_route()
            # What was wrong in the route just left has been dropped, and so must its message be.
            self.edited.emit()

    def _add(self) -> None:
        routes = self._shop.routes
        copy = replace(routes[self._index], name=unused_name(tr("Route {n}"), routes))
        self.ask_for(lambda shop: replace(as_routed(shop), routes=(*routes, copy)))
        self.list.setCurrentRow(len(routes))
        self.name.setFocus()
        self.name.selectAll()

    def _remove(self) -> None:
        names = [route.name for route in self._shop.routes]
        name = names.pop(self._index)

        def move(moved: dict[str, str]) -> None:
            self.ask_for(lambda shop: without_route(shop, name, moved[name]), Renames(routes=moved))

        if users := users_of_route(self._shop, name):
            SuccessorDialog(self, tr("Remove a route"), {name: users}, names, move).open()
        else:
            move({name: names[0]})
