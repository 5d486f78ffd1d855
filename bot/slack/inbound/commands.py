"""`/hinan` and its subcommands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

from bot.domain.readings.signals import Site
from bot.slack.blocks import Message, actions, button, text
from bot.slack.cards import shift, status, why
from bot.slack.cards.help import HELP
from bot.slack.inbound import drills, orders, reports, shelters
from bot.slack.inbound.forms import Form, Wrong, typed
from bot.slack.inbound.request import Visit
from bot.slack.inbound.spelling import folded, suggestion

_LONGEST_LINE, _LOG_LINES, _MOST_LOG_LINES = 1500, 20, 100
_START, _STOP = ("開始", "start"), ("終了", "中止", "stop", "end")


@dataclass(frozen=True, slots=True)
class _Command:
    names: tuple[str, ...]
    run: Callable[[Visit, Sequence[str]], None]
    changes: bool = False


def receive(visit: Visit, line: str) -> None:
    """A line as typed, which during a drill may have been meant for the drill."""
    if len(line) > _LONGEST_LINE:
        raise Wrong(f"長すぎるため、何も記録していません。{_LONGEST_LINE}文字以内にしてください。")
    command, drill = _command(line), visit.duty.drilling
    if drill and command.changes and command.run is not _drill:
        visit.staff()
        asked = f"訓練中です。「/hinan {line}」は訓練ですか、実際の操作ですか。まだ何も記録していません。"
        choices = actions(
            button("訓練として実行", "command/drill", drill.ticket(detail=line)),
            button("実際の操作として実行", "command/live", visit.duty.ticket(detail=line), style="danger"),
        )
        visit.caller.send(
            Message(asked, [*text(asked, "「/hinan 訓練 …」と入力すると、この確認は出ません。"), *choices])
        )
    else:
        carry_out(visit, line)


def carry_out(visit: Visit, line: str) -> None:
    _command(line).run(visit, line.split()[1:])


def _command(line: str) -> _Command:
    """A typo is forgiven only into a command that changes nothing."""
    word = next(iter(line.split()), "status")
    if command := _BY_NAME.get(folded(word)):
        return command
    close = get_close_matches(folded(word), _BY_NAME, n=1, cutoff=0.5 if not word.isascii() else 0.7)
    if close and not _BY_NAME[close[0]].changes:
        return _BY_NAME[close[0]]
    hint = f"「{close[0]}」のことですか。" if close else ""
    raise Wrong(f"「{word}」というコマンドはありません。{hint}何も変更していません。一覧は /hinan help")


def _why(visit: Visit, words: Sequence[str]) -> None:
    pack, name = visit.duty.desk.pack, "".join(words)
    gauges = pack.places_called(Site.GAUGE, name)
    places = [
        place
        for place in pack.places_called(Site.MAP, name)
        if place in {p.name for p in pack.sites(Site.MAP)}
    ]
    places = places or [river.name for river in pack.rivers if river.gauge in gauges]
    if name and not places:
        known = (place.name for place in pack.sites(Site.MAP))
        raise Wrong(f"「{name}」という地区や河川はありません。{suggestion(name, known)}")
    for place in dict.fromkeys(places) or (None,):
        explained = why.explained(visit.duty, place)
        visit.show(explained)
        visit.reception.gallery.send_to(visit.duty, visit.caller.user, explained.summary, place)


def _summary(visit: Visit, _: Sequence[str]) -> None:
    visit.show(shift.summary(visit.duty, visit.duty.desk.clock()))
    visit.reception.gallery.send_to(visit.duty, visit.caller.user, "日報")


def _log(visit: Visit, words: Sequence[str]) -> None:
    count = folded("".join(words)).removesuffix("件")
    visit.show(
        shift.log(visit.duty, min(max(int(count), 1), _MOST_LOG_LINES) if count.isdecimal() else _LOG_LINES)
    )


def _hand_over(visit: Visit, words: Sequence[str]) -> None:
    person = visit.staff()

    def record(note: str) -> None:
        visit.duty.desk.hand_over(person, note)
        visit.done("引継をチャンネルに投稿します。")

    if words:
        record(" ".join(words))
        return
    blocks = [typed("note", "次の当直へのメモ", optional=True, limit=2000), *status.brief(visit.duty)]
    visit.open(Form("引継", blocks, "投稿", lambda answers: lambda: record(answers.one("note"))))


def _drill(visit: Visit, words: Sequence[str]) -> None:
    if visit.duty.drill:
        raise Wrong("訓練の中で訓練は始められません。")
    if not words:
        drills.offer(visit)
    elif folded(words[0]) in _START:
        drills.start(visit, words[1:])
    elif folded(words[0]) in _STOP:
        drills.stop(visit)
    else:
        inside = replace(visit, duty=drills.running(visit))
        with inside.answering():
            carry_out(inside, " ".join(words))


_COMMANDS = (
    _Command(("状況", "status", "じょうきょう"), lambda visit, _: visit.show(status.board(visit.duty))),
    _Command(("根拠", "why", "こんきょ"), _why),
    _Command(("日報", "summary", "にっぽう"), _summary),
    _Command(("記録", "log", "きろく"), _log),
    _Command(("受信", "sources", "じゅしん"), lambda visit, _: visit.show(status.sources(visit.duty))),
    _Command(("help", "ヘルプ", "使い方", "?"), lambda visit, _: visit.show(HELP)),
    _Command(("水位", "stage"), reports.stage, changes=True),
    _Command(("通報", "report"), reports.report, changes=True),
    _Command(("発令", "issue"), lambda visit, _: orders.issue(visit), changes=True),
    _Command(
        ("解除", "lift", "訂正", "correct", "取消", "withdraw"),
        lambda visit, _: orders.amend(visit),
        changes=True,
    ),
    _Command(("避難所", "shelter"), shelters.shelter, changes=True),
    _Command(("引継", "handover", "引継ぎ", "引き継ぎ"), _hand_over, changes=True),
    _Command(("訓練", "drill"), _drill, changes=True),
)
_BY_NAME = {name: command for command in _COMMANDS for name in command.names}
