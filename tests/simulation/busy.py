"""Long runs of shops with routes, as the desk would quote in them."""

import json
from pathlib import Path
from unittest.mock import patch

from salesdesk.model.scenario_file import bundled_names, load_scenario
from salesdesk.quoting.sampled.book import USUAL_SAMPLES
from salesdesk.simulation.congestion_choice import as_on_the_desk
from salesdesk.simulation.effort import inquiries_a_day, warm_up_days
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.plan import RunPlan
from salesdesk.simulation.rules import Rule
from salesdesk.simulation.simulator import Simulator
from salesdesk.simulation.variants import Variant

REFERENCE = Path(__file__).parents[1] / "reference"
STUDY = json.loads((REFERENCE / "busy_study.json").read_text())


def shop_of(row):
    name = row["scenario"]
    shop = load_scenario(name if name in bundled_names() else REFERENCE / f"{name}.toml")
    return Variant(demand=row["demand"]).of(shop)


def long_run(shop, rule, inquiries, runs=8):
    plan = RunPlan(inquiries / inquiries_a_day(shop) / runs, runs, 31, warm_up=warm_up_days(shop))
    return run_rule(shop, as_on_the_desk(shop, rule), plan)


def on_time_with_all_futures(shop, inquiries):
    """By class, with as many futures a quote as the desk draws."""
    rule = as_on_the_desk(shop, Rule("h2"))
    plan = RunPlan(inquiries / inquiries_a_day(shop) / 2, 2, 31, warm_up=warm_up_days(shop))
    with patch.dict(Simulator.__init__.__kwdefaults__, futures=USUAL_SAMPLES):
        found = run_rule(shop, rule, plan)
    return {name: each.on_time for name, each in found.classes.items()}
