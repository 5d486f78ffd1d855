"""Renders every template for the worst case, so that a fault is found by day."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from itertools import cycle

from bot.domain.errors import Bilingual, Mistake, did_you_mean
from bot.domain.hazards import ORDER_NAMES, TSUNAMI_CASES, Case, Hazard, Threat
from bot.domain.pack.pack import Pack
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.bulletins import Act, Bulletin, Order, Reference
from bot.domain.state.outlets import Outlet
from bot.domain.times import JST
from bot.drafts import template_files
from bot.drafts.drafts import Composition
from bot.drafts.edits import objections
from bot.drafts.names import Names
from bot.drafts.sections import URGING, sections_of

_LONGEST_DATE = datetime(2026, 12, 28, 22, 58, tzinfo=JST)
_REASON = "対象の地区を誤って入力したため"
_WEATHER = (Case.EXPECTED, Case.NIGHT, Case.GALE, Case.OCCURRED)
_CASES = {
    Hazard.FLOOD: (*_WEATHER, Case.DAM, Case.RESERVOIR),
    Hazard.TSUNAMI: (Case.EXPECTED, *TSUNAMI_CASES, Case.OCCURRED),
}
_ACTS = tuple(act for act in Act if act is not Act.PROMPT)
_FOR_PEOPLE = tuple(outlet for outlet in Outlet if outlet.traits.for_people)
_JOINT_ACTS = (Act.ISSUE, Act.SUPPLEMENT, Act.LIFT, Act.LOWER)
_LOOK_IN_NAMES = Bilingual(
    "Look for it in the pack's names and in [voice].", "地区や川の名前と、[voice] を確かめてください。"
)


def check_templates(pack: Pack) -> list[Mistake]:
    """The first mistake in each of the pack's templates, and whatever else spoils a built-in text."""
    mistakes = [*_misnamed(pack), *_in_built_in_texts(pack), *_in_own_templates(pack)]
    first: dict[tuple[str, str], Mistake] = {}
    for mistake in mistakes:
        first.setdefault((mistake.file, "" if mistake.file else mistake.problem), mistake)
    return [*first.values()]


def every_bulletin(threat: Threat, districts: tuple[str, ...]) -> Iterator[Bulletin]:
    """One for each level, act and case that can arise."""
    for level in (3, 4) if threat.hazard is Hazard.TSUNAMI else (3, 4, 5):
        for act in _ACTS:
            if act is Act.LOWER and level == (4 if threat.hazard is Hazard.TSUNAMI else 5):
                continue
            before = Reference(1, _LONGEST_DATE, level + 1 if act is Act.LOWER else level, districts)
            earlier = () if act in (Act.ISSUE, Act.ADVANCE) else (before,)
            for case in _CASES.get(threat.hazard, _WEATHER) if act in URGING else (Case.EXPECTED,):
                struck = districts if case is Case.OCCURRED else ()
                yield Bulletin(2, act, threat, level, districts, _LONGEST_DATE, case, struck, earlier)


def _in_built_in_texts(pack: Pack) -> Iterator[Mistake]:
    """Only the pack's names, voice and notices can spoil these, so one order a hazard is enough."""
    orders = (
        _at_its_worst(pack, Bulletin(2, Act.ISSUE, threat, 4, _everywhere(pack), _LONGEST_DATE))
        for threat in _threats(pack)
    )
    notices = (
        Bulletin(0, Act.PROMPT, Threat(Hazard.SURGE), 3, (), _LONGEST_DATE, template=prompt.template)
        for prompt in pack.prompts
        if f"{prompt.template}{template_files.SUFFIX}" in pack.templates
    )
    for broadcast in map(Broadcast.of, (*(each for each in orders if _can_arise(pack, each)), *notices)):
        composition = Composition(pack, broadcast, _FOR_PEOPLE)
        yield from (_with_mend(pack, broadcast, each) for each in composition.mistakes)
        for made in composition.drafts:
            for broken in objections(pack, broadcast, made.outlet, made.text, composition.drafts):
                problem = Bilingual(
                    f"a draft cannot be sent: {broken}", f"送れない文案ができます（{broken}）"
                )
                yield Mistake(problem, _LOOK_IN_NAMES)


def _in_own_templates(pack: Pack) -> Iterator[Mistake]:
    if not pack.templates:
        return
    for broadcast in (*map(Broadcast.of, _single_trials(pack)), *_joint_trials(pack)):
        own = {outlet for outlet in _FOR_PEOPLE if template_files.own_file(pack, outlet, broadcast)}
        mobile = any(outlet.traits.mobile for outlet in own)  # Its title and body share one limit.
        if outlets := [each for each in _FOR_PEOPLE if each in own or (mobile and each.traits.mobile)]:
            yield from (
                _with_mend(pack, broadcast, m) for m in Composition(pack, broadcast, outlets).mistakes
            )


def _single_trials(pack: Pack) -> Iterator[Bulletin]:
    for threat in _threats(pack):
        for plain in every_bulletin(threat, _everywhere(pack)):
            if _can_arise(pack, plain):
                yield plain  # A template may have other words for a calm day with no other order.
                yield _at_its_worst(pack, plain)


