"""Reports with groups, nested lines, merged or hidden cells, and files that are HTML or XML."""

from datetime import date

import pytest
import xlwt
from msgspec.structs import replace

from salesdesk.desk.importing.actions import run_import
from salesdesk.exchange.tables.encodings import decode
from salesdesk.support.errors import InputError
from tests.exchange.files import asked_about, imported, planned, values_of, write_ods
from tests.exchange.test_files import patched, saved


def accounted(plan):
    rows = [*(item.row for item in plan.items), *plan.further_lines, *(s.row for s in plan.skipped)]
    assert len(rows) == len(set(rows)) == plan.reading.rows_read
    return plan


def test_lines_under_headings_of_their_own_give_the_size(shop):
    lines = ",Item,Qty,Unit price,Amount\n,Spur gear,{0},96,4800"
    text = f"Order,Customer,Due\nA-1,Acme,2027-01-22\n{lines.format(50)}\n"
    text += f"A-2,Bolt,2027-01-25\n{lines.format(150)}"
    plan = accounted(planned(shop, text))
    assert values_of(plan, "size") == pytest.approx([1, 2.75])
    assert plan.further_lines == {4: 2, 7: 5}


@pytest.mark.parametrize(
    "group", ["{0} (1),,,8", "Customer: {0},,,", "{0} - 1 order,,,8", "{0},,,", ",{0} (1),,8"]
)
def test_group_headings_are_no_orders(shop, group):
    rows = [
        group.format("Acme"),
        "A-1,Acme,2027-01-22,8",
        group.format("Bolt"),
        "A-2,Bolt,2027-01-22,8",
    ]
    plan = accounted(
        planned(shop, "\n".join(["Order,Customer,Due,Hours", *rows]), quote_dates=True)
    )
    assert (values_of(plan, "reference"), values_of(plan, "size")) == (["A-1", "A-2"], [1, 1])


def test_a_group_may_give_its_rows_their_status(shop):
    text = "Order,Customer,Due\nOpen (1),,\nA-1,Acme,2027-01-22\nShipped (1),,\nA-2,Bolt,2027-01-22"
    assert values_of(planned(shop, text), "reference") == ["A-1"]


def test_a_second_table_with_other_columns_is_not_read_as_the_first(shop):
    text = "Order,Customer,Due\nA-1,Acme,2027-01-22\n\nQuote,Rep,Valid until\nQ-1,Ann,2027-02-01"
    plan = accounted(planned(shop, text, file_types=["orders"]))
    assert (values_of(plan, "reference"), [skip.row for skip in plan.skipped]) == (["A-1"], [4, 5])


@pytest.mark.parametrize("rows", ["", "\nA-1,soon\nA-2,later"])
def test_that_no_row_could_be_read_is_said_first(shop, tmp_path, rows):
    path = saved(tmp_path, f"Order,Due,Größe{rows}".encode("cp1252"))
    assert planned(shop, path).notes[0].startswith("No row could be")


def test_rounded_numbers_do_not_merge_orders(shop):
    row = "4.50001E+11,Acme,2027-01-22,Spur gear,50"
    plan = planned(shop, f"Order,Customer,Due,Item,Qty\n{row}\n{row}")
    assert (len(set(values_of(plan, "reference"))), "rounded" in " ".join(plan.notes)) == (2, True)


def test_customers_keep_their_own_numbers_from_one_import_to_the_next(desk):
    header, acme, bolt = "PO,Customer,Due", "7,Acme,2027-01-22", "7,Bolt,2027-02-22"
    imported(desk, f"{header}\n{acme}")
    assert values_of(imported(desk, f"{header}\n{bolt}"), "reference") == ["7 (Bolt)"]
    assert imported(desk, f"{header}\n{bolt}\n{acme}").count("unchanged") == 2


def test_a_filter_keeps_lines_with_their_order_and_is_remembered(desk):
    text = (
        "Order,Due,Plant,Item,Hours\nA-1,2027-01-22,North,x,8\n,,,y,8\nA-2,2027-01-22,South,x,8\n"
        ",,,y,16\nA-3,2027-01-22,,x,8"
    )
    by_line = accounted(planned(desk, text, "only Item=y"))
    assert (values_of(by_line, "reference"), values_of(by_line, "size")) == (["A-1", "A-2"], [1, 2])
    imported(desk, text, "only Plant=north", "only Plant=(blank)")
    plan = accounted(planned(desk, text))
    assert (values_of(plan, "size"), [skip.row for skip in plan.skipped]) == ([2, 1], [4, 5])
    assert len(planned(desk, text, "only Plant=").items) == 3


def test_values_are_mapped_to_classes_and_products(shop):
    text = "Order,Due,Class,Item,Qty\nA-1,2027-01-22,Prio 1,SG-7,50"
    [question] = planned(shop, text).questions
    assert (str(question.answers[0]), question.blocking) == ("--map 'class:Prio 1=Rush'", False)
    plan = planned(shop, text, question.answers[0], "map product:sg-7=spur gear")
    assert (values_of(plan, "class_name"), values_of(plan, "revenue")) == (
        ["Rush"],
        [pytest.approx(3496)],
    )
    with pytest.raises(InputError, match="Rush, Standard, Economy"):
        planned(shop, text, "map class:Prio 1=Gold")


