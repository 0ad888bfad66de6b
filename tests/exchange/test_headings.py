from datetime import date

import pytest

from salesdesk.exchange.columns.mapping import Guesser
from salesdesk.exchange.sources import open_table
from salesdesk.model.scenario_file import load_bundled


def guessed(header, row):
    guesser = Guesser(["orders"], load_bundled("sample"), date(2027, 1, 11), {})
    table = open_table(f"Open orders\n{header}\n{row}", guesser)
    return {name: table.headings[at] for name, at in guesser.layout(table).columns.items()}


@pytest.mark.parametrize(
    "heading",
    [
        *("Sales Order Number", "Sales Order No", "Sales Order ID", "Work Order No", "Job #", "WO"),
        *("Order Num", "Order Name", "Document Number", "SO#", "PO #", "SALESORDERNO", "DocNum"),
        "Auftrags-Nr.",
    ],
)
def test_references(heading):
    assert guessed(f"{heading},Cust,Promise Dt", "A-1,Acme,2027-01-15") == {
        "reference": heading,
        "customer": "Cust",
        "due": "Promise Dt",
    }


@pytest.mark.parametrize(
    "heading",
    [
        *("Promised Delivery Date", "Requested Delivery Date", "Date promised", "Date Required"),
        *("Required Ship Date", "Need Date", "Target Date", "Delivery due", "Shipment Date"),
        *("Fälligkeitsdatum", "Shipping Date", "Completion Date", "DocDueDate", "Wunschtermin"),
    ],
)
def test_due_dates(heading):
    assert guessed(f"Order,{heading}", "A-1,2027-01-15") == {"reference": "Order", "due": heading}


@pytest.mark.parametrize(
    ("header", "row", "field", "heading"),
    [
        ("No.,PO #,Sales Order Number", "1,P,A", "reference", "Sales Order Number"),
        ("Order Type,Customer", "x,y", "reference", None),
        ("Order,Customer,Payment Due Date", "A,x,2027-01-15", "due", None),
        ("Order,Customer,Required", "A,x,12", "due", None),
        ("Order,Delivery Date,Date Promised", "A,2027-01-15,2027-01-15", "due", "Date Promised"),
        ("Order,Ship Date,Need Date", "A,2027-01-15,2027-01-15", "due", "Need Date"),
        ("Order,Due,Completion Date", "A,2027-01-15,2027-01-15", "shipped", "Completion Date"),
        ("Order,Date,Shipping Date", "A,2027-01-04,2027-01-08", "shipped", "Shipping Date"),
        ("Order,Date,Shipping Date", "A,2027-01-04,2027-01-15", "due", "Shipping Date"),
        ("Order,Ordered", "A,2027-01-15", "booked", "Ordered"),
        ("Order,Ordered", "A,12", "quantity", "Ordered"),
    ],
)
def test_the_likelier_column_wins_and_content_counts(header, row, field, heading):
    assert guessed(header, row).get(field) == heading
