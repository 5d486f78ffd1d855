"""Brings a text within its outlet's length, and says how."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from bot.domain.state.bulletins import Act
from bot.domain.state.outlets import DRILL_MARK, Audience, Draft, Medium
from bot.drafts.limits import LONGEST_SPEECH, Limits
from bot.drafts.names import Brevity, Names
from bot.drafts.sections import Section

OPTIONAL = "?"
"""Begins a template's line that may be left out."""
USUAL_SPEECH = 240
"""A minute of radio. A built-in text runs longer only for what it cannot leave out."""
_SPEECH_WITH_RIVERS = 320
"""A text that cannot be kept to a minute may as well name its rivers, up to this length."""
_WIDEST_NUMBER = "(99/99)"

Wording = Callable[[Sequence[Section], Brevity], list[str]]
"""Renders a template for these sections, as its lines."""

# For each medium, the ways of wording a text, best first.
_SPOKEN = Brevity(districts="spoken")
_WITH_RIVERS = replace(_SPOKEN, repeat="highest")
_BRIEF = replace(_WITH_RIVERS, rivers="needed")
_TERSE = replace(_BRIEF, shelter_names=False, terse=True)
_BARE = replace(_TERSE, rivers="none", repeat="zones")
_MERGED = replace(_BARE, orders_elsewhere=False, merged=True)
_WITHIN_A_MINUTE = (_SPOKEN, _WITH_RIVERS, replace(_SPOKEN, rivers="needed"), _BRIEF)
_WITH_EXACT_PLACES = (
    _BRIEF,
    replace(_BRIEF, shelter_names=False),
    _TERSE,
    replace(_TERSE, repeat="zones"),
    _BARE,
    replace(_BARE, orders_elsewhere=False),
)
_WITH_ROUGH_PLACES = (
    *(replace(_MERGED, most_sections=most) for most in (None, 4, 3, 2)),
    *(replace(_MERGED, most_sections=2, most_names=most) for most in (24, 12, 6)),
    *(replace(_MERGED, most_sections=1, most_names=most) for most in (12, 3, 0)),
)
_SHORT = Brevity(districts="shortest", rivers="needed", shelter_names=False)
_IN_ONE_MESSAGE = (
    Brevity(),
    Brevity(rivers="needed"),
    replace(_SHORT, shelter_names=True),
    _SHORT,
    replace(_SHORT, orders_elsewhere=False),
)
_SHARE = Brevity(rivers="needed", shelter_names=False, orders_elsewhere=False)
_IN_SEVERAL = (_SHARE, replace(_SHARE, rivers="none"), replace(_SHARE, rivers="none", merged=True))


def _share_counts(districts: int) -> Iterator[int]:
    """Into how many shares a section may be split. Trying every number is too slow for a large city."""
    count = 1
    while count < districts:
        yield count
        count += 1 + count // 8
    yield districts


@dataclass(frozen=True, slots=True)
class _Way:
    messages: Sequence[Sequence[Section]]
    brevity: Brevity
    room: int | None


