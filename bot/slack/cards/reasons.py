"""Why something is proposed: in a few words for the card, and in full for whoever asks."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from bot import phrases
from bot.domain.evaluation.evidence import Ground
from bot.domain.pack.pack import Pack
from bot.domain.state.bulletins import Act
from bot.domain.state.proposals import Proposal, Standing
from bot.slack.blocks import Json, clipped, small, text
from bot.slack.cards.wording import credit, headline, named, population, values

_APPROXIMATE = "地区はメッシュからの推定です。境界付近は地図で確かめてください。"
_LONGEST = 90


def short(proposals: Sequence[Proposal]) -> str:
    """One reason for one line of a card: the gravest, and of those the one that covers most."""
    met: dict[str, list[tuple[Proposal, Ground]]] = {}
    for proposal in proposals:
        for ground in proposal.grounds:
            met.setdefault(ground.text, []).append((proposal, ground))
    if not met:
        return ""
    best = max(met.values(), key=_weight)
    others = " など" if len(met) > 1 else ""
    doubt = "⚠️要確認 " if any(each.suspect for each in proposals) else ""
    where = _measured(best[0][1]) if len(best) == 1 else ""
    where = where or _part_of(proposals, best)
    return doubt + clipped(best[0][1].text + (f"（{where}）" if where else ""), _LONGEST) + others


def in_full(pack: Pack, proposals: Sequence[Proposal], now: datetime) -> list[Json]:
    """Every criterion with its citation and values, the pack's notes, and its version."""
    blocks: list[Json] = []
    for each in proposals:
        left_out = "発令を続ける地区" if each.act is Act.LIFT else "対象外の地区"
        people = population(pack, each.threat, each.districts)
        blocks += text(headline(each) + people, standing(each, now), *_grounds(each, now))
        blocks += small(
            named(left_out, each.left_out),
            named("いまは基準を下回っている地区", each.eased),
            *(f"☑ 解除の前に確認：{line}" for line in each.confirm),
            f"提案 #{each.id}",
        )
    versions = phrases.places(list(dict.fromkeys(each.pack_version for each in proposals)))
    readings = (reading for each in proposals for reading in each.readings)
    notes = dict.fromkeys(f"注：{note}" for each in proposals for g in each.grounds for note in g.notes)
    caveat = _APPROXIMATE if any(each.approximate for each in proposals) else ""
    return [*small(caveat), *blocks, *small(*notes, f"判断基準の版 {versions}", credit(readings))]


def standing(proposal: Proposal, now: datetime) -> str:
    """Empty unless it is held or has lapsed."""
    until = phrases.clock_time(proposal.due, now) if proposal.standing is not Standing.OPEN else ""
    if proposal.standing is Standing.HELD:
        reason = proposal.reason or "直前の決定で対象から外れたため"
        return f"⏸ 保留中（{settled(proposal, now)}）：{reason}。{until} か、悪化した時点で再提案します。"
    if proposal.standing is Standing.LAPSED:
        return f"↘ いまは基準から外れています。{until} に失効します。"
    return ""


def settled(proposal: Proposal, now: datetime) -> str:
    """When and by whom it was held, approved or dismissed."""
    who = phrases.person(proposal.settled_by) if proposal.settled_by else ""
    return f"{phrases.clock_time(proposal.settled_at or now, now)} {who}"


def _weight(same: Sequence[tuple[Proposal, Ground]]) -> tuple[bool, int, int]:
    grounds = [ground for _, ground in same]
    sound = not all(ground.suspect for ground in grounds)
    return sound, max(g.case.gravity for g in grounds), sum(len(g.districts) for g in grounds)


def _measured(ground: Ground) -> str:
    found = next((each for each in ground.findings if each.unit and each.value), None)
    return f"{found.subject} {found.value}" if found else ""


def _part_of(proposals: Sequence[Proposal], same: Sequence[tuple[Proposal, Ground]]) -> str:
    """The rivers or districts that a reason is true of, unless it is true of the whole line."""
    if len(rivers := dict.fromkeys(each.threat.river or "" for each, _ in same)) < len(proposals):
        return _few(list(rivers), "河川")
    districts = dict.fromkeys(district for _, ground in same for district in ground.districts)
    if all(district in districts for each in proposals for district in each.districts):
        return ""
    return _few(list(districts), "地区")


def _few(names: Sequence[str], unit: str) -> str:
    return phrases.places(names) if len(names) <= 2 else f"{len(names)}{unit}"


def _grounds(proposal: Proposal, now: datetime) -> Iterator[str]:
    """The gravest first, with no value said twice."""
    said: set[str] = set()
    for ground in sorted(proposal.grounds, key=lambda each: -each.case.gravity):
        yield f"根拠：{phrases.ground(ground)}"
        yield from (f"・{line}" for line in values(ground.findings, now) if line not in said)
        said.update(values(ground.findings, now))
        if set(ground.districts) != set(proposal.districts):
            yield named("・該当する地区", ground.districts)
