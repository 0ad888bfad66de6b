"""The shop that the set-up wizard's example figures make."""

from salesdesk.model.scenario_file import load_bundled
from salesdesk.shop_setup.scenario_from_answers import ClassAnswers, one_machine_shop


def wizard_shop(demand=1.0):
    return one_machine_shop(
        name="Joinery",
        currency="GBP",
        calendar=load_bundled("sample").calendar,
        job_hours=8,
        job_cv=0.3,
        on_time=0.85,
        classes=[
            ClassAnswers("Urgent", demand, 1500, 500, 3, 8),
            ClassAnswers("Regular", 3 * demand, 1000, 200, 10, 20),
        ],
    )
