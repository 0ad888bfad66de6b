"""The shop that the set-up wizard's example figures make."""

from salesdesk.model.plain_setup import PlainClass, plain_scenario
from salesdesk.model.scenario_file import load_bundled


def wizard_shop(demand=1.0):
    return plain_scenario(
        name="Joinery",
        currency="GBP",
        calendar=load_bundled("sample").calendar,
        job_hours=8,
        job_cv=0.3,
        on_time=0.85,
        classes=[
            PlainClass("Urgent", demand, 1500, 500, 3, 8),
            PlainClass("Regular", 3 * demand, 1000, 200, 10, 20),
        ],
    )
