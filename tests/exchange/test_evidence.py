"""Columns are chosen by heading and values, and the user is asked where that is not enough."""

from datetime import date

import pytest

from salesdesk.desk.importing.actions import guesser_for
from salesdesk.exchange import FIELDS, open_table
from salesdesk.exchange.columns.evidence import Evidence, rows_of
from salesdesk.exchange.columns.sample import KINDS
from salesdesk.exchange.columns.signs import NeighbourSigns
from salesdesk.exchange.values.vocabulary import vocabulary
from tests.exchange.files import asked_about, imported, orders, values_of

DUE = date(2027, 1, 22)


@pytest.mark.parametrize(
    ("header", "still_open", "done", "cancelled"),
    [
        ("Nº pedido;Nombre del cliente;Fecha entrega;Situación", "En curso", "Servido", "Anulada"),
        ("Nº do Pedido;Cliente;Previsão de Entrega;Situação", "Em aberto", "Faturado", "Cancelado"),
        ("Encomenda;Cliente;Data de entrega;Estado", "Em produção", "Entregue", "Anulada"),
        ("N. ordine;Ragione sociale;Data consegna;Stato", "In lavorazione", "Evaso", "Annullato"),
        ("N° de commande;Client;Délai;Statut", "Non livrée", "Expédiée", "Annulée"),
        (
            "Belegnummer;Kundenname;Bestätigter Liefertermin;Status",
            "Freigegeben",
            "Erledigt",
            "Storno",
        ),
        ("Ordernummer;Klantnaam;Leverdatum;Status", "In behandeling", "Verzonden", "Geannuleerd"),
        ("Nr zamówienia;Kontrahent;Termin dostawy;Status", "W realizacji", "Wysłane", "Anulowane"),
        ("Číslo zakázky;Zákazník;Termín dodání;Stav", "Ve výrobě", "Dodáno", "Zrušeno"),
        ("Ordernr;Kund;Leveransdatum;Status", "Öppen", "Levererad", "Makulerad"),
        ("Sipariş No;Müşteri Adı;Teslim Tarihi;Durum", "Açık", "Teslim edildi", "İptal"),
        ("№ заказа;Клиент;Срок поставки;Статус", "В работе", "Отгружен", "Отменён"),
        ("订单编号;客户名称;交货日期;状态", "生产中", "已发货", "已取消"),
        ("受注番号;得意先名;納期;ステータス", "未出荷", "出荷済", "キャンセル"),
        ("S/O #;Cust. Name;Prom. Date;Stat", "20 - Released", "90 - Closed", "99 - Cancelled"),
        ("WO;Customer;Due;Status", "At plating", "Shipped & Invoiced", "Canceled by customer"),
    ],
)
def test_other_languages_and_words(shop, header, still_open, done, cancelled):
    rows = f"A-1;Acme;2027-01-22;{still_open}\nA-2;Bolt;2026-11-02;{done}\n"
    rows += f"A-3;Cox;2027-02-02;{cancelled}"
    plan = orders(shop, f"{header}\n{rows}")
    found = [values_of(plan, name) for name in ("reference", "customer", "due")]
    assert (found, plan.questions) == ([["A-1"], ["Acme"], [DUE]], [])
    assert [skip.reason for skip in plan.skipped] == ["already shipped", "cancelled"]


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("Due Date,Terms,Requested Delivery Date", "2027-03-01,Net 30,2027-01-22"),
        ("Fälligkeitsdatum,Zahlungsbedingung,Liefertermin", "2027-03-01,30 Tage,2027-01-22"),
        ("Due Date,Ship Date,Terms", "2027-03-01,2027-01-22,Net 30"),
        ("Payment Terms,Due Date,Shipment Date", "CM,2027-01-31,2027-01-22"),
        ("Due Date,Ship Date", "2027-01-22,2027-01-20"),
        ("Invoice Due Date,Delivery", "2027-03-01,2027-01-22"),
        ("Requested Date,Confirmed Ship Date", "2027-01-15,2027-01-22"),
        ("Original Promise,Current Promise", "2027-01-15,2027-01-22"),
        ("New delivery date,Delivery date", "2027-01-22,2027-01-15"),
        ("Due Date,Rescheduled Date", "2027-01-22,"),
        ("Due,Promised", "2027-01-22,2027-01-22"),
        ("Delivery week", "2027-03"),
        ("Liefertermin (KW)", "3"),
        ("Due", "2027-W03"),
        ("Due", "Week 3"),
        ("Due", "2027-01-21T23:00:00Z"),
        ("Due", "2027-01-22T00:00:00-05:00"),
        ("Due,State,Zip", "2027-01-22,Ohio,44101"),
    ],
)
def test_the_due_date(shop, columns, cells):
    plan = orders(shop, f"Order,Customer,{columns}\nA-1,Acme,{cells}")
    assert (values_of(plan, "due"), plan.questions) == ([DUE], [])


