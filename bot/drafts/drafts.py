"""Words a broadcast for every outlet."""

import traceback
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from jinja2 import Template, TemplateSyntaxError

from bot.domain.errors import Bilingual, Mistake
from bot.domain.pack.pack import Pack
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.bulletins import Act, Bulletin
from bot.domain.state.outlets import Audience, Draft, Medium, Outlet
from bot.drafts import cap, counts, places, required, template_files
from bot.drafts.characters import dependent, portable
from bot.drafts.length import Fitting
from bot.drafts.limits import Limits
from bot.drafts.names import Brevity, EasyNames, EnglishNames, Names
from bot.drafts.sections import Section, sections_of
from bot.drafts.spelling import reading_aids
from bot.drafts.variables import Variables, one_line

_TRANSLATED = {Audience.EASY_JAPANESE_READERS: EasyNames, Audience.ENGLISH_READERS: EnglishNames}
_NO_NOTICE = "詳しくは、このあとのお知らせを確認してください。"


class UnfitTemplate(Exception):
    """It renders, but not to a text that can be sent."""


class UnfitNow(UnfitTemplate):
    """The template is sound, but this broadcast needs the built-in text."""


def draft(pack: Pack, about: Bulletin | Broadcast) -> tuple[Draft, ...]:
    """In the order of `Outlet`. A prompt is no order, and has only the outlets that carry prompts."""
    return Composition(pack, Broadcast.of(about)).drafts


def cap_draft(pack: Pack, bulletin: Bulletin) -> Draft:
    """CAP is one message for each order, also where residents hear several as one text."""
    names, section = Names(pack), Section.whole(Broadcast.of(bulletin))
    remarks: list[str] = []
    reason = _reason(Limits(pack.voice, section.broadcast, Outlet.CAP), remarks)
    said = template_files.given(names, [section]) | {"reason": reason}
    return Draft(Outlet.CAP, (cap.alert(names, bulletin, said),), tuple(remarks))


