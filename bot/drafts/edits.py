"""A text as staff have rewritten it."""

import re
from collections.abc import Sequence

from bot.domain.pack.pack import Pack
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.bulletins import Bulletin
from bot.domain.state.outlets import DRILL_MARK, Draft, Outlet
from bot.drafts.drafts import draft
from bot.drafts.limits import Limits
from bot.drafts.spelling import reading_aids

_NEXT_MESSAGE = re.compile(rf"\n\s*\n(?=(?:{DRILL_MARK})?[(（]\d+[/／]\d+[)）])")


def objections(
    pack: Pack, about: Bulletin | Broadcast, outlet: Outlet, text: str, drafts: Sequence[Draft] = ()
) -> tuple[str, ...]:
    """`drafts` are the texts as they now stand, since a title and its body share one limit."""
    if not outlet.traits.for_people:
        return (f"{outlet.label}は発令の記録から作るため、修正できません。",)
    limits, parts = _limits(pack, Broadcast.of(about), outlet, drafts), _parts(outlet, text)
    return tuple(
        f"{number}通目：{broken}" if len(parts) > 1 else broken
        for number, part in enumerate(parts, 1)
        for broken in limits.broken_by(part)
    )


def edited(
    pack: Pack, about: Bulletin | Broadcast, outlet: Outlet, text: str, drafts: Sequence[Draft] = ()
) -> Draft:
    """Split into its numbered messages again, and measured afresh."""
    broadcast, parts = Broadcast.of(about), _parts(outlet, text)
    measured = _limits(pack, broadcast, outlet, drafts).measure(parts)
    return Draft(outlet, parts, (*measured, *reading_aids(pack, broadcast, Draft(outlet, parts))))


def _parts(outlet: Outlet, text: str) -> tuple[str, ...]:
    text = text.replace("\r\n", "\n").strip()
    return tuple(_NEXT_MESSAGE.split(text)) if outlet.traits.splittable else (text,)


def _limits(pack: Pack, broadcast: Broadcast, outlet: Outlet, drafts: Sequence[Draft]) -> Limits:
    if not outlet.traits.mobile:
        return Limits(pack.voice, broadcast, outlet)
    other = (d for d in drafts or draft(pack, broadcast) if d.outlet.traits.mobile and d.outlet is not outlet)
    return Limits(pack.voice, broadcast, outlet, max((len(p) for d in other for p in d.parts), default=0))