@dataclass(frozen=True, slots=True)
class Fitting:
    limits: Limits
    names: Names
    sections: Sequence[Section]
    wording: Wording
    towns_own: bool
    """A town's own radio text keeps its optional lines up to the limit, and is not held to a minute."""

    def fitted(self) -> Draft | None:
        """None if it is too long however it is worded."""
        for way in self._ways():
            texts: list[str] = []
            left_out: list[str] = []
            for number, sections in enumerate(way.messages, 1):
                count = f"({number}/{len(way.messages)})" if len(way.messages) > 1 else ""
                if not (trimmed := self._trimmed(self.wording(sections, way.brevity), count, way.room)):
                    break
                texts.append(trimmed[0])
                left_out += trimmed[1]
            else:
                return self._draft(texts, [*self._shortenings(way, "".join(texts))], left_out)
        return None

    def forced(self) -> Draft:
        """The last resort, for a name or a notice so long that no wording fits."""
        spoken = self.limits.outlet.traits.spoken
        lines = self.wording(self.sections, _WITH_ROUGH_PLACES[-1] if spoken else _SHARE)
        needed = [line for line in lines if not line.startswith(OPTIONAL)]
        left_out = [line.removeprefix(OPTIONAL) for line in lines if line.startswith(OPTIONAL)]
        if spoken:
            text = self._message(needed, "")[:LONGEST_SPEECH]
            remark = "90秒に収まらないため、途中で切りました。放送の前に書き直してください。"
            return self._draft([text[: text.rfind("。") + 1] or text], [remark], left_out)
        pieces = [""]
        for character in " ".join(needed):
            if not self.limits.fits(self._message([pieces[-1] + character], _WIDEST_NUMBER)):
                pieces.append("")
            pieces[-1] += character
        texts = [self._message([piece], f"({n}/{len(pieces)})") for n, piece in enumerate(pieces, 1)]
        remark = f"1通に収まらないため、文の途中で{len(texts)}通に分けました。順に、すべて送ってください。"
        return self._draft(texts, [remark], left_out)

    def _ways(self) -> Iterator[_Way]:
        traits, room, whole = self.limits.outlet.traits, self.limits.room, [self.sections]
        if traits.spoken:
            usual = room if self.towns_own else USUAL_SPEECH
            yield from (_Way(whole, brevity, usual) for brevity in _WITHIN_A_MINUTE)
            yield _Way(whole, _WITH_RIVERS, _SPEECH_WITH_RIVERS)
            yield from (_Way(whole, brevity, room) for brevity in _WITH_EXACT_PLACES)
            if not self.towns_own:  # The built-in text may still have room for every place.
                yield from (_Way(whole, brevity, room) for brevity in _WITH_ROUGH_PLACES)
        elif traits.splittable:
            yield from (_Way(whole, brevity, room) for brevity in _IN_ONE_MESSAGE)
            yield from self._in_several_messages()
        else:
            yield _Way(whole, Brevity(), room)

    def _in_several_messages(self) -> Iterator[_Way]:
        for brevity in _IN_SEVERAL:
            if not (messages := self._packed(brevity)):
                continue
            if self.sections[0].act is Act.LIFT:  # Naming all who must stay away is worth one more message.
                fuller = replace(brevity, orders_elsewhere=True)
                if 0 < len(longer := self._packed(fuller)) <= len(messages) + 1:
                    yield _Way(longer, fuller, self.limits.room)
            yield _Way(messages, brevity, self.limits.room)

    def _packed(self, brevity: Brevity) -> list[list[Section]]:
        """Fills each message in turn. A section is split only if it is too long by itself."""

        def fit(*sections: Section) -> bool:
            return bool(self._trimmed(self.wording(sections, brevity), _WIDEST_NUMBER, self.limits.room))

        messages: list[list[Section]] = []
        for section in self.sections:
            splits = (section.split(count) for count in _share_counts(len(section.districts)))
            if not (shares := next((each for each in splits if all(map(fit, each))), None)):
                return []
            for share in shares:
                if messages and fit(*messages[-1], share):
                    messages[-1].append(share)
                else:
                    messages.append([share])
        return messages

    def _trimmed(self, lines: list[str], count: str, room: int | None) -> tuple[str, list[str]] | None:
        """The message and what it leaves out. Optional lines go in from the top, while there is room."""
        plain, length = [line.removeprefix(OPTIONAL) for line in lines], self.limits.length
        if room is None:
            return self._message(plain, count), []
        if self.limits.outlet.traits.medium is Medium.PHONE_TITLE:  # Its lines are choices, best first.
            titles = (self._message([line], "") for line in plain)
            return next(((title, []) for title in titles if length(title) <= room), None)
        kept = {at for at, line in enumerate(lines) if not line.startswith(OPTIONAL)}
        if length(text := self._message([plain[at] for at in sorted(kept)], count)) > room:
            return None
        if self.limits.outlet.traits.spoken and not self.towns_own:
            room = USUAL_SPEECH
        left_out = []
        for at in sorted({*range(len(lines))} - kept):
            if length(longer := self._message([plain[n] for n in sorted({*kept, at})], count)) <= room:
                kept.add(at)
                text = longer
            else:
                left_out.append(plain[at])
        return text, left_out

    def _message(self, lines: list[str], count: str) -> str:
        traits = self.limits.outlet.traits
        if not self.limits.broadcast.lead.drill:
            return count + "\n".join(lines)
        if traits.splittable:  # One line, so that the mark is paid for once.
            return DRILL_MARK + count + " ".join(lines)
        mark = f"{DRILL_MARK}[DRILL] " if traits.audience is Audience.ENGLISH_READERS else DRILL_MARK
        return "\n".join(mark + line for line in lines)

    def _shortenings(self, way: _Way, text: str) -> Iterator[str]:
        if len(way.messages) > 1:
            yield f"地区名が1通に収まらないため、{len(way.messages)}通に分けました。すべて送ってください。"
        names, bulletins = Names(self.names.pack, way.brevity), self.limits.broadcast.bulletins
        for each in bulletins:
            if (words := names.summed_up(each.districts, each.threat.hazard)) and words in text:
                yield f"対象の{len(each.districts)}地区を「{words}」とまとめました。"
        if way.brevity.merged:
            yield "長さの上限に収めるため、地区の名前や区域を一部省きました。メールには、すべて載せています。"
        elif way.brevity.rivers != "all" and any((b.threat.river or "") not in text for b in bulletins):
            yield "川の名前は省きました。メールには載せています。"

    def _draft(self, texts: list[str], shortenings: list[str], left_out: list[str]) -> Draft:
        remarks = [*self.limits.measure(texts), *shortenings]
        if left_out:
            quoted = (f"「{line[:40]}…」" if len(line) > 40 else f"「{line}」" for line in left_out)
            remarks.append(f"字数のため省いた文：{''.join(dict.fromkeys(quoted))}")
        return Draft(self.limits.outlet, tuple(texts), tuple(dict.fromkeys(remarks)))
