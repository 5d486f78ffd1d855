"""`/hinan` and its subcommands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

from bot.domain.readings.signals import Site
from bot.slack.blocks import Message, actions, button, text
from bot.slack.inbound import drills, orders, reports, shelters
from bot.slack.inbound.forms import Form, InputError, typed
from bot.slack.inbound.request import Request
from bot.slack.inbound.spelling import folded, suggestion
from bot.slack.summaries import shift, status, why
from bot.slack.summaries.help import HELP

_LONGEST_LINE, _LOG_LINES, _MOST_LOG_LINES = 1500, 20, 100
_START, _STOP = ("開始", "start"), ("終了", "中止", "stop", "end")


@dataclass(frozen=True, slots=True)
class _Command:
    names: tuple[str, ...]
    run: Callable[[Request, Sequence[str]], None]
    changes: bool = False


def receive(request: Request, line: str) -> None:
    """A line as typed, which during a drill may have been meant for the drill."""
    if len(line) > _LONGEST_LINE:
        raise InputError(f"長すぎるため、何も記録していません。{_LONGEST_LINE}文字以内にしてください。")
    command, drill = _command(line), request.duty.drilling
    if drill and command.changes and command.run is not _drill:
        request.staff()
        asked = f"訓練中です。「/hinan {line}」は訓練ですか、実際の操作ですか。まだ何も記録していません。"
        choices = actions(
            button("訓練として実行", "command/drill", drill.ticket(detail=line)),
            button("実際の操作として実行", "command/live", request.duty.ticket(detail=line), style="danger"),
        )
        request.caller.send(
            Message(asked, [*text(asked, "「/hinan 訓練 …」と入力すると、この確認は出ません。"), *choices])
        )
    else:
        carry_out(request, line)


def changes_something(line: str) -> bool:
    """Whether losing the line would lose anything. It is asked before the ack."""
    command = _BY_NAME.get(folded(next(iter(line.split()), "")))
    return bool(command and command.changes)


def carry_out(request: Request, line: str) -> None:
    _command(line).run(request, line.split()[1:])


def _command(line: str) -> _Command:
    """A typo is forgiven only into a command that changes nothing."""
    word = next(iter(line.split()), "status")
    if command := _BY_NAME.get(folded(word)):
        return command
    close = get_close_matches(folded(word), _BY_NAME, n=1, cutoff=0.5 if not word.isascii() else 0.7)
    if close and not _BY_NAME[close[0]].changes:
        return _BY_NAME[close[0]]
    hint = f"「{close[0]}」のことですか。" if close else ""
    raise InputError(f"「{word}」というコマンドはありません。{hint}何も変更していません。一覧は /hinan help")


def _why(request: Request, words: Sequence[str]) -> None:
    pack, name = request.duty.desk.pack, "".join(words)
    gauges = pack.places_called(Site.GAUGE, name)
    places = [
        place
        for place in pack.places_called(Site.MAP, name)
        if place in {p.name for p in pack.sites(Site.MAP)}
    ]
    places = places or [river.name for river in pack.rivers if set(river.gauges) & set(gauges)]
    if name and not places:
        known = (place.name for place in pack.sites(Site.MAP))
        raise InputError(f"「{name}」という地区や河川はありません。{suggestion(name, known)}")
    for place in dict.fromkeys(places) or (None,):
        explained = why.explained(request.duty, place)
        request.show(explained)
        request.shared.pictures.send_to(request.duty, request.caller.user, explained.summary, place)


def _summary(request: Request, _: Sequence[str]) -> None:
    request.show(shift.summary(request.duty, request.duty.desk.clock()))
    request.shared.pictures.send_to(request.duty, request.caller.user, "日報")


def _log(request: Request, words: Sequence[str]) -> None:
    count = folded("".join(words)).removesuffix("件")
    request.show(
        shift.log(request.duty, min(max(int(count), 1), _MOST_LOG_LINES) if count.isdecimal() else _LOG_LINES)
    )


def _hand_over(request: Request, words: Sequence[str]) -> None:
    person = request.staff()

    def record(note: str) -> None:
        request.duty.desk.hand_over(person, note)
        request.done("引継をチャンネルに投稿します。")

    if words:
        record(" ".join(words))
        return
    blocks = [typed("note", "次の当直へのメモ", optional=True, limit=2000), *status.brief(request.duty)]
    request.open(Form("引継", blocks, "投稿", lambda answers: lambda: record(answers.one("note"))))


def _drill(request: Request, words: Sequence[str]) -> None:
    if request.duty.drill:
        raise InputError("訓練の中で訓練は始められません。")
    if not words:
        drills.offer(request)
    elif folded(words[0]) in _START:
        drills.start(request, words[1:])
    elif folded(words[0]) in _STOP:
        drills.stop(request)
    else:
        inside = replace(request, duty=drills.running(request))
        with inside.answering():
            carry_out(inside, " ".join(words))


_COMMANDS = (
    _Command(
        ("状況", "status", "じょうきょう"), lambda request, _: request.show(status.situation(request.duty))
    ),
    _Command(("根拠", "why", "こんきょ"), _why),
    _Command(("日報", "summary", "にっぽう"), _summary),
    _Command(("記録", "log", "きろく"), _log),
    _Command(("受信", "sources", "じゅしん"), lambda request, _: request.show(status.sources(request.duty))),
    _Command(("help", "ヘルプ", "使い方", "?"), lambda request, _: request.show(HELP)),
    _Command(("水位", "stage"), reports.stage, changes=True),
    _Command(("通報", "report"), reports.report, changes=True),
    _Command(("発令", "issue"), lambda request, _: orders.issue(request), changes=True),
    _Command(
        ("解除", "lift", "訂正", "correct", "取消", "withdraw"),
        lambda request, _: orders.amend(request),
        changes=True,
    ),
    _Command(("避難所", "shelter"), shelters.shelter, changes=True),
    _Command(("引継", "handover", "引継ぎ", "引き継ぎ"), _hand_over, changes=True),
    _Command(("訓練", "drill"), _drill, changes=True),
)
_BY_NAME = {name: command for command in _COMMANDS for name in command.names}
