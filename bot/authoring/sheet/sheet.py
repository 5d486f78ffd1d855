"""The sign-off sheet: what it says, in Japanese, apart from how it is laid out."""

from collections.abc import Iterator
from dataclasses import dataclass

from bot.authoring.check.findings import Finding
from bot.authoring.check.review import Review
from bot.authoring.sheet.place_rows import place_sections
from bot.authoring.sheet.rule_rows import rule_sections
from bot.authoring.sheet.sections import Cell, Lines, Section, hours, joined, lines
from bot.domain.conditions.sentences import evening_deadline
from bot.domain.pack.pack import Pack

_NATIONAL = "国の設定例のまま。この市町村の基準としては、まだ決裁を受けていない。"
_TRANSCRIBED = "同梱のパックはAIモデルが書き起こしたもの（model-transcribed）で、市町村の承認が必要です。"


@dataclass(frozen=True, slots=True)
class Sheet:
    title: str
    about: tuple[tuple[str, Lines], ...]
    sections: tuple[Section, ...]
    findings: tuple[Finding, ...]
    pack: Pack

    @property
    def failures(self) -> int:
        return sum(finding.failed for finding in self.findings)


def sheet(review: Review, bundled: bool, formulas: bool = True) -> Sheet:
    """The author of a workbook has written no `formulas`, and is not asked to sign them."""
    pack = review.rulebook.pack
    about = tuple((label, lines(cell)) for label, cell in _about(pack, bundled) if lines(cell))
    sections = tuple(each for each in (*rule_sections(review), *place_sections(review)) if each.rows)
    if not formulas:
        sections = tuple(each.without("式") for each in sections)
    return Sheet(f"{pack.name} 発令基準の照合表", about, sections, review.findings, pack)


def _about(pack: Pack, bundled: bool) -> Iterator[tuple[str, Cell]]:
    yield "マニュアル", pack.manual
    yield "パックの版", pack.version
    yield "承認", _TRANSCRIBED if bundled else ""
    yield "基準", _NATIONAL if pack.national_default else ""
    yield "警報の区域", f"{joined(pack.jma.areas)}（官署 {pack.jma.office}）"
    yield "津波予報区", joined(pack.jma.tsunami) or "なし（津波警報等は読まない）"
    rough = "（地区の割り当ては概略）" if pack.meshes.approximate else ""
    count = f"{len(pack.all_meshes)}個{rough}" if pack.all_meshes else "なし（キキクルは読まない）"
    yield "メッシュ", (count, pack.meshes.credit)
    yield "夕方の期限", f"{evening_deadline(pack.evening)}（{hours(pack.evening.lead)}前から判断）"
    yield "代理の順位", " → ".join(pack.delegation)
    yield "注記", pack.notes
    yield "出典", pack.credits
