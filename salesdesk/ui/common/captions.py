"""Messages name a field by its key in the scenario file. The window names it by its caption."""

import re

from PySide6.QtCore import QLocale

from salesdesk.model.hours import WEEKDAYS
from salesdesk.support.i18n import tr

CAPTIONS = {
    "name": tr("Name"),
    "arrival_rate": tr("Inquiries a working day"),
    "late_cost": tr("Cost of a late day"),
    "win_rate": tr("Won at the shortest lead time"),
    "answer_days": tr("Working days until they order"),
    "min_on_time": tr("On-time minimum"),
    "sure_until": tr("Wait that all accept"),
    "gone_at": tr("Longest wait that anyone accepts"),
    "midpoint": tr("Half are gone at"),
    "scale": tr("Falls off over"),
    "ceiling": tr("Most who order (0 to 1)"),
    "mean": tr("Average"),
    "processing.mean": tr("Average job time"),
    "cv": tr("Spread (deviation ÷ average)"),
    "low": tr("Shortest"),
    "high": tr("Longest"),
    "samples": tr("Past times"),
    "timezone": tr("Time zone"),
    "day_hours": tr("A working day is"),
    "hours_each": tr("Hours a piece"),
    "setup_hours": tr("Set-up, hours"),
    "unit_price": tr("Price each"),
    "unit_margin": tr("Margin each"),
    "their_reference": tr("Their RFQ"),
    "their_order": tr("Their PO"),
    "revenue": tr("Margin"),
    "quantities": tr("Quantity"),
    "unit_prices": tr("Price each"),
    "unit_margins": tr("Margin each"),
    "classes": tr("Classes of customer"),
    "work_centres": tr("Work centres"),
    "hours_a_day": tr("Hours a day"),
    "hours_factor": tr("Hours taken, over those stated"),
    "delay_days": tr("Days lying before it"),
    "delay_cv": tr("Their spread"),
    "extra_shifts": tr("Extra shifts"),
    "cost_an_hour": tr("A machine's hour costs"),
    "to": tr("Last day"),
    "operators": tr("People for each machine"),
    "min_rush_fee": tr("Least rush fee"),
    "usual_transit": tr("Shipping usually takes"),
}


def in_plain_words(message: object) -> str:
    days = {day: QLocale().dayName(number) for number, day in enumerate(WEEKDAYS, 1)}
    field, colon, cause = str(message).partition(": ")
    if line := re.fullmatch(r"lines\[(\d+)\]\.(\w+)", field):
        field = tr("Line {n}, {key}", n=line[1], key=CAPTIONS.get(line[2], line[2]))
    # These messages name their centre themselves.
    field = re.sub(r"^work_centres\[\d+\]\.(?=extra_shifts|operators)", "", field)
    field = (CAPTIONS | days).get(field, field[:1].upper() + field[1:])

    def quoted(key: re.Match[str]) -> str:
        return f"“{CAPTIONS[key[0]]}”" if key[0] in CAPTIONS else key[0]

    # Only keys with a dot or an underscore, which no plain word has.
    return re.sub(r"\b[a-z]+(?:[._][a-z]+)+\b", quoted, field + colon + cause)
