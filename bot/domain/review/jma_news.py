"""What JMA has said that staff must hear, whether or not a criterion reads it."""

from collections.abc import Iterable, Iterator
from datetime import timedelta
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple

from bot.domain.conditions.facts import Term, Way
from bot.domain.evaluation.evidence import Finding, finding
from bot.domain.evaluation.jma_levels import MAPS
from bot.domain.hazards import Case, Hazard, Threat
from bot.domain.readings.board import expiry
from bot.domain.readings.readings import Reading
from bot.domain.readings.signals import SIGNALS, Remark
from bot.domain.state.proposals import Notice, Topic
from bot.domain.state.turn import Turn

_TSUNAMI = SIGNALS["warning.tsunami"]
_TSUNAMI_CASES = {
    "advisory": Case.TSUNAMI_ADVISORY,
    "warning": Case.TSUNAMI_WARNING,
    "major": Case.TSUNAMI_MAJOR,
}
_MUNICIPAL = tuple(name for name, signal in SIGNALS.items() if signal.official and signal.by_sub_area)
_STILL_NEWS = timedelta(hours=3)
_TSUNAMI_REMEMBERED = timedelta(days=1)

_WORDS = {
    "cancelled": "気象庁が{what}を取り消しました。現在の状況は気象庁のホームページで確認してください。",
    "corrected": "気象庁が{what}を訂正しました。",
    "now": "訂正後：{value}。",
    "orders stand": "発令中の避難情報はそのままです。見直すかどうか判断してください。",
    "released": "{where}{before}が解除されました。",
    "eased": "{where}{before}が{after}に切り替えられました。",
    "raised": "{where}{before}が{after}に引き上げられました。",
    "reissued": "{where}{after}が再び発表されました。",
    "some coasts": "一部の沿岸で、",
    "at risk": "{river}（{level}）で、気象庁が浸水を想定している地区：{places}",
    "flooded": "{river}で氾濫が発生したと、気象庁が発表しました。",
    "flooded places": "浸水が想定される地区：{places}",
    "not listed": (
        "気象庁の警報の電文に{town}（{codes}）が載っていません。警報は「不明」として扱います。"
        "気象庁のホームページで確認し、ルールパックの jma.areas が正しいか確かめてください。"
    ),
    "blank": (
        "{maps}に色がまったくありません。警報やほかのキキクルが高いため、「不明」として扱います。"
        "気象庁のホームページで確認してください。"
    ),
}


def jma_news(turn: Turn) -> Iterator[Notice]:
    """Every notice that applies now. The caller tells each only once, by its key."""
    yield from _amendments(turn)
    yield from _tsunami_change(turn)
    yield from _own_rivers(turn)
    yield from _other_rivers(turn)
    yield from _bulletins(turn)
    yield from _silences(turn)


def may_be_news(turn: Turn, readings: Iterable[Reading]) -> bool:
    """Whether these call for a review even if they change no value."""
    return any(reading.note or turn.pack.signals[reading.signal].relayed for reading in readings)


def other_river_level(turn: Turn) -> int:
    """JMA's highest level on a river of the town that the pack does not have."""
    return max((_rank(reading) for reading in _in_force(turn, "other_river")), default=0)


def _latest(turn: Turn, signal: str) -> list[Reading]:
    board = turn.evaluation.board
    return [reading for place in sorted(board.places(signal)) for reading in board.series(signal, place)[-1:]]


def _in_force(turn: Turn, signal: str) -> list[Reading]:
    """For each place, the latest reading, if it is above calm and has not expired."""
    raised = (reading for reading in _latest(turn, signal) if _rank(reading))
    return [reading for reading in raised if not turn.passed(expiry(reading, SIGNALS[signal]))]


def _rank(reading: Reading) -> int:
    return 0 if reading.value is None else int(SIGNALS[reading.signal].rank(reading.value))


def _shown(reading: Reading) -> str:
    return SIGNALS[reading.signal].shown(Decimal(_rank(reading)))


