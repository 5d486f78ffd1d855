"""The kinds of reading: what each is called, what it measures and how long it stays true."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import timedelta
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import Annotated

from pydantic import Field

from bot.domain.errors import Bilingual

Value = Annotated[Decimal | str | None, Field(union_mode="left_to_right")]
"""A number, a word from the signal's scale, or None for unknown."""


class Site(StrEnum):
    """What the place of a reading names."""

    AREA = "area"  # empty; or JMA's area code, where a municipality has several
    GAUGE = "gauge"
    TIDE = "tide"
    RAIN = "rain"
    DISTRICT = "district"
    RIVER = "river"
    MAP = "map"  # a district, a river or a mesh code; empty for every mesh not listed at that time
    CHECK = "check"  # a criterion in one place, as `Check.id` writes it
    JMA = "jma"  # a river or a telegram by JMA's name for it, which the pack need not know

    @cached_property
    def takes_any_name(self) -> bool:
        """The pack has no list of such places."""
        return self in (Site.CHECK, Site.JMA)


class Family(StrEnum):
    """Where a reading comes from."""

    MEASUREMENT = "measurement"
    FORECAST = "forecast"
    WARNING = "warning"  # JMA issues it, and it stands until JMA releases it
    MAP = "map"  # キキクル
    BULLETIN = "bulletin"  # JMA sends it when something happens
    REPORT = "report"  # staff enter it
    ANSWER = "answer"  # staff's yes or no to a question


class Remark(StrEnum):
    """A note that says why one of JMA's readings is cleared or unknown."""

    CANCELLED = "取消"
    NOT_LISTED = "電文に記載なし"
    BLANK = "地図に色なし"
    TSUNAMI_OVER = "この地震による津波警報等は解除済み"


@dataclass(frozen=True)
class Signal:
    """Code that treats signals differently asks for one of these traits, and never looks at the name.

    The derived traits are cached, since each reading is asked for a dozen of them.
    """

    name: str
    label: str
    site: Site
    family: Family
    unit: str = ""
    scale: Mapping[str, str] = field(default_factory=dict)
    """The values allowed, mildest first, each with its Japanese. Empty for a number."""
    lifetime: timedelta | None = None
    """When a reading goes stale. None: it stands until replaced."""
    by_sub_area: bool = False
    """JMA gives it for each sub-area of a municipality that is split."""
    by_coast: bool = False
    """JMA gives it for each tsunami forecast area. Its scale is words, and any of them ranks as level 4."""
    by_river: bool = False
    """A map that colours rivers, where the others colour districts."""
    relayed: bool = False
    """Each one is passed on to staff, whether or not a criterion reads it."""
    history: timedelta | None = None
    """How long earlier readings are kept at hand, whether or not a criterion looks back."""
    readable: bool = False
    """A measurement that staff can read off a post or a screen."""

    @cached_property
    def forecast(self) -> bool:
        return self.family is Family.FORECAST

    @cached_property
    def measured(self) -> bool:
        return self.family is Family.MEASUREMENT

    @cached_property
    def reported(self) -> bool:
        return self.family is Family.REPORT

    @cached_property
    def answered(self) -> bool:
        return self.family is Family.ANSWER

    @cached_property
    def mapped(self) -> bool:
        return self.family is Family.MAP

    @cached_property
    def official(self) -> bool:
        """One of JMA's warnings or maps."""
        return self.family in (Family.WARNING, Family.MAP)

    @cached_property
    def from_jma(self) -> bool:
        """Only JMA publishes it, so JMA is credited whoever passed it on."""
        return self.official or (self.forecast and bool(self.scale))

    @cached_property
    def enterable(self) -> bool:
        """Staff can enter it: a report, or something that they look up when its source is lost."""
        return self.reported or self.official or self.readable

    @cached_property
    def water_level(self) -> bool:
        """The height of a river or the sea, measured or forecast."""
        return self.site in (Site.GAUGE, Site.TIDE) and self.unit == "m"

    @cached_property
    def river_level(self) -> bool:
        """What a river gauge measures."""
        return self.measured and self.site is Site.GAUGE

    @cached_property
    def numeric(self) -> bool:
        """Its values are numbers: a quantity, a plain number or a level. Any other's are words."""
        return bool(self.unit) or not self.scale

    @cached_property
    def occasional(self) -> bool:
        """It is sent only when something happens, so having none is the mildest value, not unknown."""
        return self.family in (Family.REPORT, Family.BULLETIN, Family.ANSWER)

    def rank(self, value: Decimal | str) -> Decimal:
        return Decimal(value) if self.numeric else Decimal(list(self.scale).index(str(value)))

    def shown(self, rank: Decimal) -> str:
        if self.unit == LEVEL:
            return self.scale.get(str(rank), str(rank))
        return list(self.scale.values())[int(rank)] if self.scale else f"{rank:f}{self.unit}"

    def read(self, text: str) -> Decimal | str:
        """The value that `text` spells, in English or Japanese. Raises ValueError with the mend."""
        if not self.scale:
            return self._number(text)
        for word, japanese in self.scale.items():
            if text.lower() in (word, japanese, f"{word}.0"):
                return Decimal(word) if self.unit == LEVEL else word
        choices = "、".join(f"{word}（{japanese}）" for word, japanese in self.scale.items())
        raise self._refusal(text, f"Use one of: {', '.join(self.scale)}", f"次から選んでください：{choices}")

    def _number(self, text: str) -> Decimal:
        try:
            number = Decimal(text.removesuffix(self.unit))
        except ArithmeticError:
            number = Decimal("NaN")
        if not number.is_finite() or "_" in text or not -30 < number.adjusted() < 9:
            if not self.unit:
                raise self._refusal(text, "Write a number", "数値を書いてください")
            raise self._refusal(
                text, f"Write a number, in {self.unit}", f"{self.unit} 単位の数値を書いてください"
            )
        if number < 0 and self.unit != "m":
            raise ValueError(
                Bilingual(
                    f"{self.name} cannot be negative. Leave a missing value blank",
                    f"{self.label}に負の値は使えません。欠測は空欄にしてください",
                )
            )
        return number

    def _refusal(self, text: str, mend: str, japanese_mend: str) -> ValueError:
        return ValueError(
            Bilingual(
                f"{self.name} cannot be {text!r}. {mend}",
                f"{self.label}に「{text}」は使えません。{japanese_mend}",
            )
        )


