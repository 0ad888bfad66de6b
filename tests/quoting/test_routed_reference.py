"""Shops with routes, against values from an independent model."""

import json
from datetime import datetime
from pathlib import Path

import msgspec
import pytest

import salesdesk
from salesdesk.model.starting_order import StartingOrder
from tests.shops import advice_for, situation_of, solved

REFERENCE = Path(__file__).parent.parent / "reference"
ROWS = [
    row
    for name in ("routed_quotes.json", "crew_quotes.json")
    for row in json.loads((REFERENCE / name).read_text())
]
NOON = datetime.fromisoformat("2027-01-11T12:00Z")
SAMPLES = 20_000


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["scenario"])
def test_quote(row):
    solution, expected = solved(row["scenario"]), row["expect"]
    orders = msgspec.convert(row["orders"], tuple[StartingOrder, ...])
    found = salesdesk.quote(
        solution.reused_for(msgspec.structs.replace(solution.scenario, orders=orders)),
        row["class"],
        size=row["size"],
        route=row["route"],
        ready=row.get("ready"),
        transit=row.get("transit"),
        policy="h1",
        deadline=row["deadline"],
        now=NOON,
        samples=SAMPLES,
    )
    money = 0.015 * row["size"] * solution.scenario.customer_class(row["class"]).revenue
    assert found["decision"] == expected["decision"]
    assert found["expected_gain"] == pytest.approx(expected["expected_gain"], abs=money)
    assert found["negotiation"]["z2"] == pytest.approx(expected["negotiation"]["z2"], abs=money)

    def figures_at(lead_time, figures):
        """Where two dates tie, the reference's own must be as good, and have its figures."""
        if figures["lead_time"] == pytest.approx(lead_time):
            return figures
        situation = situation_of(solution, orders, "h1", NOON, SAMPLES)
        advice = advice_for(
            situation,
            row["class"],
            size=row["size"],
            route=row["route"],
            ready=row.get("ready") and situation.time.after(NOON, row["ready"]),
            transit=row.get("transit"),
        )
        offer = advice.quoter.at(lead_time)
        if "z2" in figures:
            assert offer.worth == pytest.approx(figures["z2"], abs=money)
        else:
            assert offer.expected_gain == pytest.approx(figures["expected_gain"], abs=money)
        return vars(offer)

    for wanted, got in ((expected, found), (expected["negotiation"], found["negotiation"])):
        if "lead_time" in wanted:
            figures = figures_at(wanted["lead_time"], got)
            chance = wanted["on_time_probability"]
            assert figures["on_time_probability"] == pytest.approx(chance, abs=0.015)
            for key in {"late_cost", "displacement_cost"} & wanted.keys():
                assert figures[key] == pytest.approx(wanted[key], abs=money)
