"""Words one bulletin for every outlet."""

import traceback
from collections.abc import Sequence
from dataclasses import replace

from jinja2 import Template, TemplateSyntaxError

from bot.domain.errors import Mistake
from bot.domain.pack.pack import Pack
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.bulletins import Act, Bulletin
from bot.domain.state.outlets import MOBILE, Draft, Outlet
from bot.drafts import cap, counts, template_files
from bot.drafts.characters import dependent, portable
from bot.drafts.length import Fitting
from bot.drafts.limits import Limits
from bot.drafts.names import EasyNames, EnglishNames, Names
from bot.drafts.required import lacking
from bot.drafts.variables import Variables, for_districts, one_line, safe_shelters, variables

_FOR_PROMPTS = (Outlet.RADIO, Outlet.MAIL, Outlet.SNS)
_TRANSLATED = {Outlet.EASY_JAPANESE: EasyNames, Outlet.ENGLISH: EnglishNames}
_WITH_REASON = (Outlet.MOBILE_BODY, Outlet.MAIL, Outlet.SNS, Outlet.CAP, Outlet.PREFECTURE)
_NO_NOTICE = "詳しくは、このあとのお知らせを確認してください。"


class UnfitTemplate(Exception):
    """It renders, but not to a text that can be sent."""


def draft(pack: Pack, about: Bulletin | Broadcast) -> tuple[Draft, ...]:
    """In the order of `Outlet`. A prompt is no order, and has only the radio, mail and SNS."""
    return Composition(pack, Broadcast.of(about).lead).drafts


def cap_draft(pack: Pack, bulletin: Bulletin) -> Draft:
    """CAP is one message for each order, also where residents hear several as one text."""
    return next(made for made in draft(pack, bulletin) if made.outlet is Outlet.CAP)


