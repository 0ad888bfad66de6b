"""Against values from an independent solution of the model."""

import json
from pathlib import Path

import msgspec
import pytest

import salesdesk
from salesdesk.model.starting_order import StartingOrder
from salesdesk.quoting.fcfs.policy_table import policy_table
from tests.shops import MONDAY, solved

REFERENCE = Path(__file__).parent.parent / "reference"
SOLVES = json.loads((REFERENCE / "solves.json").read_text())
QUOTES = json.loads((REFERENCE / "quotes.json").read_text())
# The README's claim: every amount in a quote is within 0.03% of the order's margin.
SHARE_OF_MARGIN = 0.0003


@pytest.mark.parametrize("name", SOLVES)
def test_solve(name):
    solution, expected = solved(name), SOLVES[name]
    dearest = max(customer_class.revenue for customer_class in solution.scenario.classes)
    assert solution.profit_per_day == pytest.approx(expected["profit_per_day"], rel=0.001)
    costs = policy_table(solution).congestion_cost[:8]
    assert costs == pytest.approx(expected["congestion_cost"], abs=0.001 * dearest)


def answer_to(row):
    solution = solved(row["scenario"])
    orders = msgspec.convert(row["orders"], tuple[StartingOrder, ...])
    scenario = msgspec.structs.replace(solution.scenario, orders=orders)
    return salesdesk.quote(
        solution.reused_for(scenario),
        row["class"],
        size=row["size"],
        policy=row["policy"],
        deadline=row["deadline"],
        now=MONDAY,
    )


@pytest.mark.parametrize("row", QUOTES, ids=lambda row: f"{row['scenario']}-{row['policy']}")
def test_quote(row):
    found, scenario = answer_to(row), solved(row["scenario"]).scenario
    money = SHARE_OF_MARGIN * row["size"] * scenario.customer_class(row["class"]).revenue
    expected = row["expect"]
    assert found["decision"] == expected["decision"]
    assert found["expected_gain"] == pytest.approx(expected["expected_gain"], abs=money)
    if expected["decision"] == "quote":
        assert found["position"] == expected["position"]
        if expected["late_cost"] == 0 and expected["acceptance_probability"] == 1:
            # A range of lead times is sure to be won and to be met. They tie; ours is the longest.
            assert found["lead_time"] >= expected["lead_time"] - 0.02
        else:
            assert found["lead_time"] == pytest.approx(expected["lead_time"], abs=0.02)
        chance = expected["acceptance_probability"]
        assert found["acceptance_probability"] == pytest.approx(chance, abs=0.005)
        for key in ("late_cost", "displacement_cost", "congestion_cost"):
            assert found[key] == pytest.approx(expected[key], abs=money)
    terms = found["negotiation"]
    assert terms["position"] == expected["negotiation"]["position"]
    assert terms["lead_time"] == pytest.approx(expected["negotiation"]["lead_time"], abs=1e-4)
    for key in ("z1", "z2", "surcharge", "floor"):
        assert terms[key] == pytest.approx(expected["negotiation"][key], abs=money)
