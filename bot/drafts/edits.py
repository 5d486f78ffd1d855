"""A text as staff have rewritten it."""

import re
from collections.abc import Sequence

from bot.domain.pack.pack import Pack
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.bulletins import Bulletin
from bot.domain.state.outlets import DRILL_MARK, MOBILE, SPLITTABLE, Draft, Outlet
from bot.drafts.drafts import draft
from bot.drafts.limits import Limits

_NEXT_MESSAGE = re.compile(rf"\n\s*\n(?=(?:{DRILL_MARK})?[(（]\d+[/／]\d+[)）])")


def objections(
    pack: Pack, about: Bulletin | Broadcast, outlet: Outlet, text: str, drafts: Sequence[Draft] = ()
) -> tuple[str, ...]:
    """`drafts` are the texts as they now stand, since a title and its body share one limit."""
    if outlet is Outlet.CAP:
        return ("CAPは発令の記録から作るため、修正できません。",)
    limits, parts = _limits(pack, about, outlet, drafts), _parts(outlet, text)
    return tuple(
        f"{number}通目：{broken}" if len(parts) > 1 else broken
        for number, part in enumerate(parts, 1)
        for broken in limits.broken_by(part)
    )


def edited(
    pack: Pack, about: Bulletin | Broadcast, outlet: Outlet, text: str, drafts: Sequence[Draft] = ()
) -> Draft:
    """Split into its numbered messages again, and measured afresh."""
    parts = _parts(outlet, text)
    return Draft(outlet, parts, _limits(pack, about, outlet, drafts).measure(parts))


def _parts(outlet: Outlet, text: str) -> tuple[str, ...]:
    text = text.replace("\r\n", "\n").strip()
    return tuple(_NEXT_MESSAGE.split(text)) if outlet in SPLITTABLE else (text,)


def _limits(pack: Pack, about: Bulletin | Broadcast, outlet: Outlet, drafts: Sequence[Draft]) -> Limits:
    bulletin = Broadcast.of(about).lead
    if outlet not in MOBILE:
        return Limits(pack.voice, bulletin, outlet)
    other = (d for d in drafts or draft(pack, about) if d.outlet in MOBILE and d.outlet is not outlet)
    return Limits(pack.voice, bulletin, outlet, max((len(p) for d in other for p in d.parts), default=0))