class Composition:
    def __init__(self, pack: Pack, bulletin: Bulletin) -> None:
        self._pack, self._bulletin, self._names = pack, bulletin, Names(pack)
        self._facts = variables(self._names, bulletin)
        self._said: dict[tuple[str, bool], Variables] = {}
        self.mistakes: list[Mistake] = []
        """In the pack's own templates, each of which was passed over."""
        prompt = bulletin.act is Act.PROMPT
        self._about_all = self._read_notice() if prompt else ()
        drafts: list[Draft] = []
        for outlet in _FOR_PROMPTS if prompt else Outlet:
            title = len(drafts[-1].text) if outlet is Outlet.MOBILE_BODY and not prompt else 0
            drafts.append(self._draft(Limits(pack.voice, bulletin, outlet, title)))
        self.drafts = tuple(drafts)

    def _read_notice(self) -> tuple[str, ...]:
        file = f"{self._bulletin.template}{template_files.SUFFIX}"
        try:
            lines = template_files.lines(template_files.compiled(self._pack.templates[file]), self._facts)
            limits = Limits(self._pack.voice, self._bulletin, Outlet.RADIO)
            if broken := "".join(limits.forbidden_in("".join(lines))) if lines else "文面が空です。":
                raise UnfitTemplate(broken)
        except Exception as error:  # A template can raise anything.
            self._facts["notice"] = _NO_NOTICE
            self._note(file, error)
            return (f"文例（{file}）を使えないため、本文がありません。書き足してください。",)
        self._facts["notice"] = "\n".join(lines)
        return ()

    def _draft(self, limits: Limits) -> Draft:
        outlet, bulletin = limits.outlet, self._bulletin
        remarks = [*self._about_all]
        reason = one_line(bulletin.reason) if outlet in _WITH_REASON else ""
        if reason and (broken := "".join(limits.forbidden_in(reason))):
            remarks.append(f"理由は載せていません。{broken}")
            reason = ""
        if outlet is Outlet.MAIL:
            safe = safe_shelters(self._pack, bulletin)
            if unsafe := "、".join(name for name in bulletin.shelters if name not in safe):
                remarks.append(f"この災害に対応していない避難所は、どの文面にも載せていません：{unsafe}")
        if outlet is Outlet.CAP:
            said = self._sentences(bulletin.districts, self._names.area(bulletin.districts), reason)
            made = Draft(outlet, (cap.alert(self._names, bulletin, said),))
        else:
            made = self._written(limits, reason, remarks)
        return replace(made, remarks=tuple(dict.fromkeys((*made.remarks, *remarks))))

    def _written(self, limits: Limits, reason: str, remarks: list[str]) -> Draft:
        outlet = limits.outlet
        if file := template_files.own_file(self._pack, outlet, self._bulletin, self._facts["case"]):
            try:
                template = template_files.compiled(self._pack.templates[file])
                made = self._fitting(limits, template, reason, remarks, own=True).fitted()
                if made is None:
                    raise UnfitTemplate(f"上限（{limits.room}）に収まりません。")
                if broken := [each for part in made.parts for each in limits.broken_by(part)]:
                    raise UnfitTemplate(broken[0])
                return made
            except Exception as error:  # A template can raise anything, and the order must still go out.
                self._note(file, error)
                why = str(error) if isinstance(error, UnfitTemplate) else "書き方に誤りがあります。"
                remarks.append(f"独自の文例（{file}）を使えないため、標準の文面にしました。{why}")
        fitting = self._fitting(limits, template_files.built_in(outlet.value), reason, remarks, own=False)
        return fitting.fitted() or fitting.forced()

    def _fitting(
        self, limits: Limits, template: Template, reason: str, remarks: list[str], *, own: bool
    ) -> Fitting:
        outlet, pack, bulletin = limits.outlet, self._pack, self._bulletin
        names = _TRANSLATED[outlet](pack) if outlet in _TRANSLATED else self._names

        def wording(districts: Sequence[str], area: str) -> list[str]:
            if outlet in _TRANSLATED:
                given = variables(names, bulletin) | {"reason": ""}
            else:
                given = self._sentences(districts, area, reason)
            if outlet is Outlet.PREFECTURE:
                given = given | self._figures()
            lines = template_files.lines(template, given)
            if own and (missing := "".join(lacking(outlet, bulletin, given, lines))):
                raise UnfitTemplate(missing)
            if outlet in MOBILE and (odd := dependent("".join(lines))):
                remarks.append(f"機種依存文字（{'、'.join(odd)}）を置き換えました。")
                return [portable(pack, line) for line in lines]
            return lines

        return Fitting(limits, names, wording)

    def _sentences(self, districts: Sequence[str], area: str, reason: str) -> Variables:
        key = area, bool(reason)
        if key not in self._said:
            place = for_districts(self._names, self._bulletin, districts, area)
            self._said[key] = template_files.with_sentences(self._facts | place | {"reason": reason})
        return self._said[key]

    def _figures(self) -> Variables:
        pack, bulletin = self._pack, self._bulletin
        return {
            "preview": not bulletin.id,
            "drill": bulletin.drill,
            "document": cap.identifier(pack, bulletin, bulletin.drill),
            "earlier_documents": [cap.identifier(pack, each, bulletin.drill) for each in bulletin.earlier],
            "total": counts.total(pack, bulletin.threat, bulletin.districts),
            "by_river": counts.is_by_river(pack, bulletin),
            "details": counts.details(pack, bulletin),
        }

    def _note(self, file: str, error: Exception) -> None:
        frames = traceback.extract_tb(error.__traceback__)
        line = next((frame.lineno for frame in reversed(frames) if frame.filename == "<template>"), None)
        line = error.lineno if isinstance(error, TemplateSyntaxError) else line
        problem = (
            f"gives a text that cannot be sent: {error}" if isinstance(error, UnfitTemplate) else str(error)
        )
        self.mistakes.append(Mistake(problem, "", f"templates/{file}", f"line {line}" if line else ""))
