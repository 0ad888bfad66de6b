"""A game as it is saved: every customer, order and figure, so that nothing has to be replayed."""

from contextlib import suppress
from itertools import accumulate
from pathlib import Path
from typing import Any, Literal

from msgspec import field

from salesdesk.floor.opening_hours import CentreShift, with_shifts
from salesdesk.model.checks import MOST_DAYS, Frozen, check_range, check_text, refuse
from salesdesk.model.earlier_formats import upgraded_order
from salesdesk.model.inquiry import Inquiry, in_shop
from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario
from salesdesk.model.toml_file import from_table, read_toml, to_table, write_toml
from salesdesk.model.working_time import Promise
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.training.customers import Caller, GameSample
from salesdesk.training.lesson import Lesson, Mode

FORMAT = 3

Move = Literal["quote", "decline", "ask", "take", "let_go"]
Reply = Literal["ordered", "left", "countered", "last_offer"]


class Terms(Frozen, frozen=True, kw_only=True):
    """A date and a surcharge, with their figures as they were worked out at the time."""

    due: Promise
    lead_time: float
    position: int
    acceptance: float
    on_time: float
    """As it was shown, with later orders counted."""
    late_cost: float
    displacement_cost: float
    congestion_cost: float
    worth: float
    """Without the surcharge."""
    breaks_minimum: bool = field(default=False, name="under_floor")
    """It breaks an on-time minimum."""
    surcharge: float = 0.0
    overtime: tuple[CentreShift, ...] = ()
    """Its figures count on these shifts, and `worth` is after their cost."""


class Decision(Frozen, frozen=True, kw_only=True):
    customer: int
    """Their place among the customers, from 0."""
    move: Move
    reply: Reply
    terms: Terms | None = None
    """None for a refusal."""
    advised: Terms | None = None
    """None where the advice was to refuse."""
    given_up: float = 0.0
    """The expected gain lost against the advice, in the player's own situation."""
    work_ahead: float
    """Working days of work in the book, at the fullest centre."""
    wanted: float | None = None
    """With `countered` and `last_offer`, their deadline as a lead time."""
    offered: float | None = None
    """With `last_offer`, its amount."""

    def __post_init__(self) -> None:
        if (self.terms is None) != (self.move in ("decline", "let_go")):
            raise refuse("terms", tr("do not fit the move"))
        if (self.wanted is None) == self.continues:
            raise refuse("wanted", tr("does not fit the reply"))
        if (self.offered is None) == (self.reply == "last_offer"):
            raise refuse("offered", tr("does not fit the reply"))

    @property
    def continues(self) -> bool:
        return self.reply in ("countered", "last_offer")


class Player(Frozen, frozen=True):
    """One player's shop. The delivered orders stand first, then the book, then those to come."""

    orders: tuple[Order, ...] = ()
    decisions: tuple[Decision, ...] = ()
    work_left: float = 0.0
    """Working days of work in the book after the latest inquiry."""
    work_left_cost: float = 0.0
    """What that time would earn from later inquiries."""

    @property
    def answered(self) -> int:
        return sum(not decision.continues for decision in self.decisions)

    @property
    def overtime(self) -> tuple[CentreShift, ...]:
        won = (each.terms for each in self.decisions if each.terms and each.reply == "ordered")
        return tuple(shift for terms in won for shift in terms.overtime)


class GameRecord(Frozen, frozen=True, kw_only=True):
    trainee: str = ""
    mode: Mode
    day: float
    """Working days from the lesson's start."""
    lesson: Lesson
    sample: GameSample = field(name="cast")
    you: Player
    desk: Player

    def __post_init__(self) -> None:
        check_text("trainee", self.trainee)
        check_range("day", self.day, 0, 100 * MOST_DAYS)
        customers = self.sample.customers
        for customer in customers:
            self.lesson.shop.customer_class(customer.inquiry.class_name, field="cast")
        jobs: list[Caller | Order] = [*customers, *self.you.orders, *self.desk.orders]
        for job in jobs:
            self.lesson.shop.checked_steps(job.inquiry.steps)
            if not self.sample.has_times_for(job.reference, job.inquiry):
                raise refuse(
                    "cast.step_days", tr("has no time for order {name}", name=job.reference)
                )
        for decision in (*self.you.decisions, *self.desk.decisions):
            check_range("decisions.customer", decision.customer, 0, len(customers) - 1)
        for player in (self.you, self.desk):
            check_range("decisions", player.answered, 0, len(customers))
            ended = accumulate((not each.continues for each in player.decisions), initial=0)
            if any(each.customer != n for each, n in zip(player.decisions, ended, strict=False)):
                raise refuse("decisions", tr("do not follow the calls in turn"))
            for centre, _ in player.overtime:
                self.lesson.shop.centre_index(centre, field="overtime")
            with_shifts(self.lesson.shop, player.overtime)

    @property
    def finished(self) -> bool:
        """Every inquiry is answered, and both shops have delivered all that they took."""
        orders = (*self.you.orders, *self.desk.orders)
        return self.you.answered == len(self.sample.customers) and all(
            o.finished_at for o in orders
        )


def load_game(path: Path) -> GameRecord:
    return read_toml(path, GameRecord, FORMAT, _upgrade)


def save_game(record: GameRecord, path: Path) -> None:
    write_toml(path, record, FORMAT)


def _upgrade(game: dict[str, Any]) -> None:
    """Before format 3, an order had one present step, and one job on one machine had no steps."""
    # A file that is not shaped like a game is refused, with the field, when it is read.
    with suppress(KeyError, TypeError, AttributeError, ValueError, InputError):
        cast = game["cast"]
        if "job_days" not in cast:
            return
        one_job = {reference: [days] for reference, days in cast.pop("job_days").items()}
        cast["step_days"] = one_job | cast.get("step_days", {})
        jobs = [*cast["customers"]]
        for player in (game["you"], game["desk"]):
            player["orders"] = list(map(upgraded_order, player.get("orders", ())))
            jobs += player["orders"]
        shop = from_table(game["lesson"]["shop"], Scenario)
        for job in jobs:
            job["inquiry"] = to_table(in_shop(shop, from_table(job["inquiry"], Inquiry)))