def _at_its_worst(pack: Pack, plain: Bulletin) -> Bulletin:
    """With everything that lengthens a text."""
    others = (Order(3, threat, 4, plain.districts, _LONGEST_DATE) for threat in map(Threat, [*Hazard][:3]))
    return replace(
        plain,
        others=tuple(order for order in others if order.threat != plain.threat),
        shelters=tuple(shelter.name for shelter in pack.shelters[:10]),
        closed_roads=plain.districts,
        dark=True,
        gale=True,
        reason=_REASON if plain.act in (Act.CORRECT, Act.WITHDRAW) else "",
        drill=True,
    )


def _threats(pack: Pack) -> list[Threat]:
    """Each hazard, and the river with the longest name."""
    longest = sorted((river.name for river in pack.rivers), key=len)[-1:]
    return [*map(Threat, Hazard), *(Threat(Hazard.FLOOD, river) for river in longest)]


def _everywhere(pack: Pack) -> tuple[str, ...]:
    return tuple(district.name for district in pack.districts)


def _can_arise(pack: Pack, bulletin: Bulletin) -> bool:
    """Wind, a tsunami's level 3 and a step down to level 3 are tried only in a pack with such a rule."""
    hazard = bulletin.threat.hazard
    if hazard is Hazard.TSUNAMI and bulletin.level == 3:
        return any(each.hazard is hazard and each.level == 3 for each in pack.criteria)
    if bulletin.act is Act.LOWER and bulletin.level == 3:
        return any(each.hazard is hazard and each.level == 3 for each in pack.liftings)
    return hazard is not Hazard.WIND or Threat(hazard) in pack.threats


def _joint_trials(pack: Pack) -> Iterator[Broadcast]:
    """For each act: every threat of the pack at once, and then at mixed levels beside orders in force."""
    threats = [threat for threat in pack.threats if threat.hazard is not Hazard.TSUNAMI]
    threats = [*dict.fromkeys((*threats, Threat(Hazard.LANDSLIDE), Threat(Hazard.FLOOD)))]
    everywhere = _everywhere(pack)
    shelters = tuple(shelter.name for shelter in pack.shelters[:10])
    standing = (Order(3, Threat(Hazard.INUNDATION), 4, everywhere[::2], _LONGEST_DATE),)
    for act in _JOINT_ACTS:
        for levels, others in (((4,), ()), ((4, 3) if act is Act.LOWER else (5, 4, 3), standing)):
            bulletins = []
            for threat, level in zip(threats, cycle(levels)):
                districts = pack.districts_of(threat) or everywhere
                plain = next(b for b in every_bulletin(threat, districts) if (b.act, b.level) == (act, level))
                bulletins.append(replace(plain, others=others, shelters=shelters, dark=True, drill=True))
            yield Broadcast(tuple(sorted(bulletins, key=lambda each: -each.level)))


def _misnamed(pack: Pack) -> Iterator[Mistake]:
    prompted = [prompt.template + template_files.SUFFIX for prompt in pack.prompts if prompt.template]
    for file in prompted:
        if file not in pack.templates:
            problem = Bilingual(
                "is named by a prompt, but is missing", "[[prompt]] に書かれた文例がありません"
            )
            yield Mistake(
                problem, Bilingual("Write it.", "このファイルを作ってください。"), f"templates/{file}"
            )
    bulletins = [each for hazard in Hazard for each in every_bulletin(Threat(hazard), ("",))]
    broadcasts = [
        *map(Broadcast.of, bulletins),
        *(Broadcast((b, b)) for b in bulletins if b.act in _JOINT_ACTS),
    ]
    known = {name for b in broadcasts for each in _FOR_PEOPLE for name in template_files.file_names(each, b)}
    for file in sorted({*pack.templates} - known - {*prompted}):
        mend = did_you_mean(file, sorted((*prompted, *known), key=lambda name: (len(name), name)))
        problem = Bilingual(
            "no draft uses a template of this name", "この名前の文例は、どの文案にも使われません"
        )
        yield Mistake(problem, mend, f"templates/{file}")


def _with_mend(pack: Pack, broadcast: Broadcast, mistake: Mistake) -> Mistake:
    lead = broadcast.lead
    if undefined := re.fullmatch(
        r"'(\w+)' is undefined|'dict object' has no attribute '(\w+)'", mistake.problem
    ):
        name, known = undefined[1] or undefined[2], template_files.given(Names(pack), sections_of(broadcast))
        problem = Bilingual(f"'{name}' is undefined", f"「{name}」という変数はありません")
        return replace(mistake, problem=problem, mend=did_you_mean(name, known))
    if mistake.where or lead.act is Act.PROMPT or len(broadcast.bulletins) > 1:
        return mistake
    seen = Bilingual(
        f"{lead.act}, {lead.threat.hazard}, level {lead.level}, {lead.case}",
        f"{lead.threat.hazard.label}の{ORDER_NAMES[lead.level]}（{lead.act}、{lead.case}）",
    )
    return replace(mistake, where=seen)
