"""The tutorial's made-up orders, dated so that they suit any day on which it is followed."""

import re
from datetime import date, datetime

import numpy as np

from salesdesk.model.working_time import WorkingTime
from salesdesk.support.folders import MANUAL

FILE_NAME = "tutorial_orders.csv"
_WRITTEN_FOR = date(2027, 1, 11)


def tutorial_orders(time: WorkingTime, now: datetime) -> str:
    """The file's text, with each order due as many working days ahead as it was written to be."""

    def moved(due: re.Match[str]) -> str:
        days = int(np.busday_count(_WRITTEN_FOR, due[0]))
        return time.day_of(time.promise_after(now, days + 0.5)).isoformat()

    return re.sub(r"\d{4}-\d\d-\d\d", moved, (MANUAL / FILE_NAME).read_text(encoding="utf-8"))