def _amendments(turn: Turn) -> Iterator[Notice]:
    for amendment in _in_force(turn, "amendment"):
        text = _WORDS[str(amendment.value)].format(what=amendment.place)
        if amendment.note:
            text += _WORDS["now"].format(value=amendment.note)
        if turn.situation.orders:
            text += _WORDS["orders stand"]
        key = f"{amendment.value}/{amendment.place}/{(amendment.issued or amendment.time).timestamp():.0f}"
        yield Notice(Topic.JMA, text=text, key=key)


class _Change(NamedTuple):
    before: int
    reading: Reading
    everywhere: bool


def _recall_tsunami_warnings(turn: Turn) -> list[Reading]:
    """Oldest first, with those from before a long stop. Keeps them in the situation for the next."""
    board, situation = turn.evaluation.board, turn.situation
    kept = (r for r in situation.tsunami_warnings if r.time > turn.now - _TSUNAMI_REMEMBERED)
    heard = (r for place in board.places(_TSUNAMI.name) for r in board.series(_TSUNAMI.name, place))
    by_time = {(r.time, r.place): r for r in (*kept, *heard)}
    known = [by_time[key] for key in sorted(by_time) if by_time[key].value is not None]
    situation.tsunami_warnings = tuple(known) if any(map(_rank, known)) else ()
    return known


def _tsunami_changes(turn: Turn) -> Iterator[_Change]:
    """Oldest first. Of coasts that change together, only the one that ends highest is given."""
    coasts = turn.pack.jma.tsunami or ("",)
    ranks = dict.fromkeys(coasts, 0)
    for _, together in groupby(_recall_tsunami_warnings(turn), key=lambda reading: reading.time):
        said = {coast: r for r in together for coast in ((r.place,) if r.place in ranks else coasts)}
        moved = {coast: reading for coast, reading in said.items() if _rank(reading) != ranks[coast]}
        if moved:
            coast = max(moved, key=lambda name: (_rank(moved[name]), ranks[name]))
            before = ranks[coast]
            ranks |= {name: _rank(reading) for name, reading in moved.items()}
            yield _Change(before, moved[coast], everywhere=max(ranks.values()) == ranks[coast])


def _tsunami_change(turn: Turn) -> Iterator[Notice]:
    """The last change, unless a proposal or a cancellation's notice tells it."""
    if not (changes := list(_tsunami_changes(turn))):
        return
    *earlier, last = changes
    if last.reading.note == Remark.CANCELLED or turn.now > last.reading.time + _STILL_NEWS:
        return
    before, after = last.before, _rank(last.reading)
    if after < before:
        change = "eased" if after else "released"
    elif any(_rank(each.reading) < each.before for each in earlier):
        change = "raised" if before else "reissued"
    elif before and all(c.case is not _TSUNAMI_CASES[str(last.reading.value)] for c in turn.pack.criteria):
        change = "raised"
    else:
        return
    where = "" if last.everywhere else _WORDS["some coasts"]
    text = _WORDS[change].format(
        where=where, before=_TSUNAMI.shown(Decimal(before)), after=_shown(last.reading)
    )
    found = (finding(turn.evaluation, Term(Way.NOW, _TSUNAMI.name)),)
    key = f"tsunami/{last.reading.time.timestamp():.0f}/{after}"
    yield Notice(Topic.JMA, text=text, threat=Threat(Hazard.TSUNAMI), findings=found, key=key)


