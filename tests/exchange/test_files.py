"""Files as people save them give the same result as a clean one."""

import csv
import io
import zipfile
from datetime import date

import openpyxl
import pytest

from salesdesk.exchange.tables import table
from salesdesk.support.errors import InputError
from tests.exchange.files import imported, planned, records, write_ods, write_xls, write_xlsx

ROWS = [
    ["Reference", "Customer", "Class", "Size", "Due", "Revenue"],
    ["A-1", "Müller, Söhne", "Rush", 1.5, date(2027, 9, 23), 1234.5],
    ["A-2", "Café Zoë", "Economy", 2, date(2027, 3, 4), 900],
]


def as_text(rows=ROWS, delimiter=",", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, **options).writerows(rows)
    return text.getvalue()


def saved(tmp_path, data, name="orders.csv"):
    (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return tmp_path / name


def patched(path, old, new):
    """A copy of a zipped workbook, with some of its XML replaced."""
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(path.with_stem("b"), "w") as copy:
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old.encode(), new.encode()))
    return path.with_stem("b")


def as_rows(plan):
    return [
        [
            o.reference,
            *(getattr(o.inquiry, k) for k in ("customer", "class_name", "size")),
            o.due.day,
            o.inquiry.revenue,
        ]
        for o in records(plan)
    ]


SAVED_AS = {
    **{
        name: as_text().encode(name)
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
    },
    **{f"delimiter {mark!r}": as_text(delimiter=mark) for mark in ";\t|"},
    "declared delimiter": "sep=;\n" + as_text(delimiter=";"),
    "old line ends": as_text(lineterminator="\r"),
    "all quoted": as_text(quoting=csv.QUOTE_ALL),
    "a stray byte": as_text().encode() + b"\xff",
    "spaces": as_text([[f" {cell}\u00a0 " for cell in row] for row in ROWS]),
    "letter case": as_text()
    .replace("Rush", "RUSH")
    .replace("Reference,Customer", "REFERENCE,customer"),
    "title": as_text([["Open orders, week 2"], ["Printed", "2027-01-11"], [], *ROWS]),
    "empty rows": as_text([ROWS[0], [], ROWS[1], [""] * 6, ROWS[2], []]),
    "trailing delimiters": as_text([ROWS[0], *([*row, ""] for row in ROWS[1:])]),
    "totals": as_text([*ROWS, ["Total", "", "", 3.5, "", 2134.5]]),
    "bare totals": as_text([*ROWS, ["", "", "", 3.5, "", 2134.5]]),
    "header again": as_text([*ROWS[:2], ROWS[0], ROWS[2]]),
    "NULL": as_text([[*ROWS[0], "Shipped"], *([*row, "NULL"] for row in ROWS[1:])]),
    "stray comma": as_text().replace('"', ""),
    "German": "Auftrag;Kunde;Klasse;Größe;Liefertermin;Deckungsbeitrag (EUR)\n"
    "A-1;Müller, Söhne;Rush;1,5;23.09.2027;1.234,50 €\nA-2;Café Zoë;Economy;2;04.03.2027;900 €",
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_text_files(shop, tmp_path, form):
    assert as_rows(planned(shop, saved(tmp_path, SAVED_AS[form]))) == ROWS[1:]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Zakład Łożysk", "Spółka Dźwig"]),
        ("cp1251", ["ООО Ромашка", "Завод"]),
        ("cp932", ["株式会社やまだ製作所", "さくら工業"]),
        ("cp1252", ["O’Brien “Tools”", "Ærø Værft", "São João"]),
    ],
)
def test_code_pages(shop, tmp_path, encoding, names):
    rows = [["Ref", "Customer", "Due"], *([n, name, "2027-02-01"] for n, name in enumerate(names))]
    plan = planned(shop, saved(tmp_path, as_text(rows).encode(encoding)))
    assert [order.inquiry.customer for order in records(plan)] == names
    assert encoding in plan.notes[0]


def test_a_named_encoding_wins(shop, tmp_path):
    path = saved(tmp_path, "Ref,Customer,Due\nA,Dvořák,2027-02-01".encode("cp1250"))
    assert records(planned(shop, path, encoding="cp1250"))[0].inquiry.customer == "Dvořák"
    with pytest.raises(InputError, match="klingon"):
        planned(shop, path, encoding="klingon")


@pytest.mark.parametrize(
    "write", [write_ods, write_xls, lambda path, rows: write_xlsx(path, A=rows)]
)
def test_workbooks_are_known_by_content(shop, tmp_path, write):
    assert as_rows(planned(shop, write(tmp_path / "misnamed.csv", ROWS))) == ROWS[1:]


