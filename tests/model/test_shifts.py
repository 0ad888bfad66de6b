import pytest

from salesdesk.model.shifts import typed_shifts
from salesdesk.support.errors import InputError


@pytest.mark.parametrize(
    ("line", "understood"),
    [
        ("7am-3:30pm", "07:00-15:30"),
        ("7 a.m. to 3.30 P.M.", "07:00-15:30"),
        ("7a–330p", "07:00-15:30"),
        ("7-3:30pm", "07:00-15:30"),
        ("7am - 3:30", "07:00-15:30"),
        ("7:00\u202fAM—3:30\u202fPM", "07:00-15:30"),
        ("0700-1530", "07:00-15:30"),
        ("7h à 15h30", "07:00-15:30"),
        ("7.00 bis 15.30 Uhr", "07:00-15:30"),
        ("1-5pm", "13:00-17:00"),
        ("8-8pm", "08:00-20:00"),
        ("10pm-6", "22:00-06:00"),
        ("4pm-midnight", "16:00-24:00"),
        ("12am-12pm", "00:00-12:00"),
        ("12:30pm-4pm and 8am-12 noon", "08:00-12:00, 12:30-16:00"),
        ("8-16", "08:00-16:00"),
        ("06:00-06:00", "06:00-06:00"),
        ("0-24", "00:00-24:00"),
        ("Closed", ""),
    ],
)
def test_shifts_as_people_write_them(line, understood):
    assert ", ".join(typed_shifts("mon", line)) == understood


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("7:00-3:30", "write the end as 15:30 or 03:30"),
        ("9-5", "write the end as 17:00 or 05:00"),
        ("13am-3pm", "is not a shift"),
        ("7:75-15", "is not a shift"),
        ("24-3", "is not a shift"),
        ("7-9-11", "is not a shift"),
        ("7am", "is not a shift"),
        ("7am-1pm, noon-4pm", "starts before"),
    ],
)
def test_a_doubtful_shift_is_refused(line, cause):
    with pytest.raises(InputError, match=f"^mon: .*{cause}"):
        typed_shifts("mon", line)
