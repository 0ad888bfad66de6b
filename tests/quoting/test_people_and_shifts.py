"""Crews, extra shifts and stops: the live floor, the compiled forecast and a reference agree."""

import json
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import msgspec
import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk import load_scenario
from salesdesk.floor.shop_floor import ShopFloor, mean_days
from salesdesk.floor.starting_book import starting_book
from salesdesk.model.centres import Absence, Crew, ExtraShift, WorkCentre
from salesdesk.model.order_book import OrderBook, Stop
from salesdesk.model.starting_order import StartingOrder
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.work_list import work_lists
from salesdesk.support.errors import InputError
from tests.shops import advice_for, situation_of, unfitted, unsolved

REFERENCE = Path(__file__).parent.parent / "reference"
SHOP = load_scenario(REFERENCE / "night_shift.toml")
START = datetime(2027, 1, 11, 8, tzinfo=UTC)


def on_the_floor(shop, book, now):
    """Each step of work, with its start, end and machine."""
    floor = ShopFloor(shop, book)
    floor.settle(now)
    ends = floor.run_until(now + timedelta(400), lambda _, each: mean_days(shop, each), now)
    return {
        (end.order.reference, end.operation.number): (end.operation, end.at)
        for end in ends
        if not end.operation.step.wait
    }


def forecast(shop, book, now):
    lists = work_lists(Situation.at(unsolved(shop), book, now, "h1"))
    return {(t.order.reference, t.operation.number): t.end for _, tasks in lists for t in tasks}


def minutes(moments):
    return {key: round(at.timestamp() / 60) for key, at in moments.items()}


@pytest.mark.parametrize("row", json.loads((REFERENCE / "shifts.json").read_text()))
def test_every_step_ends_when_the_reference_says(row):
    shop = replace(SHOP, orders=msgspec.convert(row["orders"], tuple[StartingOrder, ...]))
    book = starting_book(shop, START)
    expected = {(name, n): datetime.fromisoformat(f"{at}Z") for name, n, at in row["ends"]}
    assert minutes(forecast(shop, book, START)) == minutes(expected)
    live = {key: at for key, (_, at) in on_the_floor(shop, book, START).items()}
    assert minutes(live) == minutes(expected)


def random_shop(seed):
    """Over the change to summer time, with a shift that passes midnight."""
    rng, now = np.random.default_rng(seed), datetime(2027, 3, 22, 7, tzinfo=UTC)
    now += timedelta(hours=int(rng.integers(0, 120)))
    nights = ExtraShift(days=("mon", "wed", "thu", "sat"), hours=("22:00-05:30",), machines=1)
    evenings = ExtraShift(days=("tue", "fri"), hours=("16:00-19:00",))
    sunday = ExtraShift(date=date(2027, 4, 4), hours=("09:00-15:00",), machines=1)

    def centre(name):
        shifts = tuple(each for each in (nights, evenings, sunday) if rng.random() < 0.4)
        crew, operators = str(rng.choice(["", "A", "A", "B"])), float(rng.choice([0.5, 1, 1, 2]))
        return WorkCentre(name, int(rng.integers(1, 4)), None, crew, operators, shifts)

    away = Absence(first=date(2027, 3, 30), last=date(2027, 4, 1), people=float(rng.integers(1, 3)))
    routes = [route.name for route in SHOP.routes]
    shop = replace(
        SHOP,
        work_centres=tuple(map(centre, ("Mills", "Lathes", "Assembly"))),
        crews=(Crew("A", float(rng.choice([2, 2.5, 3])), (away,) * (seed % 2)), Crew("B", 2.0)),
        calendar=replace(
            SHOP.calendar,
            timezone="Europe/Berlin",
            closed=(date(2027, 3, 29),),
            special_days={"2027-04-03": ("08:00-12:00",)} if seed % 3 else {},
        ),
        orders=tuple(
            StartingOrder(
                "all",
                float(rng.integers(3, 30)),
                route=str(rng.choice(routes)),
                size=float(rng.uniform(0.3, 1.5)),
            )
            for _ in range(12)
        ),
    )
    since = now + timedelta(hours=int(rng.integers(1, 200)))
    stops = (
        Stop(since, since + timedelta(hours=50), "", "Mills", 1),
        Stop(since, since + timedelta(hours=9)),
    )
    waiting = [replace(order, states=()) for order in starting_book(shop, now).orders]
    return shop, OrderBook(tuple(waiting), stops[: seed % 3]), now


