import pytest

from salesdesk.model.routes import Step
from salesdesk.support.errors import InputError
from salesdesk.ui.common.fields import parse_hours
from salesdesk.ui.desk.work_fields import with_total_hours


def test_hours_as_a_rep_types_them():
    typed = {"24": 24, "24h": 24, " 1.5 Hours": 1.5, "24 hr": 24, "90 min": 1.5, "3d": 22.5}
    typed |= {"1:30": 1.5, "2h30": 2.5, "2h 15m": 2.25, "1d 4h": 11.5, ".5": 0.5}
    assert {text: parse_hours("Hours", text, 7.5) for text in typed} == typed


@pytest.mark.parametrize("text", ["", "h", "-3", "0", "8 12", "3 weeks", "1e9", "9" * 40, "1:75"])
def test_what_is_no_time_is_refused_by_name(text):
    with pytest.raises(InputError, match="Hours"):
        parse_hours("Hours", text, 8)


def test_new_hours_go_to_the_steps_that_are_left():
    steps = (Step(at="A", hours=10, id=1), Step(at="B", hours=2), Step(at="C", hours=6))
    assert [step.hours for step in with_total_hours(steps, 26, done={1})] == [10, 4, 12]
    with pytest.raises(InputError, match="finished steps alone have 10 h"):
        with_total_hours(steps, 9, done={1})
