"""A value's unit comes from its cell's text or format, its heading, or a column beside it."""

from datetime import time, timedelta

import openpyxl
import pytest

from salesdesk.exchange.columns.questions import Unanswered
from salesdesk.support.errors import InputError
from tests.exchange.files import asked_about, planned, records, values_of, write_xlsx


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        *(
            (each, "90")
            for each in ("Duration [min]", "duration_minutes", "Time in mins", "Dauer (Min.)")
        ),
        *(
            (each, "90")
            for each in ("Durée (mn)", "Tiempo real (minutos)", "工时(分钟)", "Istminuten")
        ),
        *(
            (each, "5400")
            for each in ("Duration (s)", "Run time - sec", "Seconds", "Czas (sekundy)")
        ),
        *((each, "1.5") for each in ("Duration", "Act Hrs", "Ist-Std.", "Horas", "Labor hours")),
        ("Duration (days)", "0.1875"),
        ("Duration,Unit", "90,MIN"),
        ("Istzeit,Einheit", "1.5,H"),
        ("Duration,UoM", "5400,seconds"),
        ("Duration,Qty,Unit", "1.5,4,pcs"),
        *(("Duration", each) for each in ("90 min", "1h 30m", "1:30", "01:30:00", "PT90M")),
        ("Minutes", "90:00"),
        ("Duration (mm:ss)", "90:00"),
        ("Time,Measure", "90,minutes"),
        ("Date,Start Time,Stop Time", "2026-09-14,0800,0930"),
        ("Minutes", "1.5 h"),
        ("Setup (min),Run time (h)", "30,1"),
        ("Start date,Start time,End date,End time", "2026-09-14,23:00,2026-09-15,00:30"),
        ("Datum,Von,Bis", "14.09.2026,23:00,00:30"),
        ("Date,Time in,Time out", "2026-09-14,11:00 AM,12:30 PM"),
        ("Start,End", "08:00,09:30"),
        ("Start,End", "2026-03-29 01:00,2026-03-29 03:30"),
    ],
)
def test_an_hour_and_a_half(shop, columns, cells):
    plan = planned(shop, f"Job,{columns}\nJ-1,{cells}", file_types=["production"])
    assert (values_of(plan, "hours"), plan.questions) == ([1.5], [])


@pytest.mark.parametrize(
    ("columns", "cells", "days"),
    [
        *(
            (each, "2", 10)
            for each in ("Lead time (wks)", "Lieferzeit in Wochen", "Délai (semaines)")
        ),
        *((each, "10", 8) for each in ("Lead time (calendar days)", "Lieferzeit (Kalendertage)")),
        ("Lead time (working days)", "10", 10),
        ("Lead time", "14 calendar days", 10),
        ("Lead time (weeks)", "3 days", 3),
        ("Lead time,Lead time unit", "2,weeks", 10),
        ("Delivery (weeks)", "3", 15),
        ("Delivery week", "KW 40 2026", 14),
        ("Lead time (h)", "20", 2.5),
    ],
)
def test_lead_times_in_working_days(shop, columns, cells, days):
    plan = planned(shop, f"Quote,Date,Outcome,{columns}\nQ-1,2026-09-14,won,{cells}")
    assert (values_of(plan, "lead_time"), plan.questions) == ([days], [])


@pytest.mark.parametrize("heading", ["Duration", "Duration (ZE)"])
def test_an_unknown_or_unlikely_unit_is_asked(shop, heading):
    text = f"Job,{heading}\nJ-1,90"
    assert asked_about(planned(shop, text, file_types=["production"])) == ["unit"]
    plan = planned(shop, text, f"unit {heading}=min", file_types=["production"])
    assert (values_of(plan, "hours"), plan.questions) == ([1.5], [])
    with pytest.raises(InputError, match="“USD” is no unit"):
        planned(shop, text, "unit hours=USD", file_types=["production"])


