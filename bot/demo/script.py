"""Plays the story with scripted staff, and tells what they would see."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from bot import phrases
from bot.demo import story
from bot.demo.stage import Stage
from bot.domain.state.events import DECISIONS, Happening
from bot.domain.times import JST
from bot.fakes.slack import Message, as_text

_LOGGED = (Happening.PROPOSED, Happening.ESCALATED, *DECISIONS, Happening.ALSO_MET)


@dataclass(frozen=True, slots=True)
class Line:
    kind: Literal["caption", "message", "log"]
    text: str
    where: str = ""


def play(stage: Stage) -> Iterator[Line]:
    shown: set[str] = set()
    for moment, scene in stage.moments():
        if scene and scene.caption:
            yield Line("caption", scene.caption, f"{moment:%H:%M}")
        stage.move_to(moment, scene)
        for act in scene.acts if scene else ():
            yield from _perform(stage, act)
        for message in stage.slack.everything():
            if message.ts not in shown and (where := _where(stage, message)):
                yield Line("message", as_text(message), f"{moment:%H:%M} {where}")
            shown.add(message.ts)
    yield Line("caption", "From the decision log (`hinan log`), which keeps each hazard and river apart.")
    pack = stage.config.towns[0].pack
    for event in (entry.event for entry in stage.service.store.log.entries(kinds=_LOGGED)):
        yield Line("log", phrases.line(pack, event), f"{event.time.astimezone(JST):%H:%M}")


def _perform(stage: Stage, act: story.Act) -> Iterator[Line]:
    user = stage.slack.user(act.who)
    match act:
        case story.Types():
            with _until_answered(stage, act.who):
                user.command(act.text)
        case story.Sends():
            with _until_answered(stage, act.who):
                user.press(_newest(stage, "all_sent"), "all_sent")
        case story.Answers():
            for _ in stage.desk.overview().questions:
                asking = _newest(stage, "no")
                with _until_answered(stage, act.who):
                    user.press(asking, next(each for each in asking.buttons if each.action_id == "no"))
        case story.Presses():
            card = _newest(stage, act.button)
            with _until_answered(stage, act.who):
                user.press(card, act.button)
            if (edited := stage.slack.latest(card)).edits > card.edits:
                down_to_the_buttons = as_text(edited).partition("\n[ ")[0]
                yield Line("message", down_to_the_buttons, f"{stage.clock():%H:%M} the card, edited")


@contextmanager
def _until_answered(stage: Stage, who: str) -> Iterator[None]:
    """On leaving, waits until the bot has logged the act or replied in private, and Slack shows it."""
    log, user = stage.service.store.log, stage.slack.user(who)
    head, private = log.head(), len(user.ephemerals)
    yield
    stage.slack.wait_until(lambda: log.head() != head or len(user.ephemerals) > private)
    stage.settle()


def _newest(stage: Stage, action: str) -> Message:
    posted = (each for each in reversed(stage.slack.everything()) if each.channel == stage.slack.channel)
    return next(each for each in posted if any(b.action_id == action for b in each.buttons))


def _where(stage: Stage, message: Message) -> str:
    """Empty for what the terminal leaves out: replaced cards, checklists, and all drafts but the radio's."""
    slack = stage.slack
    if as_text(message).startswith("【差し替え済み】"):
        return ""
    if message.only_for:
        return f"only {slack.directory.people[message.only_for]} sees this"
    if message.channel != slack.channel:
        return "direct message"
    if message.in_channel:
        return "#防災"
    return "in the thread" if as_text(message).startswith("▼ 防災行政無線") else ""