def _own_rivers(turn: Turn) -> Iterator[Notice]:
    """Floods that have happened, and for the other rivers from level 3, the places at risk."""
    flooded = _in_force(turn, "overflow")
    for rivers, threat, reading in _by_places(flooded):
        text = _WORDS["flooded"].format(river=rivers)
        if reading.note:
            text += _WORDS["flooded places"].format(places=reading.note)
        key = f"overflow/{rivers}/{reading.note}/{_last_rise(turn, reading)}"
        yield Notice(Topic.JMA, text=text, threat=threat, key=key)
    # A warning also reaches a stretch that only shares the river's name, but JMA's places are not on it.
    forecast = {river.name for river in turn.pack.rivers if river.forecast_area}
    not_flooded = forecast - {reading.place for reading in flooded}
    warnings = _in_force(turn, "warning.flood")
    at_risk = [each for each in warnings if each.place in not_flooded and each.note and _rank(each) >= 3]
    for rivers, threat, reading in _by_places(at_risk):
        text = _WORDS["at risk"].format(river=rivers, level=_shown(reading), places=reading.note)
        yield Notice(Topic.JMA, text=text, threat=threat, key=f"places/{rivers}/{reading.note}")


def _by_places(readings: list[Reading]) -> Iterator[tuple[str, Threat, Reading]]:
    """Rivers of which JMA says the same share a notice. Yields their names, its threat and one reading."""
    alike: dict[tuple[int, str], list[Reading]] = {}
    for reading in readings:
        alike.setdefault((_rank(reading), reading.note), []).append(reading)
    for group in alike.values():
        threat = Threat(Hazard.FLOOD, group[0].place if len(group) == 1 else None)
        yield "・".join(reading.place for reading in group), threat, group[0]


def _last_rise(turn: Turn, latest: Reading) -> str:
    """When its place last went up. As part of a key, this makes a rise after an easing news again."""
    known = [r for r in turn.evaluation.board.series(latest.signal, latest.place) if r.value is not None]
    rises = [after for before, after in pairwise(known) if _rank(after) > _rank(before)]
    return f"{(rises[-1] if rises else known[0]).time.timestamp():.0f}"


def _other_rivers(turn: Turn) -> Iterator[Notice]:
    """No criterion can read a river that the pack lacks, so the approvers are called to judge it."""
    flooded = {reading.place: reading for reading in _in_force(turn, "other_overflow")}
    for warning in _in_force(turn, "other_river"):
        if (level := _rank(warning)) < 4:
            continue
        overflow = flooded.get(warning.place)
        cited = overflow or warning
        value = f"{_shown(warning)}・氾濫発生" if overflow else _shown(warning)
        places = f"（浸水想定：{cited.note}）" if cited.note else ""
        found = (Finding(f"{warning.place} 指定河川洪水予報", value + places, readings=(cited,)),)
        key = f"other/{warning.place}/{_last_rise(turn, warning)}"
        if overflow:
            key += f"/overflow/{overflow.note}"
        yield Notice(Topic.SAFETY_NET, threat=Threat(Hazard.FLOOD), level=level, findings=found, key=key)


def _bulletins(turn: Turn) -> Iterator[Notice]:
    for signal in ("record_rain", "rain_band"):
        fact, lifetime = turn.evaluation.value(signal), SIGNALS[signal].lifetime or timedelta()
        if fact.low > 0:
            # An older bulletin that stands again, once a newer one is cancelled, keeps its own end.
            sent = expiry(fact.readings[0], SIGNALS[signal]) - lifetime
            found = (finding(turn.evaluation, Term(Way.NOW, signal)),)
            yield Notice(Topic.RELAY, findings=found, key=f"{signal}/{sent.timestamp():.0f}")


def _silences(turn: Turn) -> Iterator[Notice]:
    """A town left out of a telegram, and a map that is blank when it should have colour."""
    pack, board = turn.pack, turn.evaluation.board
    if any(reading.note == Remark.NOT_LISTED for signal in _MUNICIPAL for reading in _latest(turn, signal)):
        text = _WORDS["not listed"].format(town=pack.name, codes="、".join(pack.jma.areas))
        yield Notice(Topic.JMA, text=text, key="not listed")
    for signal in MAPS.values():
        if any(reading.note == Remark.BLANK for reading in board.series(signal, "")[-1:]):
            yield Notice(
                Topic.JMA, text=_WORDS["blank"].format(maps=SIGNALS[signal].label), key=f"blank/{signal}"
            )