@pytest.mark.parametrize(
    "header",
    [
        "Order,Customer,Due,Revised\nNo.,Name,Date,Due Date",
        ",,Original,Revised\nOrder,Customer,Due Date,Due Date",
        "Open orders\nOrder,Customer,Delivery,\n,,Requested,Confirmed",
        ",,Payment,Delivery\nOrder,Customer,Due,Date",
        "Who,,When,\nOrder,Customer,Requested,Promised",
    ],
)
def test_headings_in_two_rows(shop, header):
    plan = orders(shop, f"{header}\nA-1,Acme,2027-01-15,2027-01-22")
    assert (values_of(plan, "due"), plan.skipped, plan.questions) == ([DUE], [], [])


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Name,Num", ["Acme,A-1", "Acme,A-2"]),
        ("Order,Doc No,Customer", ["1200.50,A-1,Acme", "80.00,A-2,Acme"]),
        ("Order (€),Job,Customer", ["1200,A-1,Acme", "80,A-2,Acme"]),
        ("Reference,Order No,Customer", ["phone,A-1,Acme", "phone,A-2,Acme"]),
        ("Name,Customer", ["A-1,Acme", "A-2,Acme"]),
    ],
)
def test_a_reference_is_distinct_and_is_not_money(shop, header, rows):
    plan = orders(shop, "\n".join([f"{header},Due", *(f"{row},2027-01-22" for row in rows)]))
    assert (values_of(plan, "reference"), values_of(plan, "customer")) == (
        ["A-1", "A-2"],
        ["Acme"] * 2,
    )


def test_rival_columns_are_asked_with_examples(shop):
    text = "Order,Due Date,Delivery Date\nA-1,2027-03-01,2027-01-22"
    [question] = orders(shop, text).questions
    assert question.examples == ("2027-03-01", "2027-01-22")
    assert str(question.answers[1]) == "--column 'due=Delivery Date'"
    plan = orders(shop, text, question.answers[1])
    assert (values_of(plan, "due"), plan.questions) == ([DUE], [])
    assert plan.reading.unused_columns == ["Due Date"]


@pytest.mark.parametrize(
    ("due", "other", "asked"),
    [
        ("Promise date", "Rescheduled to", False),
        ("Liefertermin", "Verschoben auf", False),
        ("Due date", "Re-promise", True),
        ("Due date", "Confirmed date", True),
        ("Requested date", "Confirmed date", True),
        ("Due date", "Módosítva", True),
    ],
)
def test_a_later_date_for_some_orders_leaves_the_others_theirs(shop, due, other, asked):
    text = f"Order,{due},{other}\nA-1,2027-01-15,2027-01-22\nA-2,2027-01-22,"
    questions = orders(shop, text).questions
    plan = orders(shop, text, *(question.answers[1] for question in questions))
    assert (bool(questions), values_of(plan, "due"), plan.questions) == (asked, [DUE, DUE], [])


def test_a_due_date_that_follows_from_payment_terms_is_asked_about(shop):
    text = "Order,Date,Terms,Due Date\nA-1,2026-11-23,Net 60,2027-01-22"
    [question] = orders(shop, text).questions
    assert values_of(orders(shop, text, question.answers[0]), "due") == [DUE]
    assert not orders(shop, text, question.answers[1]).items
    text = "Order,Terms,Due Date,Lieferung\nA-1,Net 90,2027-03-01,2027-01-22"
    [question] = orders(shop, text).questions
    assert values_of(orders(shop, text, question.answers[1]), "due") == [DUE]


@pytest.mark.parametrize(
    "headings", ["Due Date,Requested Delivery Date", "Vencimento,Previsão de entrega"]
)
def test_a_due_date_well_after_the_delivery_is_asked_about(shop, headings):
    text = f"Order,{headings}\nA-1,2027-02-13,2027-01-22"
    [question] = orders(shop, text).questions
    assert values_of(orders(shop, text, question.answers[1]), "due") == [DUE]
    assert not orders(shop, text.replace("2027-02-13", "2027-01-25")).questions


