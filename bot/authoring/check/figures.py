"""Figures that are written in a pack, but that no condition is held against."""

from collections.abc import Iterator, Sequence

from bot.authoring.check.findings import Finding, failure, warning
from bot.authoring.check.stations import threshold_key
from bot.authoring.check.written import Written
from bot.domain.conditions.facts import Term, Way
from bot.domain.errors import Bilingual, listed
from bot.domain.pack.criteria import Adjustment
from bot.domain.pack.pack import Pack
from bot.domain.pack.places import District

_USE_OR_REMOVE = Bilingual(
    "Check its spelling against the conditions, or remove it.",
    "名前が条件と同じ字かを確かめ、要らなければ消してください。",
)


class Figures:
    """Which of a pack's named thresholds are read, and where."""

    def __init__(self, pack: Pack, conditions: Sequence[Written]) -> None:
        self._pack = pack
        self._read: dict[Term, set[str]] = {}
        """The districts whose conditions read each."""
        for use in (use for written in conditions for use in written.uses):
            for term in use.test.terms:
                if term.way is Way.THRESHOLD:
                    self._read.setdefault(term, set()).add(use.district)

    def of_district(self, district: District) -> list[str]:
        """The names of its own figures that are used."""
        read = (
            name for name in district.thresholds if Term(Way.THRESHOLD, name, district.name) in self._read
        )
        return [name for name in read if not self._pack.is_gauge_threshold(name, district.name)]

    def of_adjustment(self, change: Adjustment) -> list[str]:
        """The names of its figures that are used."""
        reached = {term.name for term in self._read if not change.places or term.place in change.places}
        return [name for name in change.thresholds if name in reached]

    def unused(self) -> Iterator[Finding]:
        for index, district in enumerate(self._pack.districts):
            used = self.of_district(district)
            for name in (name for name in district.thresholds if name not in used):
                yield self._unused_in(district, name, f"district[{index}].thresholds")
        for index, change in enumerate(self._pack.adjustments):
            yield from self._unused_under(change, f"adjustment[{index}]")
        read = {term.name for term in self._read if not self._pack.is_gauge_threshold(term.name, term.place)}
        if names := [name for name in self._pack.thresholds if name not in read]:
            problem = Bilingual(
                "No condition uses the pack's figure for {}", "基準値 {} を使う条件がありません"
            )
            yield warning(problem.format(listed(names)), _USE_OR_REMOVE, "thresholds")

    def _unused_in(self, district: District, name: str, where: str) -> Finding:
        figure = f"{name} {district.thresholds[name]}"
        problem = Bilingual(
            f"{district.name}'s own figure, {figure}, is never used",
            f"地区「{district.name}」の基準値（{figure}）は使われません",
        )
        instead = [
            term
            for term, districts in self._read.items()
            if district.name in districts and threshold_key(term.name) == threshold_key(name)
        ]
        if not instead:
            return warning(problem, _USE_OR_REMOVE, where)
        own = f"{district.name}の{name}"
        mend = Bilingual(
            "Its conditions read {read}. Give the figure a name of its own, such as {own}, with its unit, "
            'and read that in a criterion with districts = ["{district}"].',
            "条件が読むのは{read}です。この値に「{own}」のような別の名前と単位を付け、"
            "地区（districts）を「{district}」に絞った基準で使ってください。",
        )
        read = listed(Bilingual("{0} of {1}", "{1}の{0}").format(each.name, each.place) for each in instead)
        return failure(problem, mend.format(read=read, own=own, district=district.name), where)

    def _unused_under(self, change: Adjustment, table: str) -> Iterator[Finding]:
        used = self.of_adjustment(change)
        for name in (name for name in change.thresholds if name not in used):
            problem = Bilingual(
                f"The adjustment {change.reason} changes nothing with {name}",
                f"暫定基準「{change.reason}」の{name}は、どの条件にも効きません",
            )
            if places := [term.place for term in self._read if term.name == name and term.place]:
                mend = Bilingual(
                    "Its `places` must be among: {}.", "対象（places）は次から選んでください：{}"
                )
                yield failure(problem, mend.format(listed(places)), f"{table}.places")
            else:
                yield warning(problem, _USE_OR_REMOVE, f"{table}.thresholds")
        reached = {term.place for term in self._read if term.name in used}
        if used and (idle := [place for place in change.places if place not in reached]):
            problem = Bilingual(
                "The adjustment {} changes nothing at {}", "暫定基準「{}」は、{}には効きません"
            )
            mend = Bilingual(
                "Name the gauge for a gauge's threshold, and the district for any other.",
                "水位計の基準値なら水位計を、それ以外なら地区を、対象（places）に書いてください。",
            )
            yield warning(problem.format(change.reason, listed(idle)), mend, f"{table}.places")
