"""Which of a file's amounts are in the shop's currency, and what becomes of the others."""

from collections import Counter

from salesdesk.exchange.columns.questions import Answer, Question
from salesdesk.exchange.rows.entries import Reading
from salesdesk.exchange.values.units import could_be_same, currency_label, currency_named
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr, trn


class Currencies:
    """`named` has the currency of each amount in the file that has one."""

    def __init__(self, reading: Reading, scenario: Scenario, named: list[str]) -> None:
        self._reading, counts = reading, Counter(named)
        commonest = max(counts, key=counts.__getitem__, default="")
        self._own = currency_named(scenario.currency) or commonest
        self._rates: dict[str, float | None] = {"": 1.0}
        for name, count in counts.items():
            self._rates[name] = self._rate(name, count, alone=len(counts) == 1)

    def converted(self, amount: float, name: str) -> float | None:
        rate = self._rates.get(name)
        return None if rate is None else amount if rate == 1 else round(amount * rate, 2)

    def _rate(self, name: str, count: int, *, alone: bool) -> float | None:
        notes, rates = self._reading.notes, self._reading.choices.layout.rates
        if could_be_same(name, self._own) and (name == self._own or name not in rates):
            return 1.0
        alike = [rate for code, rate in rates.items() if could_be_same(code, name)]
        if rate := rates.get(name) or next(iter(alike), None):
            note = tr("Amounts in {name} were converted at {rate:g} {own} each.")
            notes.append(note.format(name=name, rate=rate, own=self._own))
            return rate
        # Much software prints a dollar sign for any money, so alone it names no currency.
        if name == "$" and alone:
            note = tr("Amounts marked $ were taken to be in {own}. If not, give their rate.")
            notes.append(note.format(own=self._own))
            return 1.0
        text = trn(
            "{n} amount is in {name}, not in {own}, and was not used.",
            "{n} amounts are in {name}, not in {own}, and were not used.",
            count,
            name=currency_label(name),
            own=self._own,
        )
        notes.append(f"{text} " + tr("A missing margin is taken from the product or the class."))
        asked = tr("What is one {name} worth in {own}?", name=name, own=self._own)
        answers = (Answer("rate", f"{name}=RATE"),)
        self._reading.questions.append(Question("rate", asked, answers, (name,), blocking=False))
        return None
