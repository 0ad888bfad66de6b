"""One customer's call to one player: the moves that can be made, their replies and their scores."""

from msgspec.structs import replace

from salesdesk.floor.opening_hours import CentreShift
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.offer import Offer
from salesdesk.quoting.overtime_offers import OvertimeOffer, overtime_for
from salesdesk.quoting.situation import Situation
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.training import haggling
from salesdesk.training.customers import Caller
from salesdesk.training.record import Decision, Move, Reply, Terms


class Call:
    """Pure: each move gives a `Decision`, and changes nothing until the game is given it.

    `before` is the player's last decision in this call, once the customer has countered.
    """

    def __init__(
        self,
        situation: Situation,
        number: int,
        customer: Caller,
        most_extra: float,
        before: Decision | None = None,
    ) -> None:
        self.number, self._customer = number, customer
        self.advice = Advice(situation, customer.inquiry)
        wanted = before.wanted if before else None
        self.negotiation = None if wanted is None else self.advice.terms_to_suggest(wanted)
        """Set once they have named a deadline."""
        self.offered = before.offered if before else None
        """Set once they have made their last offer."""
        self._shop = situation.scenario
        self.overtime: OvertimeOffer | None = None
        """What would help with their deadline."""
        if self.negotiation and any(centre.overtime for centre in self._shop.work_centres):
            self.overtime = overtime_for(self.advice, self.negotiation)
        self._highest_limit = most_extra * customer.inquiry.revenue

    def quote(self, lead_time: float) -> Decision:
        """The nearest date that can be promised, in its best place in line."""
        best, offer = self.advice.best, self.advice.near(lead_time)
        return self._quote(best if best and best.lead_time == offer.lead_time else offer)

    def ask(self, surcharge: float, *, overtime: bool = False) -> Decision:
        """Meet their deadline, at a price."""
        if self.negotiation is None or self.offered is not None:
            raise InputError(tr("The customer is not waiting for a price."))
        terms, limit = self._for_deadline(surcharge, overtime), self._customer.limit or 0.0
        gain = haggling.worth_of_asking(surcharge, terms.worth, self._highest_limit)
        if surcharge <= limit:
            return self._decision("ask", "ordered", terms, gain)
        offered = haggling.last_offer(self._shop, limit, surcharge)
        if offered is None:
            return self._decision("ask", "left", terms, gain)
        return self._decision("ask", "last_offer", terms, gain, self.negotiation.deadline, offered)

    def take(self, *, overtime: bool = False) -> Decision:
        """Accept their last offer."""
        if self.offered is None:
            raise InputError(tr("The customer has made no offer."))
        terms = self._for_deadline(self.offered, overtime)
        return self._decision("take", "ordered", terms, terms.worth + self.offered)

    def refuse(self) -> Decision:
        return self._decision("let_go" if self.negotiation else "decline", "left", None, 0.0)

    def as_advised(self) -> Decision:
        advised, _ = self._advised()
        if advised is None:
            return self.refuse()
        if self.negotiation is None:
            return self.quote(advised.lead_time)
        if self.offered is None:
            return self.ask(advised.surcharge, overtime=bool(advised.overtime))
        return self.take(overtime=bool(advised.overtime))

    def _quote(self, offer: Offer) -> Decision:
        if self.negotiation:
            raise InputError(tr("The customer has named a deadline, and is waiting for a price."))
        terms, gain = _terms(self.advice, offer), offer.expected_gain
        if self._customer.accepts(offer.lead_time):
            return self._decision("quote", "ordered", terms, gain)
        wanted = self._their_deadline()
        reply: Reply = "left" if wanted is None else "countered"
        return self._decision("quote", reply, terms, gain, wanted)

    def _their_deadline(self) -> float | None:
        dates, patience = self.advice.quoter.dates, self._customer.patience
        if self._customer.limit is None or patience < (0.0 if dates is None else dates[0]):
            return None
        return self.advice.lead_time_for(patience)

    def _advised(self) -> tuple[Terms | None, float]:
        """What the desk would do now, and its expected gain."""
        if self.negotiation is None:
            best = self.advice.best
            return _terms(self.advice, best) if best else None, self.advice.expected_gain
        overtime = self.overtime
        terms = self._for_deadline(0.0, bool(overtime))
        if terms.breaks_minimum:
            # A rep may cross an on-time minimum, but the desk never suggests it.
            return None, 0.0
        if self.offered is None:
            asked = overtime.fee if overtime else self.advice.rush_fee(self.negotiation)
            gain = haggling.worth_of_asking(asked, terms.worth, self._highest_limit)
            return replace(terms, surcharge=asked), gain
        if (overtime.terms if overtime else self.negotiation).verdict(self.offered) == "refuse":
            return None, 0.0
        return replace(terms, surcharge=self.offered), terms.worth + self.offered

    def _for_deadline(self, surcharge: float, with_overtime: bool) -> Terms:
        assert self.negotiation
        if not with_overtime:
            return _terms(self.advice, self.negotiation.offer, surcharge)
        if self.overtime is None:
            raise InputError(tr("No overtime would help with that date."))
        plan, helped, priced, _ = self.overtime
        terms, name = _terms(helped, priced.offer, surcharge), self._customer.reference
        return replace(
            terms,
            displacement_cost=terms.displacement_cost - plan.relief,
            worth=float(priced.z2),
            overtime=tuple(CentreShift(at, replace(s, order=name)) for at, s in plan.shifts),
        )

    def _decision(
        self,
        move: Move,
        reply: Reply,
        terms: Terms | None,
        gain: float,
        wanted: float | None = None,
        offered: float | None = None,
    ) -> Decision:
        advised, best_gain = self._advised()
        return Decision(
            customer=self.number,
            move=move,
            reply=reply,
            terms=terms,
            advised=advised,
            given_up=float(max(best_gain - gain, 0.0) * self._customer.share),
            work_ahead=self.advice.situation.days_of_work,
            wanted=wanted,
            offered=offered,
        )


def _terms(advice: Advice, offer: Offer, surcharge: float = 0.0) -> Terms:
    return Terms(
        due=advice.deal(offer, surcharge).due,
        lead_time=offer.lead_time,
        position=offer.position,
        acceptance=offer.acceptance_probability,
        on_time=advice.on_time_forecast(offer),
        late_cost=offer.late_cost,
        displacement_cost=offer.displacement_cost,
        congestion_cost=float(offer.congestion_cost),
        worth=float(offer.worth),
        breaks_minimum=not offer.keeps_minimums,
        surcharge=float(surcharge),
    )
