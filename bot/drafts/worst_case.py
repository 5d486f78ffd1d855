"""Renders every template for the worst case, so that a fault is found by day."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from bot.domain.errors import Mistake, did_you_mean
from bot.domain.hazards import TSUNAMI_CASES, Case, Hazard, Threat
from bot.domain.pack.pack import Pack
from bot.domain.state.bulletins import Act, Bulletin, Order, Reference
from bot.domain.state.outlets import Outlet
from bot.domain.times import JST
from bot.drafts import template_files
from bot.drafts.drafts import Composition
from bot.drafts.edits import objections
from bot.drafts.names import Names
from bot.drafts.variables import variables

_LONGEST_DATE = datetime(2026, 12, 28, 22, 58, tzinfo=JST)
_WEATHER = (Case.EXPECTED, Case.NIGHT, Case.GALE, Case.OCCURRED)
_CASES = {
    Hazard.FLOOD: (*_WEATHER, Case.DAM, Case.RESERVOIR),
    Hazard.TSUNAMI: (Case.EXPECTED, *TSUNAMI_CASES, Case.OCCURRED),
}
_ACTS = tuple(act for act in Act if act is not Act.PROMPT)
_WORDED_BY_CASE = (Act.ISSUE, Act.SUPPLEMENT, Act.CORRECT)


def check_templates(pack: Pack) -> list[Mistake]:
    mistakes = [*_misnamed(pack)]
    for bulletin in _trials(pack):
        composition = Composition(pack, bulletin)
        mistakes += (_mended(pack, bulletin, each) for each in composition.mistakes)
        for made in composition.drafts:
            if made.outlet is not Outlet.CAP:
                for broken in objections(pack, bulletin, made.outlet, made.text, composition.drafts):
                    mend = "Look for it in the pack's names and in [voice]."
                    mistakes.append(Mistake(f"a draft cannot be sent: {broken}", mend))
    first: dict[tuple[str, str], Mistake] = {}
    for mistake in mistakes:
        first.setdefault((mistake.file, "" if mistake.file else mistake.problem), mistake)
    return [*first.values()]


def every_bulletin(threat: Threat, districts: tuple[str, ...]) -> Iterator[Bulletin]:
    """One for each level, act and case that can arise."""
    for level in (4,) if threat.hazard is Hazard.TSUNAMI else (3, 4, 5):
        for act in _ACTS:
            if act is Act.LOWER and (level != 4 or threat.hazard is Hazard.TSUNAMI):
                continue
            before = Reference(1, _LONGEST_DATE, 5 if act is Act.LOWER else level, districts)
            earlier = () if act in (Act.ISSUE, Act.ADVANCE) else (before,)
            for case in _CASES.get(threat.hazard, _WEATHER) if act in _WORDED_BY_CASE else (Case.EXPECTED,):
                struck = districts if case is Case.OCCURRED else ()
                yield Bulletin(2, act, threat, level, districts, _LONGEST_DATE, case, struck, earlier)


def _trials(pack: Pack) -> Iterator[Bulletin]:
    districts = tuple(district.name for district in pack.districts)
    longest = sorted((river.name for river in pack.rivers), key=len)[-1:]
    threats = [*map(Threat, Hazard), *(Threat(Hazard.FLOOD, river) for river in longest)]
    others = tuple(Order(3, threat, 4, districts, _LONGEST_DATE) for threat in threats[:3])
    for threat in threats:
        for plain in every_bulletin(threat, districts):
            if any(template_files.own_file(pack, outlet, plain, plain.case) for outlet in Outlet):
                yield plain  # A pack's template may word a quiet day apart.
            elif plain.act is not Act.ISSUE and plain.case is not Case.EXPECTED:
                continue  # The built-in sentence for this case has been tried, in the order itself.
            yield replace(
                plain,
                others=tuple(order for order in others if order.threat != threat),
                shelters=tuple(shelter.name for shelter in pack.shelters[:10]),
                closed_roads=districts,
                dark=True,
                gale=True,
                reason="対象の地区を誤って入力したため" * (plain.act in (Act.CORRECT, Act.WITHDRAW)),
                drill=True,
            )
    for prompt in pack.prompts:
        if f"{prompt.template}{template_files.SUFFIX}" in pack.templates:
            yield Bulletin(
                0, Act.PROMPT, Threat(Hazard.SURGE), 3, (), _LONGEST_DATE, template=prompt.template
            )


def _misnamed(pack: Pack) -> Iterator[Mistake]:
    prompted = [prompt.template + template_files.SUFFIX for prompt in pack.prompts if prompt.template]
    for file in prompted:
        if file not in pack.templates:
            yield Mistake("is named by a prompt, but is missing", "Write it.", f"templates/{file}")
    bulletins = [each for hazard in Hazard for each in every_bulletin(Threat(hazard), ())]
    outlets = [outlet for outlet in Outlet if outlet is not Outlet.CAP]
    known = {n for b in bulletins for outlet in outlets for n in template_files.file_names(outlet, b, b.case)}
    for file in sorted({*pack.templates} - known - {*prompted}):
        mend = did_you_mean(file, sorted((*prompted, *known), key=lambda name: (len(name), name)))
        yield Mistake("no draft uses a template of this name", mend, f"templates/{file}")


def _mended(pack: Pack, bulletin: Bulletin, mistake: Mistake) -> Mistake:
    if undefined := re.fullmatch(r"'(\w+)' is undefined", mistake.problem):
        known = template_files.with_sentences(variables(Names(pack), bulletin))
        return replace(mistake, mend=did_you_mean(undefined[1], known))
    if mistake.where or bulletin.act is Act.PROMPT:
        return mistake
    seen = f"{bulletin.act}, {bulletin.threat.hazard}, level {bulletin.level}, {bulletin.case}"
    return replace(mistake, where=seen)
