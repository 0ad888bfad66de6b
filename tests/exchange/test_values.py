from datetime import UTC, date, datetime, timedelta, timezone

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from salesdesk.exchange.columns.questions import Unanswered
from salesdesk.exchange.values.cells import escape_formula, tidy
from salesdesk.exchange.values.dates import read_date
from salesdesk.exchange.values.numbers import read_amount, readings
from tests.exchange.files import imported, planned, records


@pytest.mark.parametrize(
    "cell",
    [
        *("23.09.2027", "23.9.27", "23. 9. 2027", "23/09/2027", "23-09-2027", " 2027-09-23 "),
        *("2027/9/23", "2027.09.23", "20270923", "2027年9月23日", "２０２７/０９/２３"),
        *("23-Sep-27", "23-SEP-2027", "23Sep2027", "23 September 2027", "Sep 23, 2027"),
        *("Sept. 23rd 2027", "Thursday, 23 September 2027", "Thu 23/09/2027", "Do., 23.09.2027"),
        *("23. September 2027", "23 de septiembre de 2027", "2027-Sep-23"),
        *("2027-09-23 00:00:00.000", "23/09/2027 12:00 AM", "46653", 46653.0, 20270923.0),
    ],
)
def test_spellings_of_one_day(cell):
    assert read_date(cell, "dmy") == date(2027, 9, 23)


@pytest.mark.parametrize(
    ("cell", "meant"),
    [
        ("31-Dec-27", date(2027, 12, 31)),
        ("1-Mär-99", date(1999, 3, 1)),
        ("1er août 2027", date(2027, 8, 1)),
        ("23.09.2027 14:30 Uhr", datetime(2027, 9, 23, 14, 30)),
        ("Sep 23, 2027 2:30 PM", datetime(2027, 9, 23, 14, 30)),
        ("2027-09-23T24:00", datetime(2027, 9, 23, 23, 59, 59)),
        ("2027-09-23T14:30:00Z", datetime(2027, 9, 23, 14, 30, tzinfo=UTC)),
        (
            "2027-09-23 14:30 -0500",
            datetime(2027, 9, 23, 14, 30, tzinfo=timezone(timedelta(hours=-5))),
        ),
        (46653.5, datetime(2027, 9, 23, 12)),
    ],
)
def test_other_dates_and_times(cell, meant):
    assert read_date(cell, None) == meant


@pytest.mark.parametrize("cell", ["31.02.2027", "23.09", "Sep 2027", "soon", "12", 1.5, "1/2/345"])
def test_what_is_no_date(cell):
    assert read_date(cell, "dmy") is None


@pytest.mark.parametrize(
    "cell",
    [
        *("1234.5", "1234,5", "1.234,50", "1,234.50", "1 234,50", "1\u202f234,5", "1'234.50"),
        *("€1.234,50", "1.234,50 €", "$ 1,234.50", "EUR 1234,50", "1234.5 USD", "R$ 1.234,50"),
        *("+1234.5", "1.2345E+3", "１２３４.５", " 1234.50 ", 1234.5),
    ],
)
def test_spellings_of_one_number(cell):
    assert set(readings(cell).values()) == {1234.5}


@pytest.mark.parametrize(
    ("cell", "unit", "meant"),
    [
        *((cell, "", -12.5) for cell in ("-12.5", "−12,5", "(12.50)", "12,50-")),
        *((cell, "$", -12.5) for cell in ("-$12.50", "$-12.50", "($12.50)", "$(12.50)")),
        ("12,- €", "EUR", 12),
        ("JPY 12", "JPY", 12),
        ("12 pcs", "", 12),
        ("0,125", "", 0.125),
        ("1,23,456.5", "", 123456.5),
        ("1.234.567", "", 1234567),
        ("85%", "%", 0.85),
        ("5 working days", "days", 5),
        ("1:30", "clock", 1.5),
        *(
            (cell, "hours", 1.25)
            for cell in ("1h 15m", "1h15", "1 Std. 15 Min.", "PT1H15M", "1:15:00")
        ),
        ("1d 2h", "hours", 10),
        ("1 day, 2:00:00", "hours", 26),
        ("3 semaines", "weeks", 3),
        ("2,5 h", "hours", 2.5),
    ],
)
def test_other_numbers(cell, unit, meant):
    assert (set((found := read_amount(cell)).readings.values()), found.unit) == ({meant}, unit)


@pytest.mark.parametrize("cell", ["23.09.2027", "NaN", "inf", "1e999", "about 3", "1 2", "2 weeks"])
def test_what_is_no_number(cell):
    assert not readings(cell)


def days_in(plan):
    return [order.due.day for order in records(plan)]


@pytest.mark.parametrize("other", ["Order date", "Not imported"])
@pytest.mark.parametrize(
    ("telling", "meant"), [("25/04/2026", date(2027, 4, 3)), ("04/25/2026", date(2027, 3, 4))]
)
def test_any_column_settles_day_and_month_for_the_file(shop, other, telling, meant):
    assert days_in(planned(shop, f"Ref,Due,{other}\nA,03/04/2027,{telling}")) == [meant]


@pytest.mark.parametrize("dates", [["03/04/2027"], ["3-4-27 10:00"], ["25/04/2027", "04/25/2027"]])
def test_an_unclear_order_of_day_and_month_is_asked(desk, dates):
    text = "Ref,Due\n" + "\n".join(f"A{n},{day}" for n, day in enumerate(dates))
    with pytest.raises(Unanswered, match=dates[0].split()[0]) as asked:
        imported(desk, text)
    assert asked.value.questions[0].about == "date_order"


def test_an_answer_settles_it_and_some_dates_need_none(shop):
    text = "Ref,Due\nA,03/04/2027"
    assert days_in(planned(shop, text, date_order="mdy")) == [date(2027, 3, 4)]
    assert days_in(planned(shop, "Ref,Due\nA,27/04/03", date_order="ymd")) == [date(2027, 4, 3)]
    assert days_in(planned(shop, "Ref,Due\nA,03.04.2027")) == [date(2027, 4, 3)]
    assert days_in(planned(shop, "Ref,Due\nA,04/04/2027")) == [date(2027, 4, 4)]


@pytest.mark.parametrize(
    ("text", "revenue"),
    [
        ("Ref;Customer;Revenue\nA-1;Acme;1.234,50", 1234.5),
        ("Ref;Revenue\nA;1.234\nB;2,5", 1234),
        ("Ref;Revenue;Weight\nA;1.234;2,5", 1234),
        ("Ref;Revenue;Weight\nA;1.234;2.5", 1.234),
        ("Ref;Revenue\nA;1,234", 1.234),
        ("Ref,Revenue\nA,1.234", 1.234),
        ('Ref,Revenue\nA,"1,234"', 1234),
    ],
)
def test_the_file_shows_its_decimal_mark(shop, text, revenue):
    assert records(planned(shop, text, quote_dates=True))[0].inquiry.revenue == revenue


def test_a_number_that_nothing_settles_is_asked(desk):
    text = "Ref\tDue\tRevenue\nA\t2027-02-01\t1.234"
    with pytest.raises(Unanswered, match=r"1\.234 or 1234"):
        imported(desk, text)
    assert records(planned(desk, text, decimal="comma"))[0].inquiry.revenue == 1234


@settings(derandomize=True, max_examples=400, database=None)
@given(st.text("'=+-@\"1aNUL/", min_size=1, max_size=6), st.booleans())
def test_guarded_text_comes_back_as_it_was(text, formulas):
    written = escape_formula(text, formulas=formulas)
    assert tidy(written) == text
    assert not (formulas and written[0] in "=+-@")
