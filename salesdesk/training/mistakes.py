"""Whether a decision was good, and if not, what kind of mistake it was."""

from typing import Literal

from salesdesk.training.record import Decision, GameRecord

Mistake = Literal[
    "too_early",
    "too_late",
    "took_poor_work",
    "refused_good_work",
    "asked_too_little",
    "asked_too_much",
    "missed_overtime",
    "below_minimum",
    "refused_key_account",
]

# As shares of an order's margin: less is no mistake, or is within a sampled forecast's noise.
_TRIFLE, _NOISE = 0.005, 0.015
_ROUNDING = 1e-6


def mistake_of(record: GameRecord, decision: Decision) -> Mistake | None:
    terms, advised = decision.terms, decision.advised
    customer, shop = record.sample.customers[decision.customer], record.lesson.shop
    allowed = _TRIFLE if shop.starts_as_one_queue else _NOISE
    allowed *= customer.share * abs(customer.inquiry.revenue)
    if decision.given_up <= allowed or is_within_a_day(record, decision):
        is_key_account = shop.customer_class(customer.inquiry.class_name).always_quote
        if decision.move == "decline" and advised and is_key_account:
            return "refused_key_account"
        # A date that the shop's on-time minimums forbid can promise more money than the advice.
        return "below_minimum" if terms and terms.breaks_minimum and terms != advised else None
    if advised and advised.overtime and not (terms and terms.overtime):
        return "missed_overtime"
    if terms is None:
        return "refused_good_work"
    if advised is None:
        return "took_poor_work"
    if decision.move == "quote":
        return "too_early" if terms.lead_time < advised.lead_time else "too_late"
    return "asked_too_little" if terms.surcharge < advised.surcharge else "asked_too_much"


def is_within_a_day(record: GameRecord, decision: Decision) -> bool:
    """Of the advised date. Where times are promised and jobs are shorter, within one job."""
    terms, advised, shop = decision.terms, decision.advised, record.lesson.shop
    if decision.move != "quote" or terms is None or advised is None:
        return False
    if shop.time.whole_days:
        first, last = sorted((terms.due, advised.due), key=lambda due: due.at)
        return shop.time.working_dates_until(first.at, last) <= 1
    return abs(terms.lead_time - advised.lead_time) <= min(shop.processing.mean, 1) + _ROUNDING


def route_days(record: GameRecord, decision: Decision) -> float:
    """What the order's steps take on average, without any queue. 0 for a plain job."""
    asked = record.sample.customers[decision.customer].inquiry
    return 0.0 if asked.is_one_job else record.lesson.shop.longest_path(asked.steps)
