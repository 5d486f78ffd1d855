"""Holds the readings against the rulebook, judging again only what has changed."""

from collections import ChainMap
from collections.abc import Collection, Iterable, Iterator, Mapping
from datetime import datetime, timedelta

from bot.domain.conditions.conditions import Truth, deciding
from bot.domain.conditions.facts import UNKNOWN, Fact, Term, Way
from bot.domain.conditions.rulebook import Check, Rulebook, Test
from bot.domain.evaluation.doubts import NO_HISTORY, Trust
from bot.domain.evaluation.terms import inputs, memory, work_out_term
from bot.domain.evaluation.trends import rising_answer
from bot.domain.readings.board import Board
from bot.domain.readings.readings import Reading
from bot.domain.times import NEVER

_SHORT_MEMORY = timedelta(hours=3)


class Facts(dict[Term, Fact]):
    """A cache of each term's value, filled on first use and refreshed by `advance`.

    A term in `on_demand` is dropped when it goes out of date, and worked out again on its next use.
    """

    def __init__(self, rulebook: Rulebook, board: Board, now: datetime, on_demand: Collection[Term]) -> None:
        self._pack, self._board, self._now, self._on_demand = rulebook.pack, board, now, on_demand
        self._readers: dict[tuple[str, str], set[Term]] = {}
        self._local = {name for name, each in self._pack.signals.items() if each.measured or each.answered}
        self._changed: set[Term] = set()
        self._expiries: dict[Term, datetime] = {}
        self._trust: dict[tuple[str, str], Trust] = {}
        self._may_be_higher: set[Term] = set()

    def __missing__(self, term: Term) -> Fact:
        for signal in inputs(term):
            self._readers.setdefault(self._reader_key(signal, term.place), set()).add(term)
        if term.way is Way.RISING:
            self._readers.setdefault(("answer", rising_answer(term.place)), set()).add(term)
        return self._work_out(term)

    @property
    def due(self) -> datetime:
        """When the next value expires."""
        return min(self._expiries.values(), default=NEVER)

    def note(self, reading: Reading) -> None:
        """Marks the terms that read it as out of date."""
        self._changed.update(self._readers.get(self._reader_key(reading.signal, reading.place), ()))

    def trust(self, signal: str, place: str, trust: Trust) -> None:
        """Sets what the desk remembers of a gauge. It takes effect at the next `advance`."""
        self._trust[signal, place] = trust
        self._changed.update(self._readers.get((signal, place), ()))

    def without_false_lows(self, test: Test) -> Mapping[Term, Fact]:
        """These facts, with any that a failed sensor may have understated left unknown."""
        if not self._may_be_higher or self._may_be_higher.isdisjoint(test.terms):
            return self
        return ChainMap(dict.fromkeys(self._may_be_higher, UNKNOWN), self)

    def _reader_key(self, name: str, place: str) -> tuple[str, str]:
        """A measurement or an answer changes its own place only. Any other reading may cover several."""
        return name, place if name in self._local else ""

    def advance(self, now: datetime) -> dict[Term, Fact]:
        """Refreshes what is out of date. Returns the old value of each term that changed or was dropped."""
        self._now = now
        stale = self._changed.union(term for term, until in self._expiries.items() if until <= now)
        self._changed = set()
        moved = {}
        for term in stale:
            if term not in self._on_demand:
                old, new = self[term], self._work_out(term)
                if _what_counts(old) != _what_counts(new):
                    moved[term] = old
            elif term in self:
                self._expiries.pop(term, None)
                moved[term] = self.pop(term)
        return moved

    def _work_out(self, term: Term) -> Fact:
        trust = self._trust.get((term.name, term.place), NO_HISTORY)
        fact = self[term] = work_out_term(self._pack, self._board, term, self._now, trust)
        if fact.may_be_higher:
            self._may_be_higher.add(term)
        elif self._may_be_higher:
            self._may_be_higher.discard(term)
        if fact.until is NEVER:
            self._expiries.pop(term, None)
        else:
            self._expiries[term] = fact.until
        return fact


def _what_counts(fact: Fact) -> tuple[object, ...]:
    return fact.low, fact.high, fact.doubt, fact.may_be_higher


