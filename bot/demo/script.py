"""Plays the story with scripted staff, and tells what they would see."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from bot import phrases
from bot.demo import story
from bot.demo.stage import Stage
from bot.domain.times import JST
from bot.fakes.slack import Message, as_text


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
    yield Line("caption", "The decision log, as `hinan log` keeps it (checklist ticks left out).")
    pack = stage.config.towns[0].pack
    for event in (entry.event for entry in stage.service.store.log.entries()):
        if (event.proposal or event.bulletin) and event.kind != "sent":
            yield Line("log", phrases.line(pack, event), f"{event.time.astimezone(JST):%H:%M}")


def _perform(stage: Stage, act: story.Act) -> Iterator[Line]:
    slack, user, store = stage.slack, stage.slack.user(act.who), stage.service.store
    if isinstance(act, story.Sends):
        while ticks := _newest(stage, "sent/0"):
            user.press(ticks, "sent/0")
            slack.wait_for_edit(ticks)
            stage.settle()
        return
    head, private = store.log.head(), len(user.ephemerals)
    card = _newest(stage, act.button) if isinstance(act, story.Presses) else None
    if isinstance(act, story.Types):
        user.command(act.text)
    elif card:
        user.press(card, act.button)
    slack.wait_until(lambda: store.log.head() != head or len(user.ephemerals) > private)
    stage.settle()
    if card and (edited := slack.latest(card)).edits > card.edits:
        yield Line(
            "message", as_text(edited).partition("\n根拠")[0], f"{stage.clock():%H:%M} the card, edited"
        )


def _newest(stage: Stage, action: str) -> Message | None:
    in_channel = (each for each in reversed(stage.slack.everything()) if each.channel == stage.slack.channel)
    return next((each for each in in_channel if any(b.action_id == action for b in each.buttons)), None)


def _where(stage: Stage, message: Message) -> str:
    """Empty for what would make the terminal too long: the checklist, and drafts other than the radio's."""
    slack = stage.slack
    if message.only_for:
        return f"only {slack.directory.people[message.only_for]} sees this"
    if message.channel != slack.channel:
        return "direct message"
    if message.in_channel:
        return "#防災"
    return "in the thread" if as_text(message).startswith("▼ 防災行政無線") else ""
