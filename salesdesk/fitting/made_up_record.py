"""The made-up example of Insights, with a time before the desk and dates that were put back."""

import dataclasses
from datetime import datetime

from msgspec.structs import replace

from salesdesk.fitting.history import History
from salesdesk.fitting.made_up import example_history
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import Promise


def example_record(present: Scenario, now: datetime) -> History:
    history = example_history(present, now)
    quotes, finished = list(history.quotes), list(history.finished)
    for index in range(len(quotes) // 3):
        quotes[index] = replace(quotes[index], imported=True, on_time=None, given_up=None)
    own = {quote.number for quote in quotes if not quote.imported}
    for index, order in enumerate(finished):
        if index % 2 and order.days_late and order.quote in own:
            due = Promise(present.time.after(order.due.at, order.days_late + 1))
            finished[index] = replace(order.redated(due), days_late=0.0)
    return dataclasses.replace(history, quotes=quotes, finished=finished)