class Evaluation:
    """One municipality's readings, and whether each test of its rulebook is true, false or unknown."""

    def __init__(self, rulebook: Rulebook, now: datetime) -> None:
        self.rulebook = rulebook
        self.pack = rulebook.pack
        self._measured = {name: signal for name, signal in self.pack.signals.items() if signal.measured}
        self.memory = {name: _SHORT_MEMORY for name, signal in self._measured.items() if signal.water_level}
        """How much history each signal needs. Of any other, only the latest reading counts."""
        self.memory |= {name: signal.history for name, signal in self.pack.signals.items() if signal.history}
        lengths = {term: length for test in rulebook.tests for term in test.terms if (length := memory(term))}
        for term, length in lengths.items():
            self.memory[term.name] = max(length, self.memory.get(term.name, length))
        self._tests_of: dict[Term, list[Test]] = {}
        for test in rulebook.watched:
            for term in test.terms:
                self._tests_of.setdefault(term, []).append(test)
        self.board = Board(self.pack.signals, self.memory)
        self.last_sensed: dict[tuple[str, str], Reading] = {}
        """By signal and place, the level that a sensor's next is compared with."""
        self.facts = Facts(rulebook, self.board, now, on_demand=lengths.keys() - self._tests_of)
        for term in self._tests_of:
            self.facts[term]  # Cached now, since a condition that stops early would never read it.
        self.truth = {test: self._judge(test) for test in rulebook.watched}
        self._judgements = [check for check in rulebook.checks.values() if check.answer]

    def take(self, readings: Iterable[Reading]) -> list[Reading]:
        """Returns the new readings, under the pack's own names. They count from the next `advance`."""
        news = [own for reading in readings for own in self.pack.admit(reading) if self.board.take(own)]
        for reading in news:
            self.facts.note(reading)
        return news

    def recall(self, stored: Iterable[Reading]) -> None:
        """Loads stored readings. They skip `Pack.admit`, which has already converted their heights."""
        for reading in stored:
            if reading.place in self.pack.places_called(
                self.pack.signals[reading.signal].site, reading.place
            ):
                self.board.take(reading)
                self.facts.note(reading)

    def advance(self, now: datetime) -> bool:
        """Judges the tests again. Returns False if only measurements moved, and crossed no threshold."""
        moved = self.facts.advance(now)
        changed = any(
            term.name not in self._measured
            or term not in self.facts
            or (was.known, was.doubt) != (self.facts[term].known, self.facts[term].doubt)
            for term, was in moved.items()
        )
        for test in {test for term in moved for test in self._tests_of.get(term, ())}:
            truth = self._judge(test)
            changed |= truth is not self.truth[test]
            self.truth[test] = truth
        return changed

    def _judge(self, test: Test) -> Truth:
        """A suspect level can meet a test. One that may be too low cannot fail it, and leaves it unknown."""
        truth = test.condition.holds(self.facts)
        if truth is False and (facts := self.facts.without_false_lows(test)) is not self.facts:
            return test.condition.holds(facts)
        return truth

    def value(self, signal: str, place: str = "") -> Fact:
        return self.facts[Term(Way.NOW, signal, place)]

    def holds(self, check: Check) -> Truth:
        """A criterion that asks a question is met only by the answer yes."""
        return self.facts[check.answer].low > 0 if check.answer else self.truth[check.test]

    def live(self) -> Iterator[Check]:
        """The checks whose condition is true. One that asks a question is not met until it is answered."""
        for test, checks in self.rulebook.checks_of.items():
            if self.truth[test]:
                yield from checks

    def met(self) -> list[Check]:
        by_data = [check for check in self.live() if not check.answer]
        answered = (check for check in self._judgements if self.board.series("answer", check.id))
        return by_data + [check for check in answered if self.holds(check)]

    def missing(self, test: Test) -> list[Term]:
        """The terms that leave a test unknown."""
        if self.truth[test] is not None:
            return []
        facts = self.facts.without_false_lows(test)
        terms = (term for compare in deciding(test.condition, facts) for term in compare.terms)
        return [term for term in dict.fromkeys(terms) if not facts[term].known]
