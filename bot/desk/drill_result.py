"""How long the team took over each card of a drill, in real seconds."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from itertools import groupby

from bot import phrases
from bot.desk import Desk
from bot.domain.state.bulletins import Bulletin
from bot.domain.state.cards import Card, Line
from bot.domain.state.events import DECISIONS, Event, Happening
from bot.domain.state.proposals import Proposal

_PRESSES = (*DECISIONS, Happening.HELD, Happening.DISMISSED)


def times(desk: Desk, speed: int) -> list[str]:
    lines = list(_lines(desk, speed))
    return ["提案から決定までの時間（実時間）", *lines] if lines else ["提案は出ませんでした。"]


def _lines(desk: Desk, speed: int) -> Iterator[str]:
    """One for each press, and one for each card that never had any."""
    cards: dict[int, Card] = {}
    since: dict[int, datetime] = {}
    card_of: dict[int, int] = {}
    pressed: set[int] = set()
    events = [entry.event for entry in desk.store.log.entries()]
    for time, together in groupby(events, key=lambda event: event.time):
        own = list(together)
        if press := [event for event in own if event.kind in _PRESSES]:
            proposal = next((event.proposal.id for event in press if event.proposal), 0)
            number = press[0].card or card_of.get(proposal, 0)
            pressed.add(number)
            waited = f"{_seconds(time - since[number], speed)}で" if number in since else ""
            yield _press(desk, press, waited, speed)
        for number in dict.fromkeys(event.card for event in own if event.card):
            if number not in cards and (card := desk.card(number)):
                # A card that grew has been waiting since its first version was posted.
                old = cards.get(card.replaces or 0)
                since[number] = since[old.id] if old and old.live and old.id not in pressed else time
                cards[number] = card
                card_of |= {line.proposal: number for line in card.lines}
    for card in cards.values():
        if card.id not in pressed and not card.replaced_by and not _done_by_judgement(events, card):
            yield f"{_matter(card.asked)}：未決定のまま"


def _press(desk: Desk, events: Sequence[Event], waited: str, speed: int) -> str:
    """A press that approves some lines also holds the rest. It is told as the approval."""
    lead = next((event for event in events if event.kind is Happening.APPROVED), events[0])
    same = [about for e in events if e.kind is lead.kind and (about := e.bulletin or e.proposal)]
    who = phrases.person(lead.by) if lead.by else ""
    said = f"{_matter(same)}：{waited}{phrases.HAPPENINGS[lead.kind]}（{who}）"
    if lead.kind is Happening.APPROVED and any(event.kind is Happening.ISSUED for event in events):
        said += "、先回りの発令あり"
    if lead.bulletin and (dispatch := desk.dispatch(lead.broadcast or lead.bulletin.id)):
        if dispatch.unsent:
            said += "、伝達は未完了"
        elif dispatch.sent:
            said += f"、決定から{_seconds(dispatch.sent[-1].time - lead.time, speed)}で伝達完了"
    return said


def _done_by_judgement(events: Sequence[Event], card: Card) -> bool:
    """Whether the card closed at the moment of a decision, such as an order given by command."""
    closed = max(event.time for event in events if event.card == card.id)
    return not card.open and any(event.kind in DECISIONS and event.time == closed for event in events)


def _matter(lines: Sequence[Line | Proposal | Bulletin]) -> str:
    rest = f" ほか{len(lines) - 1}件" if lines[1:] else ""
    return f"・{phrases.ACTS[lines[0].act]} {phrases.matter(lines[0])}{rest}"


def _seconds(length: timedelta, speed: int) -> str:
    return f"{length.total_seconds() / speed:.0f}秒"