@pytest.mark.parametrize("seed", range(40))
def test_the_floor_and_the_forecast_agree_and_keep_the_rules(seed):
    shop, book, now = random_shop(seed)
    steps = on_the_floor(shop, book, now)
    assert minutes(forecast(shop, book, now)) == minutes(
        {key: at for key, (_, at) in steps.items()}
    )
    for operation, end in steps.values():
        start, centre = operation.state.started_at, shop.centre(operation.step.at)
        hours = shop.machine_time(centre.name, operation.state.machine)
        assert hours.is_open(start)
        assert not book.is_stopped(operation, shop, start)
        assert book.days_under_way(operation, shop, end) == pytest.approx(
            mean_days(shop, operation)
        )
        if (crew := shop.crew_of(centre)) and shop.time.is_open(start):
            working = sum(
                shop.centre(other.step.at).operators
                for other, its_end in steps.values()
                if shop.centre(other.step.at).crew == crew.name
                and other.state.started_at <= start < its_end - timedelta(seconds=1)
            )
            assert working <= crew.people_on(shop.time.local(start).date())


@pytest.mark.parametrize("seed", range(5))
def test_every_date_of_a_quote_is_what_booking_it_would_give(seed):
    shop, book, now = random_shop(seed)
    advice = advice_for(Situation.at(unsolved(shop), book, now, "h1", 10), "all", route="Unit")
    offers = advice.quoter.along(advice.quoter.dates[:25])
    for index in range(0, 25, 3):
        offer = advice.quoter.offer(offers, index)
        booked = advice.situation.with_book(book.with_order(advice.as_order(offer))).forecaster
        late_costs = booked.late_costs @ booked.standing.lateness
        before = advice.forecaster.late_costs @ advice.forecaster.standing.lateness
        assert offer.late_cost + offer.displacement_cost == pytest.approx(
            late_costs - before, abs=1e-3
        )


def test_a_crew_with_people_to_spare_changes_nothing():
    shop = load_scenario("sample_machine_shop")
    centres = tuple(replace(each, crew="All") for each in shop.work_centres)
    crewed = replace(shop, work_centres=centres, crews=(Crew("All", 50.0),))
    offers = [advice_for(situation_of(unfitted(each)), "Jobbing").best for each in (shop, crewed)]
    assert offers[0] == offers[1]


def test_twelve_hours_of_work_are_not_done_in_an_eight_hour_day():
    """They end in the night shift, after the shop has closed."""
    situation = Situation.at(unsolved(SHOP), OrderBook(), START, "h1")
    steps = SHOP.routes[0].steps_for(1.0, 8.0)[:1]
    offers = advice_for(situation, "all", steps=steps).quoter.along(np.array([1.0, 2.0]))
    assert offers.on_time.tolist() == [0, 1]


def test_a_special_saturday_does_not_hurry_a_wait():
    plain = replace(
        SHOP, work_centres=tuple(replace(c, extra_shifts=()) for c in SHOP.work_centres)
    )
    special = replace(plain.calendar, special_days={"2027-01-16": ("08:00-16:00",)})
    friday, orders = START + timedelta(4), (StartingOrder("all", 9.0, route="Block", step=2),)
    shops = [replace(plain, orders=orders, calendar=each) for each in (plain.calendar, special)]
    ends = [forecast(shop, starting_book(shop, friday), friday)["1001", 3] for shop in shops]
    assert ends == [datetime(2027, 1, 19, 10, tzinfo=UTC)] * 2


NIGHT = {"days": ("mon",), "hours": ("16:00-23:00",)}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (
            {"crew": "Fitters"},
            r"work_centres\[1\].crew: there is no crew “Fitters”; use Machinists",
        ),
        ({"operators": 4.0}, "“Mills” needs 4 people, but “Machinists” has 3"),
        ({"hours_a_day": 12.0}, "“Mills” can have either these or hours_a_day"),
        ({"extra_shifts": (ExtraShift(machines=4, **NIGHT),)}, "on 4 machines, but “Mills” has 3"),
        (
            {"extra_shifts": (ExtraShift(days=("sun",), hours=("22:00-09:00",)),)},
            "sun 22:00-09:00 overlaps the shop's hours, 08:00-16:00",
        ),
        (
            {
                "extra_shifts": (
                    ExtraShift(**NIGHT),
                    ExtraShift(date=date(2027, 2, 1), hours=("22:00-02:00",)),
                )
            },
            "2027-02-01 22:00-02:00 overlaps the shift mon 16:00-23:00",
        ),
    ],
)
def test_what_cannot_be_is_named(changes, cause):
    with pytest.raises(InputError, match=cause):
        replace(
            SHOP, work_centres=(replace(SHOP.work_centres[0], **changes), *SHOP.work_centres[1:])
        )
