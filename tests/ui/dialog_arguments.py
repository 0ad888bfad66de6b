"""What a dialog needs in order to open. For a new kind of argument, add a member of its name."""

import inspect
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from types import MappingProxyType, SimpleNamespace

from PySide6.QtWidgets import QWidget

from salesdesk.desk.recheck import StaleOffer
from salesdesk.fitting.learning import FloorCorrection
from salesdesk.model.history import Quote
from salesdesk.model.inquiry import make_inquiry
from salesdesk.quoting.advice import Advice
from salesdesk.simulation.variants import Variant
from salesdesk.support.progress import unwatched
from salesdesk.training.class_results import by_lesson
from salesdesk.training.kept import read_games
from salesdesk.ui.common.session import Session
from salesdesk.ui.what_if.levers import Levers
from salesdesk.ui.what_if.saved import SavedVariants
from tests.training import classroom


@dataclass
class DialogArguments:
    parent: QWidget
    session: Session
    folder: Path

    deadline = 1.0
    last = open_desk = customer = None
    title = verb = "Title"
    needs = MappingProxyType({"Mills": ("1001", "1002")})
    others = ("Lathes",)
    places = ()
    question = said = "A sentence of about the length that the window would put here?"
    revealing = True
    source = "Order\tCustomer\tDue\n1\tAcme\t2027-02-01\n"
    variant = Variant()

    def make(self, dialog_class):
        arguments = {}
        for name, parameter in inspect.signature(dialog_class).parameters.items():
            if "Callable" in str(parameter.annotation):
                arguments[name] = lambda *_: {}
            elif name == "suggested":
                arguments[name] = self.session.now() if parameter.default else None
            elif hasattr(type(self), name) or parameter.default is parameter.empty:
                arguments[name] = getattr(self, name)
        return dialog_class(**arguments)

    @cached_property
    def situation(self):
        return self.session.situation()

    learned = property(lambda self: FloorCorrection(self.scenario))
    scenario = property(lambda self: self.session.scenario)
    steps = property(lambda self: self.order.inquiry.steps)
    today = property(lambda self: self.situation)
    order = property(lambda self: self.situation.book.orders[1])
    path = property(lambda self: self.folder / "orders.xlsx")
    desk = property(lambda self: self.folder / "shop.salesdesk")
    terms = property(lambda self: self.advice.negotiate(self.deadline))
    deal = property(lambda self: self.advice.deal(self.advice.best))
    stale = property(lambda self: StaleOffer(self.advice, self.deal, 0.95, 5.0, False))
    call = property(lambda self: SimpleNamespace(advice=self.advice, offered=None, overtime=None))

    number = 0
    games = property(lambda self: self.results.games(None, unwatched))

    @cached_property
    def results(self):
        return by_lesson(read_games(classroom.fill(self.folder / "class"))[0])[0]

    @cached_property
    def advice(self):
        scenario = self.session.scenario
        return Advice(self.situation, make_inquiry(scenario, scenario.classes[0].name))

    @property
    def quote(self):
        inquiry, now = self.advice.inquiry, self.session.now()
        return Quote(number="Q-1", at=now, inquiry=inquiry, status="open", due=self.deal.due)

    @property
    def saved(self):
        saved = SavedVariants(self.session, Levers(self.session.scenario))
        saved.setParent(self.parent)
        return saved
