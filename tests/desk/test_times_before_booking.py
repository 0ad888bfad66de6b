from datetime import timedelta

import pytest

from salesdesk.desk import booking, finishing
from salesdesk.support.errors import InputError
from tests.shops import best_deal, references


@pytest.mark.parametrize("action", ["finish", "ship", "finish_step", "set_running"])
def test_nothing_happens_to_an_order_before_it_was_booked(desk, action):
    before = set(references(desk))
    desk.run(booking.book, best_deal(desk))
    (booked,) = set(references(desk)) - before
    for reference, days in ((booked, 1), ("1005", 365)):
        with pytest.raises(InputError, match=f"Order {reference} was booked only on 2027-01-11"):
            desk.run(getattr(finishing, action), reference, desk.clock() - timedelta(days))


def test_an_order_that_came_with_the_book_may_have_been_finished_last_week(desk):
    at = desk.clock() - timedelta(7)
    assert desk.run(finishing.finish, "1005", at).finished_at == at