LEVEL = "level"
_HOUR = timedelta(hours=1)
_LEVELS = {"0": "発表なし", "2": "レベル2", "3": "レベル3", "4": "レベル4", "5": "レベル5"}
_COLOURS = {"0": "色なし", "2": "注意（黄）", "3": "警戒（赤）", "4": "危険（紫）", "5": "災害切迫（黒）"}
_WIND = {"none": "発表なし", "advisory": "強風注意報", "warning": "暴風警報", "emergency": "暴風特別警報"}
_TSUNAMI = {"none": "発表なし", "advisory": "津波注意報", "warning": "津波警報", "major": "大津波警報"}
_OVERFLOW = {"none": "なし", "occurred": "発生"}
_AMENDMENTS = {"none": "なし", "corrected": "訂正", "cancelled": "取消"}
_CHANCE = {"none": "なし", "medium": "中", "high": "高"}
_INTENSITY = {
    **{str(n): f"震度{n}" for n in range(5)},
    "5-": "震度5弱",
    "5+": "震度5強",
    "6-": "震度6弱",
    "6+": "震度6強",
    "7": "震度7",
}


def _measurement(name: str, label: str, site: Site, unit: str, hours: float = 1) -> Signal:
    return Signal(name, label, site, Family.MEASUREMENT, unit, lifetime=hours * _HOUR, readable=True)


def _warning(name: str, label: str, site: Site = Site.AREA) -> Signal:
    by_sub_area = site is Site.AREA
    return Signal(f"warning.{name}", label, site, Family.WARNING, LEVEL, _LEVELS, by_sub_area=by_sub_area)


def _risk(name: str, label: str, *, by_river: bool = False) -> Signal:
    return Signal(f"risk.{name}", label, Site.MAP, Family.MAP, LEVEL, _COLOURS, _HOUR, by_river=by_river)


def _forecast(name: str, label: str, unit: str = "", scale: Mapping[str, str] | None = None) -> Signal:
    """For an area wider than the municipality."""
    return Signal(name, label, Site.AREA, Family.FORECAST, unit, scale or {}, 12 * _HOUR)


def _outlook(name: str, label: str, unit: str = "", scale: Mapping[str, str] | None = None) -> Signal:
    return replace(_forecast(name, label, unit, scale), by_sub_area=True)


def _bulletin(name: str, label: str, hours: int, scale: Mapping[str, str], relayed: bool = False) -> Signal:
    """JMA never releases these, so each lasts a fixed time."""
    return Signal(name, label, Site.AREA, Family.BULLETIN, "", scale, hours * _HOUR, relayed=relayed)


def _river_news(name: str, label: str, site: Site, scale: Mapping[str, str], unit: str = "") -> Signal:
    """Its note lists the places that JMA names. It expires after a week, in case its release is missed."""
    week = timedelta(days=7)
    return Signal(name, label, site, Family.BULLETIN, unit, scale, week, relayed=True, history=week)