def test_a_table_name_before_a_heading_is_passed_over(shop):
    header = "OrderHed_OrderNum,OrderRel_ReqDate,OrderHed_OpenOrder"
    plan = orders(shop, f"{header}\n1,2027-01-22,True\n2,2027-01-22,False")
    assert (values_of(plan, "reference"), plan.questions) == (["1"], [])


def test_a_ditto_mark_repeats_the_cell_above(shop):
    plan = orders(shop, "Order;Customer;Due\n1;Acme;2027-01-22\n2;〃;ditto")
    assert (values_of(plan, "customer"), values_of(plan, "due")) == (["Acme"] * 2, [DUE] * 2)


def test_orders_without_any_hours_are_noted(shop):
    assert "counts as 8 hours" in " ".join(orders(shop, "Order,Due\n1,2027-01-22").notes)


def test_a_date_without_a_year_is_near_today(shop):
    plan = orders(shop, "Order,Due\nA-1,22-Jan\nA-2,15 Dez\nA-3,Jan-27")
    assert values_of(plan, "due") == [DUE, date(2026, 12, 15)]
    assert "“22-Jan” is 2027-01-22" in " ".join(plan.notes)


def test_a_quantity_of_packs_is_noted(shop):
    text = "Order,Due,Item,Qty,UoM\nA-1,2027-01-22,Spur gear,5,"
    assert "“Box of 10”" in " ".join(orders(shop, text + "Box of 10").notes)
    assert "UoM" not in " ".join(orders(shop, text + "EA").notes)


def test_cents_are_not_taken_for_euros(shop):
    plan = orders(shop, "Order,Due,Margin (cents)\nA-1,2027-01-22,120000")
    assert values_of(plan, "revenue") == [1200]


def test_hours_far_above_the_shops_are_asked_for_their_unit(shop):
    text = "Order,Due,Run time\nA-1,2027-01-22,720"
    assert asked_about(orders(shop, text)) == ["unit"]
    assert values_of(orders(shop, text, "unit Run time=minutes"), "size") == [1.5]


@pytest.mark.parametrize(
    ("columns", "cells", "about", "size"),
    [
        ("Item,Size,Qty", "Spur gear,3,50", "size", 1),
        ("Item,Job size,Qty", "Spur gear,3,50", None, 3),
        ("Item,Darab", "Spur gear,50", "quantity", 1),
        ("Std. Hrs", "12", None, 1.5),
        ("Effort (days)", "3", None, 3),
        ("Munka", "12 h", "hours", 1.5),
        ("Days", "3", "hours", 3),
        ("Item,Size,Qty", "Spur gear,250,50", None, 1),
        ("Size,Hours", "250,16", None, 2),
        ("Size", "40 x 20", None, 1),
        ("Size", "XL", None, 1),
        ("Item,Size,Qty", "Spur gear,1.5,50", None, 1.5),
        ("Size", "250", "size", 1),
        ("Item,Size,Qty", "Spur gear,12,50", "size", 1),
        ("Hobbing hrs", "12", "hours", 1.5),
        ("Qty,Setup hrs,Run hrs", "10,2,10", None, 1.5),
        ("Qty,Setup (min),Minutes per piece", "10,120,60", None, 1.5),
        ("Total hours,Setup hours", "12,2", None, 1.5),
    ],
)
def test_the_size_of_the_work(shop, columns, cells, about, size):
    text = f"Order,Due,{columns}\nA-1,2027-01-22,{cells}"
    plan = orders(shop, text)
    assert asked_about(plan) == ([about] if about else [])
    plan = orders(shop, text, *(question.answers[0] for question in plan.questions))
    assert (values_of(plan, "size"), plan.questions) == ([pytest.approx(size)], [])


def test_orders_due_twelve_years_ago_are_suspect(shop):
    text = "Order,Due\nA-1,2015-03-02\nA-2,2027-01-22"
    assert asked_about(orders(shop, text)) == ["old_orders"]
    assert values_of(orders(shop, text, "old-orders skip"), "reference") == ["A-2"]
    stated = orders(shop, "Order,Due,Status\nA-1,2015-03-02,Open")
    assert (stated.questions, "2015-03-02" in " ".join(stated.notes)) == ([], True)


def test_a_date_under_an_unknown_heading_is_offered(shop):
    [question] = orders(shop, "Order,Határnap\nA-1,2027-01-22").questions
    assert values_of(
        orders(shop, "Order,Határnap\nA-1,2027-01-22", question.answers[0]), "due"
    ) == [DUE]


