"""A shop with routes that is quick to solve and simulate, and shorter simulations for tests."""

from msgspec.structs import replace

from salesdesk.model.centres import WorkCentre
from salesdesk.model.processing import ExponentialTime
from salesdesk.model.routes import Route, RouteStep
from salesdesk.model.scenario_file import load_bundled

_SAMPLE = load_bundled("sample")
_STEPS = (
    RouteStep(wait="Material", days=2, cv=0.3),
    RouteStep(at="Saw", days=0.7),
    RouteStep(at="Mill", days=1.0),
    RouteStep(at="Packing", days=0.05),
)
# The mill is overloaded. With a second one the saw is busiest, and packing is nearly idle.
SAW_AND_MILL = replace(
    _SAMPLE,
    standard_lead_time=None,
    processing=ExponentialTime(0.4),
    work_centres=(WorkCentre("Saw"), WorkCentre("Mill"), WorkCentre("Packing", 2)),
    routes=(Route("Cut", _STEPS),),
    classes=tuple(replace(each, sizes=((1, 1),), arrival_rate=0.6) for each in _SAMPLE.classes[:2]),
    products=(),
    orders=(),
)


def shorten_searches(monkeypatch, inquiries=4000):
    monkeypatch.setattr("salesdesk.simulation.fair_rivals._SEARCH_INQUIRIES", inquiries)
    monkeypatch.setattr("salesdesk.simulation.fair_rivals._SEARCH_RUNS", 2)


def shorten_stages(monkeypatch):
    monkeypatch.setattr("salesdesk.simulation.staged_runs._FIRST_INQUIRIES", 60)
    monkeypatch.setattr("salesdesk.simulation.staged_runs._ROUTED_INQUIRIES", 1300)
