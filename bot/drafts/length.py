"""Brings a text within its outlet's length, and says how."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from bot.domain.state.outlets import DRILL_MARK, SPLITTABLE, Draft, Outlet
from bot.drafts.limits import Limits
from bot.drafts.names import Names

OPTIONAL = "?"
"""Begins a template's line that may be left out."""

Wording = Callable[[Sequence[str], str], list[str]]
"""From districts, and the words for them, to a template's lines."""


@dataclass(frozen=True, slots=True)
class Fitting:
    limits: Limits
    names: Names
    wording: Wording

    def fitted(self) -> Draft | None:
        """None if it is too long even for one district at a time."""
        for remark, messages in self._ways():
            texts: list[str] = []
            left_out: list[str] = []
            for number, (districts, area) in enumerate(messages, 1):
                count = f"({number}/{len(messages)})" if len(messages) > 1 else ""
                if not (trimmed := self._trimmed(self.wording(districts, area), count)):
                    break
                texts.append(trimmed[0])
                left_out += trimmed[1]
            else:
                return self._draft(texts, remark, left_out)
        return None

    def forced(self) -> Draft:
        """The last resort, for names so long that no message holds one: it runs on from one to the next."""
        districts = self.limits.bulletin.districts
        lines = self.wording(districts, self.names.area(districts))
        pieces = [""]
        for character in " ".join(line for line in lines if not line.startswith(OPTIONAL)):
            if not self.limits.fits(self._message([pieces[-1] + character], "(99/99)")):
                pieces.append("")
            pieces[-1] += character
        texts = [self._message([piece], f"({n}/{len(pieces)})") for n, piece in enumerate(pieces, 1)]
        remark = f"1通に収まらないため、文の途中で{len(texts)}通に分けました。順に、すべて送ってください。"
        return self._draft(texts, remark, [line[1:] for line in lines if line.startswith(OPTIONAL)])

    def _ways(self) -> Iterator[tuple[str, list[tuple[Sequence[str], str]]]]:
        """Best first: every name in one message, fewer words for the same ground, several messages."""
        names, bulletin, outlet = self.names, self.limits.bulletin, self.limits.outlet
        hazard, districts = bulletin.threat.hazard, bulletin.districts
        listed = names.area(districts)
        first = names.spoken(hazard, districts) if outlet is Outlet.RADIO else listed
        shortened = f"対象の{len(districts)}地区を「{{}}」とまとめました。"
        yield "" if first == listed else shortened.format(first), [(districts, first)]
        if outlet not in SPLITTABLE:
            return
        if shorter := names.entire(hazard, districts) or names.all_but(districts):
            yield shortened.format(shorter), [(districts, shorter)]
        size = len(districts)
        for count in range(2, size + 1):
            shares = [districts[size * n // count : size * (n + 1) // count] for n in range(count)]
            remark = f"地区名が1通に収まらないため、{count}通に分けました。すべて送ってください。"
            yield remark, [(share, names.area(share)) for share in shares]

    def _trimmed(self, lines: list[str], count: str) -> tuple[str, list[str]] | None:
        """The message and what it leaves out. Optional lines go in from the top, while there is room."""
        plain = [line.removeprefix(OPTIONAL) for line in lines]
        if self.limits.outlet is Outlet.MOBILE_TITLE:  # Its lines are choices, best first.
            titles = (self._message([line], "") for line in plain)
            return next(((title, []) for title in titles if self.limits.fits(title)), None)
        if self.limits.fits(text := self._message(plain, count)):
            return text, []
        kept = {at for at, line in enumerate(lines) if not line.startswith(OPTIONAL)}
        if not self.limits.fits(text := self._message([plain[at] for at in sorted(kept)], count)):
            return None
        left_out = []
        for at in sorted({*range(len(lines))} - kept):
            if self.limits.fits(longer := self._message([plain[n] for n in sorted({*kept, at})], count)):
                kept.add(at)
                text = longer
            else:
                left_out.append(plain[at])
        return text, left_out

    def _message(self, lines: list[str], count: str) -> str:
        if not self.limits.bulletin.drill:
            return count + "\n".join(lines)
        if self.limits.outlet in SPLITTABLE:  # One line, so that the mark is paid for once.
            return DRILL_MARK + count + " ".join(lines)
        mark = f"{DRILL_MARK}[DRILL] " if self.limits.outlet is Outlet.ENGLISH else DRILL_MARK
        return "\n".join(mark + line for line in lines)

    def _draft(self, texts: list[str], remark: str, left_out: list[str]) -> Draft:
        quoted = "".join(f"「{line[:40]}{'…' * (len(line) > 40)}」" for line in dict.fromkeys(left_out))
        remarks = (*self.limits.measure(texts), remark, quoted and f"字数のため省いた文：{quoted}")
        return Draft(self.limits.outlet, tuple(texts), tuple(filter(None, remarks)))
