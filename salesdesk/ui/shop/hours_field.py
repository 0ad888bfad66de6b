"""Work is stored in working days, and shown in hours."""

import math

from salesdesk.model.checks import MOST_DAYS
from salesdesk.model.rescaling import scaled
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr
from salesdesk.ui.common.fields import NumberField


class DaysAsHoursField(NumberField):
    def __init__(self) -> None:
        super().__init__(0, 24 * MOST_DAYS, suffix=tr("hours"))
        self._days = math.nan

    def show_days(self, days: float, shop: Scenario) -> None:
        self._days = days
        self.show_value(days * shop.time.hours_a_day)

    def days(self, shop: Scenario) -> float:
        """If it is untouched, exactly those that were shown."""
        hours, day = self.exact(), shop.time.hours_a_day
        return self._days if hours == self._days * day else scaled(hours, 1 / day)