def test_a_duration_that_its_start_and_end_contradict_is_asked(shop):
    text = "Job,Operation,Start,End,Duration\nJ-1,Saw,2026-09-14 08:00,2026-09-14 08:20,"
    assert [asked_about(planned(shop, text + each)) for each in ("20", "0.3")] == [["unit"], []]


@pytest.mark.parametrize(
    ("columns", "rows", "is_asked"),
    [
        ("Real Duration (x)", ["60:00", "95:30"], True),
        ("Duration", ["1:05", "0:50", "95:30"], True),
        ("Duration", ["1h 15m", "95:30"], True),
        ("Start,End,Duration", ["2026-09-14 08:00,2026-09-14 08:20,19:30"], True),
        ("Start,End,Duration", ["2026-09-14 08:00,2026-09-18 07:30,95:30"], False),
        ("Duration", ["1:05", "7:30"], False),
        ("Hours", ["1:05", "95:30"], False),
    ],
)
def test_a_clock_that_may_count_minutes_is_asked_about(shop, columns, rows, is_asked):
    text = "\n".join([f"Job,{columns}", *(f"J-1,{row}" for row in rows)])
    assert asked_about(planned(shop, text, file_types=["production"])) == ["unit"] * is_asked
    plan = planned(
        shop, "Job,Duration\nJ-1,95:30", "unit Duration=minutes", file_types=["production"]
    )
    assert values_of(plan, "hours") == [pytest.approx(95.5 / 60)]


def test_a_row_with_an_unknown_unit_is_left_out(shop):
    plan = planned(
        shop,
        "Job,Operation,Duration,Unit\nJ-1,Saw,2,h\nJ-2,Saw,2,shifts",
        file_types=["production"],
    )
    assert plan.skipped == [(3, "Duration: the unit of “2 shifts” is not known")]


@pytest.mark.parametrize(
    ("columns", "cells", "named"),
    [
        ("Margin", "¥190000", "JPY"),
        ("Margin", "190000 JPY", "JPY"),
        ("Margin (GBP)", "900", "GBP"),
        ("Margin £", "900", "GBP"),
        ("Margin,Währung", "900,CHF", "CHF"),
        ("Margin,Whatever", "900,USD", "USD"),
        ("Margin,Currency", "$900,US Dollar", "USD"),
    ],
)
def test_foreign_money_is_not_taken_at_face_value(shop, columns, cells, named):
    text = f"Order,Due,{columns}\nA-1,2027-01-22,{cells}"
    plan = planned(shop, text)
    assert (values_of(plan, "revenue"), named in " ".join(plan.notes)) == ([2200], True)
    assert not plan.unanswered
    amount = 190000 if named == "JPY" else 900
    assert values_of(planned(shop, text, f"rate {named}=0.5"), "revenue") == [amount / 2]


@pytest.mark.parametrize(
    ("columns", "cells"),
    [("Margin (k€)", "1.2"), ("Margin USD,Margin EUR", "1400,1200"), ("Margin", "$1200")],
)
def test_the_shops_own_money(shop, columns, cells):
    plan = planned(shop, f"Order,Due,{columns}\nA-1,2027-01-22,{cells}")
    assert (values_of(plan, "revenue"), plan.questions) == ([1200], [])


def test_a_dollar_sign_beside_euros_is_foreign(shop):
    plan = planned(shop, "Order,Due,Margin\nA-1,2027-01-22,€900\nA-2,2027-01-22,$900")
    assert values_of(plan, "revenue") == [900, 2200]


def formatted(tmp_path, headings, cells, code):
    path = write_xlsx(tmp_path / "a.xlsx", A=[headings, cells])
    book = openpyxl.load_workbook(path)
    book.active.cell(2, len(cells)).number_format = code
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("value", "code", "revenue"),
    [
        (1.2, "0.0%", 1200),
        (900, "[$¥-411]#,##0", 460),
        (900, '#,##0 "€"', 900),
        (900, "[$-407]0", 900),
    ],
)
def test_a_money_cells_format(shop, tmp_path, value, code, revenue):
    path = formatted(
        tmp_path, ["Order", "Due", "Total", "Margin"], ["A", "2027-01-22", 1000, value], code
    )
    assert values_of(planned(shop, path), "revenue") == [revenue]