def test_row_numbers_are_the_spreadsheets_own(shop, tmp_path):
    rows = [[], [], *([None, *row] for row in ROWS), [None, "A-3", "Bolt", "Rush", 1, "soon"]]
    plan = planned(shop, write_xlsx(tmp_path / "a.xlsx", A=rows))
    assert as_rows(plan) == ROWS[1:]
    assert [item.row for item in plan.items] == [4, 5]
    assert plan.skipped == [(6, "Due: “soon” is not a date")]


def test_formulas_give_their_value_and_are_reported_without_one(shop, tmp_path):
    rows = [
        ["Ref", "Due", "Size"],
        *([n, "23.09.2027", size] for n, size in enumerate(["=1+1", "=2+2", "#DIV/0!"])),
    ]
    path = patched(write_xlsx(tmp_path / "a.xlsx", A=rows), "1+1</f><v />", "1+1</f><v>2</v>")
    plan = planned(shop, path)
    assert [(o.inquiry.size, o.due.day) for o in records(plan)] == [(2, date(2027, 9, 23))]
    assert "never calculated" in plan.skipped[0].reason
    assert "#DIV/0!" in plan.skipped[1].reason


def test_the_likeliest_sheet_is_read_until_another_is_chosen(desk, tmp_path):
    other = [["Ref", "Due"], ["B-1", date(2027, 2, 1)]]
    path = write_xlsx(tmp_path / "a.xlsx", Cover=[["Our orders"]], Empty=[], Open=ROWS, Other=other)
    assert as_rows(planned(desk, path)) == ROWS[1:]
    imported(desk, path, sheet="other")
    assert [order.reference for order in records(planned(desk, path))] == ["B-1"]
    with pytest.raises(InputError, match="Cover, Empty, Open, Other"):
        planned(desk, path, sheet="Nope")


def test_a_stray_comma_that_could_be_in_two_places_is_not_guessed(shop):
    plan = planned(shop, "Ref,Due,Size,Note\nA,2027-02-01,2,fine\nB,2027-02-01,1,5,rush job")
    assert [order.reference for order in records(plan)] == ["A"]
    assert plan.skipped[0].row == 3
    assert "5 cells for 4 columns" in plan.skipped[0].reason


def test_an_unclosed_quotation_mark_swallows_no_rows(shop):
    plan = planned(shop, 'Ref,Customer,Due\nA,"Acme,2027-02-01\nB,"Two\nlines",2027-02-02')
    assert [order.inquiry.customer for order in records(plan)] == ["Acme", "Two lines"]


def test_rows_without_a_header(shop):
    [order] = records(planned(shop, "A-1\tAcme\t23.09.2027"))
    assert (order.reference, order.inquiry.customer, order.due.day) == (
        "A-1",
        "Acme",
        date(2027, 9, 23),
    )


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "no table"),
        (b"Dear Sir\nplease send gears.\n", "no table"),
        (b"%PDF-1.7\n1,2\n", "no table"),
        (b'[{"ref": 1, "due": 2}]', "no table"),
        (bytes(range(256)) * 20, "no table"),
        (b"PK\x03\x04 and then nothing", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"Colour,Weight\nred,1\n", "no column was found"),
        (b"a,b\n" * (table.MOST_ROWS + 2), "250,000 rows"),
        (b"a," * 600, "500 columns"),
    ],
    ids=range(10),
)
def test_what_is_refused(shop, tmp_path, data, cause):
    with pytest.raises(InputError, match=cause):
        planned(shop, saved(tmp_path, data))


def test_a_cell_in_the_far_corner_is_refused_before_the_sheet_is_laid_out(shop, tmp_path):
    book = openpyxl.load_workbook(write_xlsx(tmp_path / "a.xlsx", A=ROWS))
    book.active["SF200000"] = "x"
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="cells"):
        planned(shop, tmp_path / "a.xlsx")


@pytest.mark.parametrize("last_cell", ["", '<table:table-cell office:value-type="float"/>'])
def test_in_ods_only_filled_cells_count_towards_the_limits(shop, tmp_path, last_cell):
    far = (
        '<table:table-row table:number-rows-repeated="90000">'
        f'<table:table-cell table:number-columns-repeated="400"/>{last_cell}'
        "</table:table-row></table:table>"
    )
    path = patched(write_ods(tmp_path / "a.ods", ROWS), "</table:table>", far)
    if last_cell:
        with pytest.raises(InputError, match="cells"):
            planned(shop, path)
    else:
        assert as_rows(planned(shop, path)) == ROWS[1:]