def _report(name: str, label: str, site: Site, **scale: str) -> Signal:
    return Signal(f"report.{name}", label, site, Family.REPORT, scale={"none": "なし", **scale})


SIGNALS: Mapping[str, Signal] = {
    signal.name: signal
    for signal in (
        _measurement("stage", "水位", Site.GAUGE, "m"),
        Signal("stage_forecast", "予測水位", Site.GAUGE, Family.FORECAST, "m", lifetime=3 * _HOUR),
        _measurement("tide", "潮位", Site.TIDE, "m"),
        Signal("tide_forecast", "予想潮位", Site.TIDE, Family.FORECAST, "m", lifetime=12 * _HOUR),
        replace(_measurement("rain_10m", "10分雨量", Site.RAIN, "mm"), readable=False),
        _measurement("rain_1h", "1時間雨量", Site.RAIN, "mm", hours=1.5),
        _warning("landslide", "土砂災害の警報等"),
        _warning("rain", "大雨の警報等"),
        _warning("surge", "高潮の警報等"),
        _warning("flood", "指定河川洪水予報", Site.RIVER),
        _warning("gauge", "受け持ち区間の洪水予報", Site.GAUGE),
        Signal("warning.wind", "風の警報等", Site.AREA, Family.WARNING, scale=_WIND, by_sub_area=True),
        Signal(
            "warning.tsunami",
            "津波警報等",
            Site.AREA,
            Family.WARNING,
            scale=_TSUNAMI,
            by_coast=True,
            relayed=True,
            history=24 * _HOUR,
        ),
        _risk("landslide", "土砂キキクル"),
        _risk("inundation", "浸水キキクル"),
        _risk("flood", "洪水キキクル", by_river=True),
        _outlook("outlook.landslide", "土砂災害の見通し", LEVEL, _LEVELS),
        _outlook("outlook.rain", "大雨の見通し", LEVEL, _LEVELS),
        _outlook("outlook.surge", "高潮の見通し", LEVEL, _LEVELS),
        _outlook("outlook.wind", "風の見通し", scale=_WIND),
        _outlook("rain_forecast_1h", "予想1時間雨量", "mm"),
        _outlook("rain_forecast_24h", "予想24時間雨量", "mm"),
        _forecast("chance.landslide", "土砂災害の警報級の可能性", scale=_CHANCE),
        _forecast("chance.rain", "大雨の警報級の可能性", scale=_CHANCE),
        _forecast("chance.surge", "高潮の警報級の可能性", scale=_CHANCE),
        _forecast("chance.wind", "風の警報級の可能性", scale=_CHANCE),
        _forecast("typhoon", "台風の暴風域に入る確率", "%"),
        _bulletin("record_rain", "記録的短時間大雨", 3, {"none": "なし", "issued": "発表"}, relayed=True),
        _bulletin(
            "rain_band",
            "線状降水帯",
            3,
            {"none": "なし", "imminent": "直前予測", "formed": "発生"},
            relayed=True,
        ),
        _bulletin("quake", "地震", 3, _INTENSITY),
        _bulletin(
            "distant_quake",
            "遠地地震",
            24,
            {"none": "津波の影響なし", "studying": "影響を調査中", "possible": "津波の可能性あり"},
        ),
        _river_news("overflow", "氾濫", Site.RIVER, _OVERFLOW),
        _river_news("other_river", "洪水予報（未登録の河川）", Site.JMA, _LEVELS, LEVEL),
        _river_news("other_overflow", "氾濫（未登録の河川）", Site.JMA, _OVERFLOW),
        replace(_bulletin("amendment", "電文の訂正・取消", 3, _AMENDMENTS, relayed=True), site=Site.JMA),
        _report(
            "levee",
            "堤防",
            Site.RIVER,
            minor="軽微な漏水・侵食",
            serious="異常な漏水・侵食",
            failing="決壊のおそれ",
            breach="決壊・越水",
        ),
        _report("landslide", "土砂災害", Site.DISTRICT, precursor="前兆現象", occurred="発生"),
        _report("road", "道路", Site.DISTRICT, expected="通行規制の見込み", closed="通行止め"),
        _report("fault", "水位計", Site.GAUGE, none="正常", faulty="故障"),
        Signal(
            "answer",
            "職員の判断",
            Site.CHECK,
            Family.ANSWER,
            scale={"no": "いいえ", "yes": "はい"},
            lifetime=3 * _HOUR,
        ),
    )
}