class Composition:
    """A broadcast's drafts, and the mistakes in the pack's own templates that were met on the way."""

    def __init__(self, pack: Pack, broadcast: Broadcast, outlets: Iterable[Outlet] = Outlet) -> None:
        self._pack, self._broadcast, self._sections = pack, broadcast, sections_of(broadcast)
        self._given: dict[object, Variables] = {}
        self._notice = ""
        self.mistakes: list[Mistake] = []
        prompt = broadcast.lead.act is Act.PROMPT
        self._notice_remarks = self._read_notice() if prompt else ()
        drafts: list[Draft] = []
        for outlet in outlets:
            if not prompt or outlet.traits.carries_prompts:
                title = len(drafts[-1].text) if outlet.traits.medium is Medium.PHONE_BODY else 0
                drafts.append(self._draft(Limits(pack.voice, broadcast, outlet, title)))
        self.drafts = tuple(drafts)

    def _read_notice(self) -> tuple[str, ...]:
        file = f"{self._broadcast.lead.template}{template_files.SUFFIX}"
        try:
            given = template_files.given(Names(self._pack), self._sections, sentences=False)
            lines = template_files.lines(template_files.compiled(self._pack.templates[file]), given)
            limits = Limits(self._pack.voice, self._broadcast, Outlet.RADIO)
            if broken := "".join(limits.forbidden_in("".join(lines))) if lines else "文面が空です。":
                raise UnfitTemplate(broken)
        except Exception as error:  # A template can raise anything.
            self._notice = _NO_NOTICE
            self._record_mistake(file, error)
            return (f"文例（{file}）を使えないため、本文がありません。書き足してください。",)
        self._notice = "\n".join(lines)
        return ()

    def _draft(self, limits: Limits) -> Draft:
        if not limits.outlet.traits.for_people:
            return cap_draft(self._pack, self._broadcast.lead)
        remarks = [*self._notice_remarks]
        reason = _reason(limits, remarks)
        if limits.outlet.traits.lists_shelters:
            remarks += self._unsafe_shelters()
        made = self._written(limits, reason, remarks)
        aids = reading_aids(self._pack, self._broadcast, made)
        return replace(made, remarks=tuple(dict.fromkeys((*made.remarks, *aids, *remarks))))

    def _unsafe_shelters(self) -> Iterator[str]:
        safe = places.safe_shelters(self._pack, self._sections[0])
        if unsafe := "、".join(name for name in self._broadcast.lead.shelters if name not in safe):
            yield f"この災害に対応していない避難所は、どの文面にも載せていません：{unsafe}"

    def _written(self, limits: Limits, reason: str, remarks: list[str]) -> Draft:
        """From the pack's own template if its text can be sent, and else from the built-in one."""
        outlet = limits.outlet
        if file := template_files.own_file(self._pack, outlet, self._broadcast):
            try:
                return self._from_own_template(limits, self._pack.templates[file], reason, remarks)
            except Exception as error:  # A template can raise anything, and the order must still go out.
                if not isinstance(error, UnfitNow):
                    self._record_mistake(file, error)
                why = str(error) if isinstance(error, UnfitTemplate) else "書き方に誤りがあります。"
                remarks.append(f"独自の文例（{file}）を使えないため、標準の文面にしました。{why}")
        fitting = self._fitting(limits, template_files.built_in(outlet.value), reason, remarks, own=False)
        return fitting.fitted() or fitting.forced()

    def _from_own_template(self, limits: Limits, source: str, reason: str, remarks: list[str]) -> Draft:
        made = self._fitting(limits, template_files.compiled(source), reason, remarks, own=True).fitted()
        if made is None:
            # Radio templates that were written with no limit in mind still pass `hinan check`.
            unfit = UnfitNow if limits.outlet.traits.spoken else UnfitTemplate
            raise unfit(f"上限（{limits.room}）に収まりません。")
        if broken := [each for part in made.parts for each in limits.broken_by(part)]:
            raise UnfitTemplate(broken[0])
        return made

    def _fitting(
        self, limits: Limits, template: Template, reason: str, remarks: list[str], *, own: bool
    ) -> Fitting:
        outlet, pack = limits.outlet, self._pack

        def wording(sections: Sequence[Section], brevity: Brevity) -> list[str]:
            given = self._variables(outlet, sections, brevity) | {"reason": reason, "notice": self._notice}
            lines = template_files.lines(template, given)
            if own and (missing := "".join(required.lacking(outlet, given, lines))):
                raise UnfitTemplate(missing)
            if own and (why := required.misleading(outlet, given, lines)):
                raise UnfitNow(why)
            if outlet.traits.mobile and (odd := dependent("".join(lines))):
                remarks.append(f"機種依存文字（{'、'.join(odd)}）を置き換えました。")
                return [portable(pack, line) for line in lines]
            return lines

        return Fitting(limits, Names(pack), self._sections, wording, towns_own=own)

    def _variables(self, outlet: Outlet, sections: Sequence[Section], brevity: Brevity) -> Variables:
        pack, traits = self._pack, outlet.traits
        if traits.audience in _TRANSLATED:
            return template_files.given(_TRANSLATED[traits.audience](pack), sections, sentences=False)
        given = self._in_japanese(sections, brevity)
        if traits.medium is not Medium.PAGE:
            return given
        # With no limit on its length, a text also has the details of each order by itself.
        orders = [
            self._in_japanese([Section(self._broadcast, (each,))], brevity) | counts.figures(pack, each)
            for each in self._broadcast.bulletins
        ]
        return orders[0] | given | {"orders": orders} | counts.overall(pack, self._broadcast)

    def _in_japanese(self, sections: Sequence[Section], brevity: Brevity) -> Variables:
        key = tuple(section.bulletins for section in sections), brevity
        if key not in self._given:
            self._given[key] = template_files.given(Names(self._pack, brevity), sections)
        return self._given[key]

    def _record_mistake(self, file: str, error: Exception) -> None:
        frames = traceback.extract_tb(error.__traceback__)
        line = next((frame.lineno for frame in reversed(frames) if frame.filename == "<template>"), None)
        line = error.lineno if isinstance(error, TemplateSyntaxError) else line
        if isinstance(error, UnfitTemplate):
            problem = Bilingual(
                f"gives a text that cannot be sent: {error}", f"送れない文面になります（{error}）"
            )
        else:
            problem = Bilingual(str(error), f"書き方に誤りがあります（{error}）")
        where = Bilingual(f"line {line}", f"{line}行目") if line else ""
        self.mistakes.append(Mistake(problem, "", f"templates/{file}", where))


def _reason(limits: Limits, remarks: list[str]) -> str:
    """The approver's words, if the outlet can carry them. If it cannot, a remark is added that says why."""
    reason = one_line(limits.broadcast.lead.reason) if limits.outlet.traits.carries_reason else ""
    if reason and (broken := "".join(limits.forbidden_in(reason))):
        remarks.append(f"理由は載せていません。{broken}")
        return ""
    return reason
