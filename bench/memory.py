"""Resident memory for one municipality, beside Prometheus and Alertmanager."""

import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

import psutil

from bench import prometheus, year
from bench.cues import CROSSINGS
from bench.figure import Figure
from bench.stage import CONFIG, Stage
from bench.weather import CALM, STEP
from bot.clock import wall_clock
from bot.fakes.slack import Message

_SETTLING = 12
"""Seconds, in which every source is polled several times."""
_AN_HOUR = timedelta(hours=1) // STEP
_A_DAY = 24 * _AN_HOUR
_FIRST_STORM = 9 * _A_DAY


def measure(quick: bool) -> Iterator[Figure]:
    """The pair runs for as long as the bot is being measured, and the same crossing reaches both."""
    cue, days = CROSSINGS[0], 4 if quick else 30
    with prometheus.running(CROSSINGS, CALM) as pair:
        with Stage() as stage:
            stage.wait_until_live()
            ours = {"every source live": _settled(stage.process.pid)}
            cue.happen(stage.weather, stage.now)
            card = cue.card(stage.slack)
            stage.approvers[0].press(card, "approve")
            drawing = _peak_while_drawing(stage, card)
            if pair:
                pair.show(stage.weather.stages)
                pair.posted(cue.words)
            ours["after an order and its chart"] = _settled(stage.process.pid)
        young = pair and _resident(*pair.pids)
        early, late = _month(days)
        theirs = pair and _resident(*pair.pids)
    ours |= {f"simulated day {days // 2}": early, f"simulated day {days}": late}
    yield from (Figure(f"hinan-bot, {when}", size, "MiB") for when, size in ours.items())
    yield Figure("the process that draws a chart, at its peak", drawing, "MiB")
    yield Figure(f"day {days} / day {days // 2}", late / early, limit=1.05)
    if not young or not theirs:
        yield Figure(prometheus.ABSENT, None)
        return
    yield Figure("Prometheus and Alertmanager, after an alert", young, "MiB")
    yield Figure("Prometheus and Alertmanager, at the end", theirs, "MiB")
    yield Figure("the most of ours / the most of theirs", max(ours.values()) / max(young, theirs), limit=0.8)


def _resident(*pids: int) -> float:
    return sum(psutil.Process(pid).memory_info().rss for pid in pids) / 2**20


def _settled(pid: int) -> float:
    time.sleep(_SETTLING)
    return _resident(pid)


def _peak_while_drawing(stage: Stage, card: Message) -> float:
    sizes = [0]

    def uploaded() -> bool:
        with suppress(psutil.NoSuchProcess):
            sizes.extend(child.memory_info().rss for child in psutil.Process(stage.process.pid).children())
        return any(reply.files for reply in stage.slack.thread(card))

    stage.slack.wait_until(uploaded, timeout=90)
    return max(sizes) / 2**20


def _month(days: int) -> list[float]:
    """Sizes half way and at the end. Each half has a storm on its second day, and every card is approved."""
    now = wall_clock().replace(minute=0, second=0, microsecond=0)
    command = (sys.executable, "-P", str(Path(__file__).with_name("hurried.py")), CONFIG, now.isoformat())
    sizes, pressed = [], set[str]()
    with Stage(lambda: now, command) as stage:
        stage.wait_until_live()
        for _ in range(2):
            for step in range(_FIRST_STORM, _FIRST_STORM + days // 2 * _A_DAY, _AN_HOUR):
                now += _AN_HOUR * STEP
                _an_hour(stage, now, step)
                for card in stage.slack.messages():
                    if card.text.startswith("【提案】") and card.ts not in pressed:
                        pressed.add(card.ts)
                        stage.approvers[0].press(card, "approve")
            sizes.append(_settled(stage.process.pid))
    if not pressed:
        raise RuntimeError("the simulated storms brought no proposal")
    return sizes


def _an_hour(stage: Stage, now: datetime, step: int) -> None:
    """The gauges, rain and tide keep their usual spacing. Maps and summaries come hourly."""
    weather, level = stage.weather, year.warning_level(step)
    for back in reversed(range(_AN_HOUR)):
        weather.rivers(now - back * STEP, year.stages(step - back))
    weather.observe(now, round(12 * year.storminess(step)) / 2, level)
    # A feed that is silent for a day counts as lost.
    if level != year.warning_level(step - _AN_HOUR) or not step % (_A_DAY // 2):
        weather.warn(now, "landslide", level)
        weather.warn(now, "tsunami", "none")
    # Making a nationwide summary for every step would take the benchmark longer than all the rest.
    weather.summary(now, {"landslide": level} if level else None, nationwide=not step % (_A_DAY // 4))
    assert stage.process.stdin and stage.process.stdout
    stage.process.stdin.write(f"{now.isoformat()}\n".encode())
    stage.process.stdin.flush()
    stage.process.stdout.readline()
