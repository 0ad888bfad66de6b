"""A file with totals gives the same orders as without, and real rows are not taken for totals."""

import pytest

from tests.exchange.files import planned, records

HEADER = "Pos,Order,Customer,Due,Item,Hours,Revenue,Currency"
FIRST = "1,A,Acme,2027-02-15,x,8,100,EUR"
FURTHER = ["2,B,Bolt,2027-02-15,y,16,200,EUR", "3,,,,z,4,50,EUR"]


def same_as_clean(shop, rows, at):
    plan = planned(shop, "\n".join([HEADER, *rows]))
    assert records(plan) == records(planned(shop, "\n".join([HEADER, FIRST, *FURTHER])))
    assert plan.skipped == [(at, "is a row of totals")]
    assert not any("empty" in note for note in plan.notes)


@pytest.mark.parametrize(
    "total",
    [
        *(",,,,,28,350,EUR", ",,,,,28,350,€", ",,,,,27,999,EUR", ",,,,,28,350,Total"),
        *("Total,,,,,28,350,EUR", "All orders,,,,,28,350,", "Yhteensä,,,,,28,350,EUR"),
        *(",,,,Total,28,350,EUR", ",,,,Grand total:,28,350,", ",,,,SUM,28,,"),
        *(",,,Total,,28,350,EUR", ",,,Yhteensä,,28,350,EUR", ",,Total,,,28,350,EUR"),
        *(",Total (2 orders),,,,28,350,EUR", ",Total,,2027-02-15,,28,350,EUR"),
        *(",B,,,Total,20,250,EUR", ",B Total,,,,20,250,EUR", ",,Bolt Total,,,20,250,EUR"),
    ],
)
def test_a_row_of_totals(shop, total):
    same_as_clean(shop, [FIRST, *FURTHER, total], at=5)


@pytest.mark.parametrize(
    "subtotal", [",,,,,8,100,EUR", ",,Subtotal Acme,,,8,100,", ",,,,Total A,8,100,EUR"]
)
def test_a_subtotal_of_one_row(shop, subtotal):
    same_as_clean(shop, [FIRST, subtotal, *FURTHER], at=3)


def test_lines_go_on_after_a_subtotal_but_tax_does_not(shop):
    plan = planned(
        shop,
        "Order,Due,Item,Qty,Amount\nA,2027-02-15,x,1,10\n,,Subtotal,1,10\n,,y,1,20\n"
        ",,Total,2,30\n,,VAT,,6",
    )
    assert records(plan)[0].inquiry.price == 30
    assert [skip.row for skip in plan.skipped] == [3, 5, 6]


@pytest.mark.parametrize(
    "text",
    [
        "Order,Due,Item,Hours\nA,2027-02-15,Tripod,12\n,,Total station,4",
        "Order,Due,Item,Hours,Note\nA,2027-02-15,x,8,\n,,y,8,Total",
        "Order,Due,Step,Hours\nA,2027-02-15,Mill,4\n,,Drill,4\n,,Deburr,8",
        "Order,Customer,Hours\nA,Total,16",
        "Customer,Hours\nTotal Energies,16",
        "Order,Customer,Due,Hours\nTotal,Acme,2027-02-15,16",
    ],
)
def test_what_only_looks_like_a_total(shop, text):
    plan = planned(shop, text, file_types=["orders"], quote_dates=True)
    assert ([order.inquiry.size for order in records(plan)], plan.skipped) == ([2], [])


def test_a_footer_does_not_cost_the_order_above_it(shop):
    plan = planned(shop, "Order,Customer,Due\nA,Acme,2027-02-15\n,,Page 1 of 1")
    assert (len(plan.items), [skip.row for skip in plan.skipped]) == (1, [3])
