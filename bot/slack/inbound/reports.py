"""What staff see or hear for themselves: readings, reports and the answers to questions."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from bot.domain.people import Person, Refusal, Refused
from bot.domain.readings.signals import Signal, Site, Value
from bot.domain.state.proposals import Question
from bot.slack.blocks import Json, small
from bot.slack.cards.wording import seal_of
from bot.slack.duty import Ticket
from bot.slack.inbound import spelling
from bot.slack.inbound.forms import Action, Answers, Form, InputError, as_options, choice, choices, typed
from bot.slack.inbound.request import Request

_FAULT = {"故障": "faulty", "faulty": "faulty", "復旧": "none", "mended": "none"}
_FIELDS = 90


@dataclass(frozen=True, slots=True)
class _Report:
    signal: str
    place: str
    value: Value
    at: datetime | None = None
    note: str = ""


def stage(request: Request, words: Sequence[str]) -> None:
    """`GAUGE LEVEL [NOTE]`"""
    if len(words) > 1 and (fault := _FAULT.get(spelling.folded(words[1]))):
        report(request, ["report.fault", words[0], fault, *words[2:]])
    else:
        report(request, ["stage", *words])


def report(request: Request, words: Sequence[str]) -> None:
    """`KIND [PLACE] VALUE [TIME] [NOTE]`. A line that stops short opens the form at that point."""
    person, desk = request.staff(), request.duty.desk
    if not words:
        signals = {signal.name: signal for signal in spelling.enterable(desk.pack)}
        field = choice("kind", "種類", {name: signal.label for name, signal in signals.items()})
        request.open(
            Form(
                "通報", [field], "次へ", lambda answers: _form(request, person, signals[answers.one("kind")])
            )
        )
        return
    signal, rest, place = spelling.signal_called(desk.pack, words[0]), list(words[1:]), None
    if rest and signal.site is not Site.AREA:
        place = spelling.place_called(desk.pack, signal, rest.pop(0))
    if not rest:
        request.open(_form(request, person, signal, place))
        return
    value = spelling.value_called(signal, rest.pop(0))
    if not signal.scale and rest and rest[0].isdecimal():
        raise InputError("数値の途中に空白があります。続けて入力してください（例：2.60）。")
    at = spelling.time_called(rest[0], desk.clock()) if rest and signal.reported else None
    _record(request, person, [_Report(signal.name, place or "", value, at, " ".join(rest[bool(at) :]))])


def correct(request: Request, ticket: Ticket) -> None:
    name, _, place = ticket.detail.partition(" ")
    if not (signal := request.duty.desk.pack.signals.get(name)):
        raise Refused(Refusal.OUTDATED)
    request.open(_form(request, request.staff(), signal, place))


def answer(request: Request, ticket: Ticket, *, yes: bool) -> None:
    request.duty.desk.answer(_question(request, ticket).id, request.person, yes)


def fill(request: Request, ticket: Ticket) -> None:
    """One field for each reading that the question asks for."""
    person, signals = request.staff(), request.duty.desk.pack.signals
    asked = _question(request, ticket).gaps
    gaps = {f"gap{index}": gap for index, gap in enumerate(asked[:_FIELDS])}

    def read(answers: Answers) -> Action:
        reports = [
            _Report(gap.signal, gap.place, spelling.value_called(signals[gap.signal], word, name))
            for name, gap in gaps.items()
            if (word := answers.one(name))
        ]
        if not reports:
            raise InputError("わかったものを1つ以上入力してください。", "gap0")
        return lambda: _record(request, person, reports)

    maps = any(signals[gap.signal].site is Site.MAP for gap in asked)
    remarks = small(
        "わかったものだけ入力してください。",
        "キキクルは全域の値になります。地区や河川ごとの色は /hinan 通報 で入力します。" if maps else "",
        f"ほかの{len(asked) - _FIELDS}件は /hinan 通報 で入力します。" if len(asked) > _FIELDS else "",
    )
    fields = (_value_field(name, gap.label, signals[gap.signal], optional=True) for name, gap in gaps.items())
    request.open(Form("不明な値の入力", [*remarks, *fields], "記録", read))


def _form(request: Request, person: Person, signal: Signal, place: str | None = None) -> Form:
    desk = request.duty.desk
    places = as_options(spelling.places_for(desk.pack, signal))
    initial = spelling.WHOLE_TOWN if place == "" else place or ""

    def read(answers: Answers) -> Action:
        value, at = spelling.value_called(signal, answers.one("value"), "value"), None
        if answers.one("at") and not (at := spelling.time_called(answers.one("at"), desk.clock())):
            raise InputError("15:30 のように入力してください。", "at")
        chosen = answers.many("place") or (answers.one("place"),)
        named = ["" if each == spelling.WHOLE_TOWN else each for each in chosen]
        reports = [
            _Report(signal.name, each, value, at, answers.one("note")) for each in sorted(named, key=bool)
        ]
        return lambda: _record(request, person, reports)

    blocks = []
    if signal.site in (Site.MAP, Site.DISTRICT):
        blocks += choices("place", "場所", {"場所": places}, [initial])
    elif places:
        blocks.append(choice("place", "場所", places, initial))
    blocks.append(_value_field("value", signal.label, signal))
    if signal.reported and signal.site is not Site.GAUGE:
        blocks.append(
            typed("at", "予定時刻", optional=True, hint="放流など、これから起きることの時刻（例：15:30）")
        )
    blocks.append(typed("note", "メモ", optional=True))
    blocks += small(
        "同じ場所に入力し直すと訂正になります。取り消すには「なし」を選ぶか、数値の欄に「取消」と入力します。"
    )
    return Form(signal.label, blocks, "記録", read)


def _value_field(name: str, label: str, signal: Signal, *, optional: bool = False) -> Json:
    if signal.scale:
        return choice(name, label, signal.scale, optional=optional)
    return typed(name, f"{label}（{signal.unit}）", optional=optional, limit=20)


def _record(request: Request, person: Person, reports: Sequence[_Report]) -> None:
    desk = request.duty.desk
    # Together, so that the channel gets one proposal for them and not one for each.
    with desk.store.database.transaction():
        for each in reports:
            desk.report(each.signal, each.place, each.value, person, at=each.at, note=each.note)
    request.done("記録しました。")


def _question(request: Request, ticket: Ticket) -> Question:
    question = request.duty.desk.question(ticket.number)
    if not question or seal_of(question.time) != ticket.seal:
        raise Refused(Refusal.NOT_FOUND)
    return question
