"""The tables of a case file, and the timelines that they stand for."""

import unicodedata
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, model_validator

from bot.authoring.cases.outcomes import read_outcome, require
from bot.authoring.cases.timeline import Moment, Timeline
from bot.domain.errors import Bilingual, did_you_mean
from bot.domain.pack.pack import Pack
from bot.domain.pack.schema import Table, Text, TimeOfDay
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import Signal
from bot.domain.times import JST

Lines = Annotated[tuple[Text, ...], BeforeValidator(lambda one: [one] if isinstance(one, str) else one)]
_A_RAINY_DAY = date(2026, 6, 10)
_COARSEST_STEP = Decimal("0.01")


class Step(Table):
    at: TimeOfDay
    """A time before that of the step above is on the next day."""
    read: Lines = ()
    yes: Lines = ()
    no: Lines = ()
    approve: bool = False
    expect: Lines = ()
    expect_no: Lines = ()

    def moment(self, pack: Pack, earliest: datetime) -> Moment:
        now = _next(self.at, earliest)
        for name in (*self.yes, *self.no):
            require(Bilingual("question", "質問"), name, [each.id for each in pack.criteria if each.ask])
        return Moment(
            now,
            tuple(reading for line in self.read for reading in _readings(line, pack, now)),
            (*((name, True) for name in self.yes), *((name, False) for name in self.no)),
            self.approve,
            tuple(read_outcome(line, pack) for line in self.expect),
            tuple(read_outcome(line, pack) for line in self.expect_no),
        )


class Story(Table):
    name: Text
    day: date = _A_RAINY_DAY
    steps: tuple[Step, ...] = Field(min_length=1)

    def timelines(self, pack: Pack, file: str) -> Iterator[Timeline]:
        moments: list[Moment] = []
        for step in self.steps:
            moments.append(step.moment(pack, moments[-1].time if moments else _midnight(self.day)))
        yield Timeline(file, self.name, tuple(moments))


class Threshold(Table):
    """Stands for a timeline just below a value, one at it and, for 超過, one just above."""

    read: Text
    reaches: Decimal | str | None = Field(default=None, union_mode="left_to_right")
    exceeds: Decimal | str | None = Field(default=None, union_mode="left_to_right")
    expect: Text
    given: Lines = ()
    yes: Lines = ()
    day: date = _A_RAINY_DAY
    at: TimeOfDay = time(10)

    @model_validator(mode="after")
    def _one_limit(self) -> Self:
        if (self.reaches is None) == (self.exceeds is None):
            raise ValueError(
                Bilingual(
                    "give either `reaches` (到達) or `exceeds` (超過)",
                    "到達（reaches）か超過（exceeds）の、一方だけを書いてください",
                )
            )
        return self

    def timelines(self, pack: Pack, file: str) -> Iterator[Timeline]:
        name, *place = self.read.split()
        signal = _signal(name, pack)
        limit = signal.read(str(self.exceeds if self.reaches is None else self.reaches))
        sides = [(_beside(signal, limit, -1), False), (limit, self.exceeds is None)]
        if self.exceeds is not None:
            sides.append((_beside(signal, limit, 1), True))
        for value, met in sides:
            lines = (*self.given, f"{self.read} {value}")
            wanted, unwanted = ((self.expect,), ()) if met else ((), (self.expect,))
            step = Step(at=self.at, read=lines, yes=self.yes, expect=wanted, expect_no=unwanted)
            own = "".join(pack.places_called(signal.site, "".join(place))[:1])
            yield Timeline(file, ", ".join(lines), (step.moment(pack, _midnight(self.day)),), (own, limit))


class CaseFile(Table):
    thresholds: tuple[Threshold, ...] = Field(alias="threshold", default=())
    stories: tuple[Story, ...] = Field(alias="case", default=())


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time(), JST)


def _next(clock: time, earliest: datetime) -> datetime:
    moment = datetime.combine(earliest.date(), clock, JST)
    return moment if moment >= earliest else moment + timedelta(days=1)


def _clock(text: str) -> time:
    try:
        return time.fromisoformat(text)
    except ValueError:
        problem = Bilingual(
            f"{text!r} is not a time of day. Write it like 21:00",
            f"「{text}」は時刻として読めません。21:00 のように書いてください",
        )
        raise ValueError(problem) from None


def _signal(name: str, pack: Pack) -> Signal:
    known = [signal.name for signal in pack.signals.values() if not signal.answered]
    require(Bilingual("signal", "情報"), name, known)
    return pack.signals[name]


def _beside(signal: Signal, value: Decimal | str, steps: int) -> Decimal | str:
    if signal.scale:
        words = list(signal.scale)
        index = words.index(str(value)) + steps
        if not 0 <= index < len(words):
            side = Bilingual("below", "下") if steps < 0 else Bilingual("above", "上")
            problem = Bilingual(
                "{0} has no value {1} {2}", "{0}には「{2}」より{1}の値がないので、境目を試せません"
            )
            raise ValueError(problem.format(Bilingual(signal.name, signal.label), side, value))
        return words[index]
    number = Decimal(value)
    return number + steps * min(_COARSEST_STEP, Decimal(1).scaleb(int(number.as_tuple().exponent)))


def _readings(line: str, pack: Pack, now: datetime) -> Iterator[Reading]:
    """Of `SIGNAL [PLACE] VALUE [at HH:MM]`, where the place * means each one."""
    said, _, ahead = " ".join(unicodedata.normalize("NFKC", line).split()).partition(" at ")
    name, *rest = said.split()
    signal = _signal(name, pack)
    if not rest:
        problem = Bilingual(
            f"{line!r} has no value. Write the signal, the place if it has one, and the value",
            f"「{line}」に値がありません。情報の名前、場所（あれば）、値の順に書いてください",
        )
        raise ValueError(problem)
    value = None if rest[-1] in ("unknown", "欠測") else signal.read(rest[-1])
    at = _next(_clock(ahead), now) if ahead else None
    place, known = "".join(rest[:-1]), [each.name for each in pack.sites(signal.site)]
    if place != "*" and not pack.places_called(signal.site, place):
        problem = Bilingual("{} has no place called {!r}. {}", "{}に「{}」という場所はありません。{}")
        raise ValueError(problem.format(Bilingual(name, signal.label), place, did_you_mean(place, known)))
    for each in known if place == "*" else [place]:
        yield Reading(now, name, each, value, at=at)
