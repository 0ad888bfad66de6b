"""Fit a shop's history from wrong parameters, and quote by the result in the true shop."""

from msgspec.structs import replace

from salesdesk.fitting.made_up import made_up_history
from salesdesk.fitting.proposal import propose
from salesdesk.model.acceptance import LogisticCurve
from salesdesk.model.processing import GammaTime
from salesdesk.model.scenario_file import load_bundled
from salesdesk.simulation.runs import simulate
from tests.shops import MONDAY, with_classes

TRUE = load_bundled("three_classes")
WRONG = replace(
    with_classes(TRUE, arrival_rate=0.15, acceptance=LogisticCurve(12.0, 3.0)),
    processing=GammaTime(0.5, 0.5),
)


def fitted_shop(seed):
    return propose(WRONG, made_up_history(TRUE, 2000, MONDAY, seed)).scenario()


def profit_under(believed):
    return simulate(TRUE, "h2", days=5000, runs=10, believed=believed).profit.mean
