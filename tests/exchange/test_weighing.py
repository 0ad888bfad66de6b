"""Columns are chosen by heading and values, and the user is asked where that is not enough."""

from datetime import date

import pytest

from salesdesk.exchange.columns.questions import Unanswered
from tests.exchange.files import asked_about, imported, planned, values_of

DUE = date(2027, 1, 22)


def orders(desk, text, *answers, **options):
    return planned(desk, text, *answers, file_types=["orders"], **options)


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


def open_and_done(columns, still_open, done):
    return f"Order,Due,{columns}\nA-1,2027-01-22,{still_open}\nA-2,2026-11-16,{done}"


@pytest.mark.parametrize(
    ("columns", "still_open", "done"),
    [
        *((heading, "N", "Y") for heading in ("Done", "Complete?", "Closed", "Dispatched")),
        ("Geliefert", "", "✓"),
        ("Open", "TRUE", "FALSE"),
        *((heading, "", "2026-11-14") for heading in ("End date", "Date closed", "Actual finish")),
        ("Status,Status text", "20,Released", "90,Completed"),
        ("Status Code,Description", "20,Released", "90,Closed"),
        ("Status,Line status", "Released,Open", "Released,Closed"),
    ],
)
def test_what_says_that_an_order_has_gone(shop, columns, still_open, done):
    plan = orders(shop, open_and_done(columns, still_open, done))
    assert (values_of(plan, "reference"), plan.questions) == (["A-1"], [])


@pytest.mark.parametrize(
    ("columns", "still_open", "done"),
    [
        *(
            (f"Qty,{heading}", "400,50", "400,0")
            for heading in ("Backlog Qty", "Qty to ship", "Balance")
        ),
        ("Menge,Restmenge", "400,50", "400,0"),
        ("Open quantity", "50", "0"),
        ("Qty,% Delivered", "400,87.5", "400,100"),
        ("Qty,Per delivered", "400,87.5%", "400,100%"),
        ("Est hrs,Remaining hrs", "64,8", "64,0"),
    ],
)
def test_what_is_left_to_make(shop, columns, still_open, done):
    plan = orders(
        shop, open_and_done(f"Item,{columns}", f"Spur gear,{still_open}", f"Spur gear,{done}")
    )
    assert (values_of(plan, "size"), plan.questions) == ([pytest.approx(1)], [])


@pytest.mark.parametrize(
    ("columns", "still_open", "done", "about"),
    [
        ("Progress", "In progress", "Finished", "done"),
        ("Status,Production", "Released,Open", "Released,Complete", "done"),
        ("Invoiced", "no", "yes", "done"),
        ("Qty,Qty invoiced", "10,0", "10,10", "done"),
        ("Gone", "no", "yes", "done"),
        ("Abgang", "", "2026-11-14", "done"),
        ("Delivery date", "", "2026-11-14", "done"),
        ("Qty,B/O", "400,50", "400,0", "done"),
    ],
)
def test_an_unused_column_that_may_say_so_is_asked_about(shop, columns, still_open, done, about):
    text = open_and_done(columns, still_open, done)
    [question] = orders(shop, text).questions
    assert (question.about, question.blocking) == (about, True)
    assert done.split(",")[-1] in question.examples
    for answer, references in (
        (question.answers[0], ["A-1"]),
        (question.answers[-1], ["A-1", "A-2"]),
    ):
        plan = orders(shop, text, answer)
        assert (values_of(plan, "reference"), plan.questions) == (references, [])


@pytest.mark.parametrize(
    ("columns", "one", "other"),
    [
        ("Payment status", "Pending", "Complete"),
        ("Material", "Ordered", "Delivered"),
        ("Export", "yes", "yes"),
        ("Last changed", "2027-01-04", "2026-10-01"),
        ("Status", "Awaiting material", "Heat treat"),
        ("Hours,Actual hours", "8,2", "8,7"),
        ("Qty,Balance", "5,1200", "5,0.00"),
    ],
)
def test_what_raises_no_doubt(shop, columns, one, other):
    plan = orders(shop, open_and_done(columns, one, other).replace("2026-11-16", "2027-01-25"))
    assert (len(plan.items), plan.questions) == (2, [])


def test_status_codes_are_asked_and_remembered(desk):
    text = open_and_done("Status", "20", "90")
    with pytest.raises(Unanswered, match="“90”"):
        imported(desk, text, "map status:20=open")
    assert desk.revision() == 1
    imported(desk, text, "map status:20=open", "map status:90=shipped")
    again = planned(desk, text.replace("A-", "B-"))
    assert (values_of(again, "reference"), again.questions) == (["B-1"], [])
    assert asked_about(planned(desk, text.replace(",90", ",95"))) == ["status"]


def test_rival_columns_are_asked_with_examples(shop):
    text = "Order,Due Date,Delivery Date\nA-1,2027-03-01,2027-01-22"
    [question] = orders(shop, text).questions
    assert question.examples == ("2027-03-01", "2027-01-22")
    assert str(question.answers[1]) == "--column 'due=Delivery Date'"
    plan = orders(shop, text, question.answers[1])
    assert (values_of(plan, "due"), plan.questions) == ([DUE], [])
    assert plan.reading.unused_columns == ["Due Date"]


@pytest.mark.parametrize(
    ("columns", "cells", "about", "size"),
    [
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


def test_one_overdue_order_casts_no_doubt_on_other_columns(shop):
    plan = orders(shop, open_and_done("Rush,Colour", "no,red", "yes,blue"))
    assert (len(plan.items), plan.questions) == (2, [])