def test_a_ship_date_weeks_before_the_due_date_is_a_rival(shop):
    plan = orders(shop, "Order,Due Date,Ship Date\nA-1,2027-03-01,2027-01-22")
    assert asked_about(plan) == ["due"]


def test_the_table_names_only_signs_and_fields_that_there_are(shop):
    guesser = guesser_for(shop, ["orders"])
    sample = guesser.sample(open_table("Order,Due,Hours\nA,2027-01-22,4", guesser), "orders")
    evidence = Evidence(sample, NeighbourSigns(sample, {"reference": 0, "due": 1}))
    fields = {name for each in FIELDS.values() for name in each}
    table = dict(vocabulary("evidence"))
    scores = table.pop("score")
    assert {name for names in scores for name in names.split()} <= {*fields, "every"}
    rows = [row for each in (*scores.values(), *table.values()) for row in rows_of(each)]
    names = fields | {*vocabulary("headings")["hints"], *vocabulary("headings")["other"]}
    for signs, said in rows:
        for sign in (each.lstrip("!") for each in signs):
            assert evidence._shows(sign, sample.columns[2], "hours") in (True, False, None)
            assert sign[0] not in "=+" or set(sign[1:].split("|")) <= names
            assert set(sign.partition(":")[2].split("|")) <= {"", *KINDS}
        if isinstance(said, str):
            assert set(said.partition(":")[0].split()) <= {*fields, "step_hours", "only"}


@pytest.mark.parametrize(
    ("columns", "rows", "field", "column"),
    [
        ("Munkaóra", ["6", "14.5"], "hours", "Munkaóra"),
        ("Item,Unit price,Darab", ["Pin,4,50", "Cap,9,20"], "quantity", "Darab"),
        ("Item,Hours each,Darab", ["Pin,0.1,50", "Cap,0.2,20"], "quantity", "Darab"),
        ("Hours,Machine used", ["6,VMC-2", "4,SWISS-1"], "centre", "Machine used"),
        ("Hours,Outside process,Napok", ["6,Plating,12", "4,,"], "wait", "Napok"),
        ("Hours,Treatment", ["6,Anodize", "4,"], "outside", "Treatment"),
        ("Labor hours,Estimated shop floor hrs", ["1,30", "2,18"], "hours", None),
    ],
)
def test_no_default_stands_in_for_what_a_column_may_hold(
    machine_shop, columns, rows, field, column
):
    lines = [f"A-{n},2027-02-0{n},{row}" for n, row in enumerate(rows, 1)]
    text = "\n".join([f"Order,Due,{columns}", *lines])
    offered = [str(a) for q in orders(machine_shop, text).unanswered for a in q.answers]
    assert any(f"{field}={column or 'Estimated'}" in each for each in offered)


def test_none_of_them_is_remembered_and_a_known_layout_is_not_held_back(desk):
    text = "Order,Due,Kód,Súly\nA-1,2027-01-22,{},{}"
    assert imported(desk, text.format("", "")).questions == []
    [question] = orders(desk, text.format(6, 30)).questions
    assert (question.blocking, str(question.answers[-1])) == (False, "--column hours=")
    imported(desk, text.format(6, 30), question.answers[-1])
    assert orders(desk, text.format(7, 40)).questions == []


@pytest.mark.parametrize("other", ["Weight", "Freight", "Priority", "Rev", "Zip", "Rep ID"])
def test_a_figure_that_is_known_to_be_something_else_is_not_asked_about(shop, other):
    assert orders(shop, f"Order,Due,{other}\nA-1,2027-01-22,12").questions == []


@pytest.mark.parametrize("constant", ["Ref", "Mon", "No."])
def test_a_constant_column_is_no_reference(shop, constant):
    rows = [f"X,J-{n},Customer {n},2027-01-22" for n in range(3)]
    plan = orders(shop, "\n".join([f"{constant},Job,Customer,Due", *rows]))
    assert values_of(plan, "reference") == ["J-0", "J-1", "J-2"]


def test_a_date_that_only_some_operations_have_is_asked_about(shop):
    text = "Job,Op,Hours,Req. By,Due Date\nJ-1,10,4,2027-01-22,\nJ-2,10,4,2027-01-22,2027-01-15"
    [question] = orders(shop, text).questions
    assert values_of(orders(shop, text, question.answers[1]), "due") == [DUE, DUE]
