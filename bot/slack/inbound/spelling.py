"""Reads what staff type in a hurry. A near miss is answered with a suggestion, and never acted on."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal
from difflib import get_close_matches

from bot import phrases
from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import plain
from bot.domain.readings.signals import LEVEL, Signal, Site, Value
from bot.domain.times import JST
from bot.slack.inbound.forms import InputError

WHOLE_TOWN = "全域"
_CLEARING = ("取消", "取り消し", "clear", "なし", "none")
_TIME = re.compile(r"(明日|翌)?(\d{1,2})(?::(\d\d)|時(?:(\d{1,2})分)?)")
_JUST_PAST = timedelta(hours=3)


def folded(word: str) -> str:
    return plain(word).lower()


def suggestion(word: str, known: Iterable[str]) -> str:
    names = list(dict.fromkeys(known))
    if close := get_close_matches(folded(word), names, n=3, cutoff=0.5):
        return f"「{'」「'.join(close)}」のことですか。"
    return f"使えるのは：{phrases.places(names[:30])}{' ほか' if len(names) > 30 else ''}" if names else ""


def enterable(pack: Pack) -> list[Signal]:
    """The signals that staff can enter: reports, and readings taken by eye when a source is lost."""
    signals = (each for each in pack.signals.values() if each.enterable)
    sited = (each for each in signals if each.site is Site.AREA or pack.sites(each.site))
    return sorted(sited, key=lambda each: (not each.river_level, not each.reported))


def signal_called(pack: Pack, word: str) -> Signal:
    signals = enterable(pack)
    for each in signals:
        short = (
            each.name.removeprefix("report."),
            each.label.removesuffix("等"),
            each.label.partition("（")[0],
        )
        if folded(word) in map(folded, (each.name, each.label, *short)):
            return each
    raise InputError(
        f"「{word}」という通報の種類はありません。{suggestion(word, (each.label for each in signals))}"
    )


def places_for(pack: Pack, signal: Signal) -> list[str]:
    """The places that the signal can be entered for. Empty if it covers the whole municipality."""
    if signal.site is Site.MAP:
        return [WHOLE_TOWN, *pack.mapped(signal.name)]
    return [place.name for place in pack.sites(signal.site)]


def place_called(pack: Pack, signal: Signal, word: str) -> str:
    known, found = places_for(pack, signal), pack.places_called(signal.site, word)
    if signal.site is Site.GAUGE and not found:
        rivers = pack.places_called(Site.RIVER, word)
        found = tuple(gauge for river in rivers for gauge in pack.river(river).gauges)
    found = (word,) if word in known else tuple(name for name in found if name in known)
    if len(found) != 1:
        raise InputError(f"場所「{word}」を特定できません。{suggestion(word, found or known)}")
    return "" if found[0] == WHOLE_TOWN else found[0]


def value_called(signal: Signal, word: str, field: str = "") -> Value:
    word = folded(word).replace("−", "-")
    if word in _CLEARING:
        if signal.reported:
            return "none" if signal.scale else Decimal(0)
        if not signal.scale:
            return None
    named = [name for name, label in signal.scale.items() if word == folded(label)]
    named = named or [
        name for name, label in signal.scale.items() if word in re.split("[・()]", folded(label))
    ]
    with suppress(ValueError):
        if signal.unit == LEVEL and word in ("なし", "none"):
            word = "0"
        if signal.scale or re.fullmatch(rf"[-+]?[0-9]+(\.[0-9]+)?({signal.unit})?", word):
            return signal.read(named[0] if len(named) == 1 else word)
    if signal.scale:
        raise InputError(
            f"{signal.label}の内容は、次から選んでください：{phrases.places(list(signal.scale.values()))}",
            field,
        )
    raise InputError(f"{signal.label}は {signal.unit} 単位の数値で入力してください（例：2.60）。", field)


def time_called(word: str, now: datetime) -> datetime | None:
    """The next such time on the clock, unless it has only just passed. None if the word is not a time."""
    match = _TIME.fullmatch(unicodedata.normalize("NFKC", word))
    if not match or (hour := int(match[2])) > 24 or (minute := int(match[3] or match[4] or 0)) > 59:
        return None
    midnight = now.astimezone(JST).replace(hour=0, minute=0, second=0, microsecond=0)
    today = midnight + timedelta(hours=hour, minutes=minute)
    days = (1,) if match[1] else (-1, 0, 1)
    return next(when for day in days if (when := today + timedelta(days=day)) > now - _JUST_PAST or match[1])
