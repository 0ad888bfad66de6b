"""What to do next: a pilot, and how it will be judged."""

import math

from salesdesk.demonstration.comparison import Comparison
from salesdesk.support.i18n import tr, trn
from salesdesk.ui.common.formats import percent

# With so many, a share on time near 90% is known to within 5 points.
_DELIVERIES = 150
_FEWEST_WEEKS = 4


def pilot_weeks(found: Comparison) -> int:
    a_week = found.desk.delivered / found.years / 52
    return max(math.ceil(_DELIVERIES / max(a_week, _DELIVERIES / 52)), _FEWEST_WEEKS)


def pilot_title(found: Comparison) -> str:
    return trn("Next: a pilot of {n} week", "Next: a pilot of {n} weeks", pilot_weeks(found))


def pilot_steps(found: Comparison) -> list[tuple[str, str]]:
    """A heading and its sentences: what to do on the left, and how to judge it on the right."""
    deliveries = round(found.desk.delivered / found.years / 52 * pilot_weeks(found), -1)
    return [
        (
            tr("1. Bring in the record"),
            tr("Import the open orders and last year's quotes, won and lost. Run the back-test."),
        ),
        (
            tr("Are its dates kept?"),
            tr(
                "Over about {n:,.0f} deliveries, the share on time should be within 5 points of "
                "the chance shown. The simulation has {share}.",
                n=deliveries,
                share=percent(found.desk.on_time),
            ),
        ),
        (
            tr("2. Quote every inquiry on the desk"),
            tr("Reps may override it. Record losses too, and work to the desk's lists."),
        ),
        (
            tr("Is it paying?"),
            tr(
                "Margin a month after late costs should be no lower than before. A pilot is too "
                "short to prove a gain of a few percent."
            ),
        ),
        (
            tr("3. Look at Insights each month"),
            tr("Accept the corrections that the desk proposes from the record."),
        ),
        (
            tr("Go on, or stop"),
            tr("Go on if both hold. Stop if dates are still missed after its corrections."),
        ),
    ]
