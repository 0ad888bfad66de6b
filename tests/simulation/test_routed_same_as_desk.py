"""The loop for routes must quote what `SampledQuoter` quotes, up to the noise of their futures."""

from datetime import UTC

import pytest
from msgspec.structs import replace

from salesdesk.model.centres import WorkCentre
from salesdesk.model.processing import LognormalTime
from salesdesk.model.scenario_file import load_bundled
from salesdesk.model.starting_order import StartingOrder
from salesdesk.simulation.customers import batches, streams_of
from salesdesk.simulation.packing import CALENDAR_START
from salesdesk.simulation.rules import Rule
from salesdesk.simulation.simulator import Simulator
from tests.shops import advice_for, situation_of, unfitted, with_classes

FUTURES, NOISE = 1000, 0.025
SHOP = load_bundled("machine_shop")
OVERTIME = (WorkCentre("Mills", 2, hours_a_day=15.0), *SHOP.work_centres[1:])
SHOPS = {
    "h2": SHOP,
    "fcfs": replace(SHOP, policy="fcfs"),
    "h1, overtime and exact promises": replace(
        SHOP, policy="h1", work_centres=OVERTIME, processing=LognormalTime(1.0, 0.5), calendar=None
    ),
    "key accounts": replace(with_classes(SHOP, always_quote=True), congestion_weight=3.0),
}


def open_orders(simulator, scenario, now):
    floor, streams = simulator.floor, streams_of(scenario)
    for order in floor.orders[floor.sequence[: simulator.state["count"]]]:
        index, size, _, route = streams[order["stream"]]
        started = float(floor.work[order["step"]]["start"])
        yield StartingOrder(
            scenario.classes[index].name,
            float(order["due"] - now),
            under_way_for=now - started if started <= now else None,
            size=size,
            route=route.name,
            step=len(route.steps) - int(order["last"] - order["step"]),
        )


@pytest.mark.parametrize("name", SHOPS)
def test_the_loop_quotes_as_the_desk_does(name):
    scenario = SHOPS[name]
    solution, time, streams = unfitted(scenario), scenario.time, streams_of(scenario)
    customers = next(batches(scenario, 3, 0, 0))
    # Everybody orders, so that every quote can be read from the book.
    customers.reluctance[:] = -1
    simulator = Simulator(scenario, Rule(scenario.policy), futures=FUTURES)
    simulator.start(iter([customers]))
    seen = {"quoted": 0, "at a loss": 0}
    for customer in range(8, 32, 2):
        now = float(customers.arrivals[customer])
        simulator.run_until(now - 1e-9)
        orders = list(open_orders(simulator, scenario, now))
        simulator.run_until(now)
        moment = time.after(time.local(CALENDAR_START), now).astimezone(UTC)
        index, size, _, route = streams[customers.streams[customer]]
        situation = situation_of(solution, orders, now=moment, samples=FUTURES)
        advice = advice_for(situation, scenario.classes[index].name, size=size, route=route.name)
        money = 0.02 * advice.inquiry.revenue
        # A date that sits on a minimum may fall on either side of it in the two routines.
        advice.forecaster.harmless_fall = 0.05 - NOISE
        minimum, lead_times = advice.customer_class.min_on_time, advice.lead_times_until(32)
        offers = advice.quoter.along(lead_times)
        sure = (offers.on_time >= minimum + NOISE) & ~offers.harms_others
        least = offers.gain[sure].max(initial=0.0)
        if simulator.state["count"] == len(orders):
            assert least < money
            continue
        advice.forecaster.harmless_fall = 0.05 + NOISE
        order = simulator.book[simulator.floor.sequence[len(orders)]]
        offer = advice.near(float(order["due"] - now))
        assert offer.lead_time == pytest.approx(order["due"] - now, abs=1e-4)
        assert order["on_time_chance"] == pytest.approx(offer.on_time_probability, abs=0.04)
        assert offer.on_time_probability > minimum - NOISE and not offer.harms_others
        seen["quoted"] += 1
        if offer.worth < -money:
            seen["at a loss"] += 1
            uncongested = offers.gain + offers.acceptance * offers.congestion_cost
            gain = offer.expected_gain + offer.acceptance_probability * offer.congestion_cost
            assert least < money and gain > uncongested[sure].max() - money
        else:
            assert offer.expected_gain > least - money
    assert seen["quoted"] >= 6
    assert (seen["at a loss"] >= 3) == (name == "key accounts")
