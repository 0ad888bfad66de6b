from datetime import date, timedelta

import pytest

from salesdesk import load_scenario
from salesdesk.cli.main import main
from salesdesk.desk import booking, expired_holds, shop, undo
from salesdesk.desk import clock as clocks
from salesdesk.desk.check import check_desk
from salesdesk.desk.clock import ClockJump, real_clock
from salesdesk.desk.desk import Desk
from salesdesk.desk.quote_log import SeenQuote
from salesdesk.desk.store.records import ORDERS
from tests.exchange.files import ErpFile
from tests.shops import MONDAY, best_deal


def act(desk):
    desk.run(shop.set_settings, desk.state().settings)


def in_book(desk):
    return [order.reference for order in desk.situation().book.orders]


@pytest.fixture
def doubting(desk):
    desk.clock_check.trusting = False


@pytest.fixture
def held(desk, clock):
    """The number of a quote that holds its slot for two days."""
    return desk.run(booking.save_quote, best_deal(desk), clock.now + timedelta(days=2), True).number


@pytest.fixture
def set_clock(monkeypatch):
    """Sets this process's real clock, as an offset."""

    def set_by(**offset):
        class Shifted(clocks.datetime):
            @classmethod
            def now(cls, zone):
                return true_datetime.now(zone) + timedelta(**offset)

        monkeypatch.setattr(clocks, "datetime", Shifted)

    true_datetime = clocks.datetime
    return set_by


def test_a_weekend_a_holiday_and_a_small_correction_raise_no_doubt(desk, doubting, clock):
    for gap in ({"days": 3}, {"days": 24}, {"minutes": -9}):
        clock.advance(**gap)
        assert desk.clock_jump() is None
        act(desk)


@pytest.mark.parametrize(("days", "words"), [(30, "30 days after"), (-1, "already used")])
def test_after_a_jump_nothing_is_stored_until_it_is_accepted(desk, doubting, clock, days, words):
    clock.advance(days=days)
    with pytest.raises(ClockJump, match=words) as doubt:
        act(desk)
    assert (desk.revision(), doubt.value.earliest) == (1, MONDAY)
    desk.clock_check.accept(doubt.value)
    act(desk)
    clock.advance(days=days)
    assert desk.clock_jump()


def test_the_servers_clock_counts(server_url, set_clock):
    with Desk.create(server_url, load_scenario("case1")) as desk:
        assert desk.clock_jump() is None
        set_clock(hours=1)
        with pytest.raises(ClockJump, match="the server's says") as doubt:
            act(desk)
        desk.clock_check.accept(doubt.value)
        act(desk)
        set_clock(hours=2)
        assert desk.clock_jump()


def test_a_clock_that_is_set_while_the_desk_is_open_is_doubted_until_put_back(tmp_path, set_clock):
    with Desk.create(tmp_path / "shop.desk", load_scenario("case1")) as desk:
        act(desk)
        set_clock(days=2)
        assert "until it was set" in str(desk.clock_jump())
        set_clock(days=0)
        assert desk.clock_jump() is None


def test_a_slot_that_expired_by_a_wrong_clock_comes_back_in_its_place(desk, clock, held):
    before = in_book(desk)
    clock.advance(days=20)
    act(desk)
    assert held not in in_book(desk)
    clock.now = MONDAY
    assert in_book(desk) == before


@pytest.mark.parametrize("close", [booking.lose_saved, booking.win_saved])
def test_an_expired_slot_goes_with_its_quote_and_returns_on_undo(desk, clock, held, close):
    clock.advance(days=3)
    desk.run(close, SeenQuote(held), *([best_deal(desk)] if close is booking.win_saved else []))
    assert desk.read(lambda records: records.get(ORDERS, held)) is None
    desk.run(undo.undo)
    clock.now = MONDAY
    assert held in in_book(desk)


def test_an_expired_slot_is_cleared_away_in_the_end(desk, clock, held, monkeypatch):
    monkeypatch.setattr(expired_holds, "_KEPT_FOR_ACTIONS", 3)
    clock.advance(days=3)
    for _ in range(4):
        assert desk.read(lambda records: records.get(ORDERS, held))
        act(desk)
    assert desk.read(lambda records: records.get(ORDERS, held)) is None
    assert check_desk(desk.location).problems == []


def test_commands_notice_a_jump_and_can_be_told_to_go_on(tmp_path, set_clock, capsys):
    path = str(tmp_path / "shop.desk")
    Desk.create(path, load_scenario("sample")).close()
    quote = ["quote", "--desk", path, "--class", "rush"]
    store = ["book", "--class", "economy", "--due", "20", "--desk", path]
    # A time that is given says nothing about the clock, then or later.
    assert main([*store, "--now", (real_clock() + timedelta(days=40)).isoformat()]) == 0
    assert main(quote) == 0
    set_clock(days=-30)
    for command in (quote, store):
        assert main(command) == 2
        assert "--trust-clock" in capsys.readouterr().err
    assert main([*quote, "--trust-clock"]) == main([*quote, "--now", "2020-01-06T10:00"]) == 0
    assert main(["orders", "--desk", path]) == 0
    set_clock(days=30)
    assert main(quote) == 0
    assert "30 days after" in capsys.readouterr().err
    assert main(store) == 2
    assert main([*store, "--trust-clock"]) == 0


def test_a_scheduled_import_goes_on_after_a_long_break(tmp_path, set_clock, capsys):
    path, orders = str(tmp_path / "shop.desk"), tmp_path / "orders.csv"
    Desk.create(path, load_scenario("sample")).close()
    due = (real_clock() + timedelta(days=60)).date()
    orders.write_text(f"reference,class,due\nA-1,economy,{due}\n")
    set_clock(days=31)
    assert main(["import", "orders", str(orders), "--desk", path]) == 0
    assert "31 days after" in capsys.readouterr().err
    with Desk.open(path) as desk:
        assert "A-1" in in_book(desk)


def test_a_long_break_is_no_jump_where_the_server_agrees(server_url):
    with Desk.create(server_url, load_scenario("case1"), lambda: MONDAY - timedelta(days=900)):
        pass
    with Desk.open(server_url) as desk:
        assert desk.clock_jump() is None


def test_sync_recovers_from_a_clock_that_was_a_year_ahead(tmp_path, set_clock):
    path, dates = str(tmp_path / "shop.desk"), tmp_path / "dates.csv"
    Desk.create(path, load_scenario("three_classes")).close()
    due = (real_clock() + timedelta(days=20)).date()
    erp = ErpFile(tmp_path / "open.csv", "Order,Due").write(f"A-1,{due}")
    assert (
        main(["link", str(erp.path), "--all-open", "--dates-file", str(dates), "--desk", path]) == 0
    )
    erp.write(f"A-2,{due}")
    forecasts = []
    for days in (365, 0):
        set_clock(days=days)
        assert main(["sync", "--desk", path]) == 0
        forecasts.append(date.fromisoformat(dates.read_text("utf-8").split(",")[-3].strip('"')))
    assert forecasts[1] < due < forecasts[0]
    assert main(["book", "--class", "economy", "--due", "20", "--desk", path]) == 0
