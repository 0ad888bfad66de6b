from datetime import UTC, date, datetime

import pytest

from salesdesk import load_scenario
from salesdesk.model.working_time import Promise
from salesdesk.ui.common.fields import Choice, NumberField
from salesdesk.ui.common.formats import Formats
from salesdesk.ui.common.theme import style_window


@pytest.mark.parametrize(("count", "scrolls"), [(19, False), (60, True)])
def test_a_drop_down_shows_all_its_items_or_a_scroll_bar(qtbot, count, scrolls):
    qtbot.addWidget(choice := Choice([(n, f"Route {n}") for n in range(count)]))
    style_window(choice)
    choice.show()
    choice.showPopup()
    bar = choice.view().verticalScrollBar()
    assert (bar.isVisible(), bar.maximum() > 0) == (scrolls, scrolls)
    choice.hidePopup()


def test_a_promise_for_closing_time_is_written_as_its_day(qapp):
    formats = Formats(load_scenario("machine_shop"))
    closing, noon = (Promise(datetime(2027, 1, 14, hour, tzinfo=UTC)) for hour in (16, 12))
    assert formats.promise(closing) == formats.day(date(2027, 1, 14))
    assert formats.promise(noon) == formats.moment(noon.at)


def test_one_day_is_singular(qtbot):
    qtbot.addWidget(field := NumberField(0, 9, suffix="days"))
    field.show_value(1)
    assert field.text() == "1 day"
    field.setValue(2)
    assert field.text() == "2 days"