HTML = """<!DOCTYPE html><meta charset="windows-1250"><style>td {color: red}</style>
<table><tr><td>Report<td><table><TR><TH>Order<TH colspan=1>Customer<TH>Due<TH>Hours
<tr><td>A-1<td rowspan="2"><b>Dvořák</b>&nbsp;&amp;<br>syn<td>2027-01-22<td>8
<tr><td>A-2</td><td>2027-01-22</td><td>16</td></tr></table></table>""".encode("cp1250")
XML = """<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet ss:Name="Orders"><Table>
<Row ss:Index="2"><Cell><Data ss:Type="String">Order</Data></Cell><Cell><Data>Customer</Data></Cell>
<Cell><Data>Due</Data></Cell><Cell><Data>Hours</Data></Cell></Row>
<Row><Cell><Data>A-1</Data></Cell><Cell ss:MergeDown="1"><Data>Dvořák &amp; syn</Data></Cell>
<Cell><Data ss:Type="DateTime">2027-01-22T00:00:00.000</Data></Cell>
<Cell><Data ss:Type="Number">8</Data></Cell></Row>
<Row><Cell><Data>A-2</Data></Cell><Cell ss:Index="3"><Data>2027-01-22</Data></Cell>
<Cell><Data ss:Type="Number">16</Data></Cell></Row></Table></Worksheet></Workbook>"""


@pytest.mark.parametrize("data", [HTML, XML.encode(), XML.encode("utf-16")], ids=range(3))
def test_html_and_xml(shop, tmp_path, data):
    plan = planned(shop, saved(tmp_path, data, "a.xls"))
    found = [values_of(plan, name) for name in ("customer", "due", "size")]
    assert found == [["Dvořák & syn"] * 2, [date(2027, 1, 22)] * 2, [1, 2]]
    with pytest.raises(InputError, match="not yet complete"):
        planned(shop, saved(tmp_path, data[:-40], "a.xls"))


def test_hidden_rows_and_percentages_in_ods(shop, tmp_path):
    rows = [["Order", "Due", "Total", "Contribution"], ["A-1", date(2027, 1, 22), 1000, 1.25]]
    old = 'value-type="float" office:value="1.25"'
    path = patched(write_ods(tmp_path / "a.ods", rows), old, old.replace("float", "percentage"))
    assert values_of(planned(shop, path), "revenue") == [1250]
    path = patched(
        tmp_path / "a.ods", "<table:table-row>", '<table:table-row table:visibility="filter">'
    )
    assert asked_about(planned(shop, path)) == ["hidden_rows"]


def test_hidden_rows_formats_and_errors_in_binary_xls(shop, tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Orders")
    for column, heading in enumerate(["Order", "Due", "Total", "Contribution", "Hours"]):
        sheet.write(0, column, heading)
    for row in (1, 2, 3):
        sheet.write(row, 0, f"A-{row}")
        sheet.write(row, 1, date(2027, 1, 22), xlwt.easyxf(num_format_str="DD/MM/YYYY"))
        sheet.write(row, 2, 1000, xlwt.easyxf(num_format_str="[$¥-411]#,##0"))
        sheet.write(row, 3, 1.25, xlwt.easyxf(num_format_str="0%"))
    sheet.row(2).hidden = True
    sheet.row(3).set_cell_error(4, "#DIV/0!")
    book.save(path := tmp_path / "a.xls")
    assert sorted(asked_about(planned(shop, path))) == ["hidden_rows", "rate"]
    plan = planned(shop, path, "hidden-rows skip", "rate JPY=0.01")
    assert values_of(plan, "revenue") == [12.5, 12.5]
    assert plan.skipped == [(3, "is hidden in the sheet, or struck through")]
    assert "Hours: “#DIV/0!” is not a number" in " ".join(plan.notes)


NAMES = {
    "cp1252": [
        "Müller Söhne",
        "Tôlerie Lefèvre",
        "Forjas Nalón Muñoz",
        "São João Fundição",
        "Ærø Værft",
        "Società Forlì",
        "Åkesson Bröder",
    ],
    "cp1250": [
        "Kovárna Plzeň",
        "Strojírny Kroměříž",
        "Győri Gépgyár",
        "Zakład Łożysk",
        "Huta Częstochowa",
        "Čelik Šibenik",
        "Oţel Braşov",
    ],
    "cp1254": ["Şahin Döküm", "Yıldız Makina", "Doğan Çelik"],
    "cp1251": ["Уралмаш", "ООО Ромашка", "Завод Прогресс"],
    "cp1253": ["Χαλυβουργία Αθηνών", "Μηχανουργείο Πάτρας"],
    "cp1255": ["מפעלי פלדה", "תעשיות הצפון"],
    "cp1257": ["Šiaulių Gamykla", "Rīgas Rūpnīca"],
    "cp932": ["山田製作所", "さくら工業", "トヨタ精機"],
    "gb18030": ["华东齿轮厂", "长江机械", "上海精密制造有限公司"],
    "cp950": ["台灣精密機械", "大同齒輪股份有限公司"],
    "cp949": ["한국정밀", "대성기계", "삼화공업"],
}


@pytest.mark.parametrize("encoding", NAMES)
def test_code_pages_of_many_names_and_of_one(encoding):
    for names in (NAMES[encoding], *([name] for name in NAMES[encoding])):
        text = "Order,Customer\n" + "".join(f"{n},{name}\n" for n, name in enumerate(names))
        assert decode(text.encode(encoding), "a.csv", None)[0] == text


def test_a_named_encoding_is_remembered(desk, tmp_path):
    path = saved(tmp_path, "Order,Customer,Due\nA,Kovač,2027-01-22".encode("cp1257"))
    plan = planned(desk, path, encoding="cp1257")
    choices = plan.reading.choices
    plan.reading.choices = replace(choices, layout=replace(choices.layout, encoding="cp1257"))
    desk.run(run_import, desk, plan)
    path = saved(tmp_path, "Order,Customer,Due\nB,Ķekava,2027-01-22".encode("cp1257"))
    assert values_of(planned(desk, path), "customer") == ["Ķekava"]