@pytest.mark.parametrize(
    ("value", "code"), [(timedelta(minutes=90), "[h]:mm"), (time(1, 30), "h:mm"), (5400, '0 "sec"')]
)
def test_a_duration_cells_format(shop, tmp_path, value, code):
    path = formatted(tmp_path, ["Job", "Minutes"], ["J-1", value], code)
    assert [work.hours for work in records(planned(shop, path))] == [1.5]


@pytest.mark.parametrize(
    ("columns", "rows", "hours"),
    [
        ("Hrs,Mins", ["1,30", "0,45"], [1.5, 0.75]),
        ("Hours,Minutes", ["1.5,90", "2,120", "0.5,30"], [1.5, 2, 0.5]),
        ("Start,End,Break (min)", ["07:00,15:30,30", "07:00,11:00,"], [8, 4]),
        ("Start,End", ["8:00,11:30", "11:30,2:00"], [3.5, 2.5]),
        ("Start,End", ["8:00,17:00", "11:30,2:00"], [9, 14.5]),
        ("Start time,End date,End time", ["9:00,2026-12-15,8:00"], [23]),
        ("Hours,Storniert", ["20,X", "2,"], [2]),
        ("Istarbeit,Einheit Arbeit", ["90,MIN", "2.5,STD"], [1.5, 2.5]),
    ],
)
def test_the_hours_of_a_log_row(shop, columns, rows, hours):
    lines = [f"Job,Operation,Date,{columns}", *(f"J-1,Mill,2026-12-14,{row}" for row in rows)]
    plan = planned(shop, "\n".join(lines), file_types=["production"])
    assert (values_of(plan, "hours"), plan.questions) == (hours, [])


def test_a_break_without_a_unit_is_asked_about(shop):
    text = "Job,Operation,Date,Start,End,Pause\nJ-1,Mill,2026-12-14,07:00,15:30,30"
    assert [question.about for question in planned(shop, text).questions] == ["unit"]
    assert values_of(planned(shop, text, "unit Pause=minutes"), "hours") == [8]


def test_a_duration_of_over_a_day_in_xml_spreadsheet(shop, tmp_path):
    def row(*cells):
        return "<Row>" + "".join(f"<Cell><Data>{each}</Data></Cell>" for each in cells) + "</Row>"

    rows = row("Job", "Duration") + row("J-1", "1899-12-31T01:30:00.000")
    rows += row("J-2", "1900-01-01T02:30:00.000")
    (path := tmp_path / "a.xls").write_text(
        '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">'
        f"<Worksheet><Table>{rows}</Table></Worksheet></Workbook>"
    )
    assert values_of(planned(shop, path, file_types=["production"]), "hours") == [1.5, 26.5]


def test_a_quote_waits_for_its_slowest_line_and_a_revision_is_another(shop):
    rows = ["Q1,2026-09-14,A,10,lost", "Q1,2026-09-14,B,20,lost", "Q1,2026-09-16,A,5,won"]
    plan = planned(shop, "\n".join(["Quote,Date,Part,Lead time,Outcome", *rows]))
    assert values_of(plan, "number") == ["Q1", "Q1 (2026-09-16)"]
    assert (values_of(plan, "lead_time"), values_of(plan, "status")) == ([20, 5], ["lost", "won"])


def test_a_promised_date_is_offered_in_place_of_a_lead_time(shop):
    text = "Date,Num,Estimate Status,Ship Date\n2026-09-14,1001,Accepted,2026-09-28"
    with pytest.raises(Unanswered) as refusal:
        planned(shop, text, file_types=["quotes"])
    plan = planned(shop, text, refusal.value.questions[0].answers[-1], file_types=["quotes"])
    assert values_of(plan, "lead_time") == [10]
