from datetime import date, timedelta

import pytest
from PySide6.QtCore import QLocale

from salesdesk.model.hours import Calendar, WeekHours
from salesdesk.support.errors import InputError
from salesdesk.ui.common import locales
from salesdesk.ui.common.date_reading import parse_when
from salesdesk.ui.common.formats import long_day, numeric_day, short_day

MONDAY = date(2027, 1, 4)
LOCALES = (
    "en_US en_GB tr_TR pt_BR pt_PT es_ES fr_FR de_DE it_IT nl_NL sv_SE da_DK nb_NO fi_FI pl_PL "
    "cs_CZ sk_SK hu_HU ro_RO hr_HR lt_LT lv_LV et_EE el_GR ru_RU uk_UA bg_BG ca_ES he_IL ar_EG "
    "hi_IN th_TH vi_VN id_ID ja_JP ko_KR zh_CN zh_TW cy_GB"
)


@pytest.mark.parametrize("name", LOCALES.split())
def test_every_weekday_and_month_is_read_as_it_is_written(name):
    QLocale.setDefault(locale := QLocale(name))
    for number in range(1, 8):
        for length in (QLocale.FormatType.LongFormat, QLocale.FormatType.ShortFormat):
            text = locale.dayName(number, length)
            assert parse_when(text, MONDAY).isoweekday() == number, text
    for day in (date(2027, 1, 5) + timedelta(30 * months) for months in range(12)):
        for text in (long_day(day, year=True), short_day(day, year=True), numeric_day(day)):
            assert parse_when(text, MONDAY) == day, text


@pytest.mark.parametrize(
    ("name", "text", "day"),
    [
        ("tr_TR", "Pazar", date(2027, 1, 10)),
        ("tr_TR", "PAZARTESİ", date(2027, 1, 11)),
        ("tr_TR", "cuma", date(2027, 1, 8)),
        ("tr_TR", "SALI", date(2027, 1, 5)),
        ("tr_TR", "3 subat", date(2027, 2, 3)),
        ("pt_BR", "terca feira", date(2027, 1, 5)),
        ("pt_BR", "sexta", date(2027, 1, 8)),
        ("pt_BR", "14 de jan", date(2027, 1, 14)),
        ("es_ES", "mar 2 mar", date(2027, 3, 2)),
        ("fr_FR", "1er août", date(2027, 8, 1)),
        ("ja_JP", "Friday", date(2027, 1, 8)),
    ],
)
def test_names_without_accents_or_cut_short(name, text, day):
    QLocale.setDefault(QLocale(name))
    assert parse_when(text, MONDAY) == day


@pytest.mark.parametrize(
    ("name", "text"),
    [("pt_BR", "qu"), ("en_GB", "14 ju"), ("pt_BR", "31 de fevereiro"), ("pt_BR", "14 de xyz")],
)
def test_a_name_that_could_be_two_is_refused(name, text):
    QLocale.setDefault(QLocale(name))
    with pytest.raises(InputError, match="is not a date"):
        parse_when(text, MONDAY)


@pytest.mark.parametrize(
    ("system", "zone", "holidays", "day"),
    [
        ("C", "UTC", "US-OH", date(2027, 1, 5)),
        ("C", "America/Chicago", None, date(2027, 1, 5)),
        ("C", "America/Chicago", "GB", date(2027, 5, 1)),
        ("C", "UTC", None, date(2027, 5, 1)),
        ("en_GB", "America/Chicago", "US", date(2027, 5, 1)),
    ],
)
def test_the_shops_country_counts_where_the_system_names_no_locale(
    monkeypatch, system, zone, holidays, day
):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale(system))
    QLocale.setDefault(QLocale(system))
    locales.apply_locale(Calendar(WeekHours(mon=("8-16",)), zone, holidays))
    assert parse_when("1/5", MONDAY) == day
