from datetime import timedelta

import pytest
from msgspec.structs import replace

from salesdesk.model.lines import Line
from salesdesk.model.order_book import OrderBook
from salesdesk.model.starting_order import StartingOrder
from salesdesk.quoting.order_list import OrderSearch, find_orders, list_orders, natural_order
from tests.shops import MONDAY, situation_of, solved


@pytest.fixture
def rows():
    situation = situation_of(
        solved("sample"), [StartingOrder("Rush", days) for days in (-1.0, 0.5, 20.0, 30.0)]
    )
    late, tight, easy, held = situation.book.orders
    named = replace(easy.inquiry, customer="Müller & Söhne", lines=(Line("Gear", 1200),))
    held = replace(held, status="held", held_until=MONDAY + timedelta(days=1))
    book = OrderBook((late, tight, replace(easy, inquiry=named), held))
    return list_orders(situation.with_book(book), 0.7)


def test_each_order_has_its_risk_and_a_forecast(rows):
    assert [row.risk for row in rows] == ["late", "at_risk", "on_track", "held"]
    assert [row.state for row in rows] == ["running", "queued", "queued", "held"]
    assert rows[2].part == "1200 × Gear"
    assert rows[1].finish.at > rows[1].deadline
    assert rows[2].finish.at < rows[2].deadline


@pytest.mark.parametrize(
    ("search", "found"),
    [
        (OrderSearch("GEAR muller"), [2]),
        (OrderSearch("gear acme"), []),
        (OrderSearch("#1002"), [1]),
        (OrderSearch(subset="at_risk"), [0, 1]),
        (OrderSearch(subset="due_soon"), [0, 1]),
        (OrderSearch(subset="held"), [3]),
        (OrderSearch(class_name="Standard"), []),
    ],
)
def test_searching(rows, search, found):
    assert find_orders(rows, search, MONDAY) == [rows[index] for index in found]


def test_numbers_in_references_sort_as_numbers():
    assert sorted(["so-10", "SO-9", "1001", "99"], key=natural_order) == [
        "99",
        "1001",
        "SO-9",
        "so-10",
    ]
