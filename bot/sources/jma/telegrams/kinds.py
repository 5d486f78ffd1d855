"""The kinds of telegram that are read, and why the others are not."""

from dataclasses import dataclass
from datetime import timedelta

from bot.domain.errors import Bilingual
from bot.domain.readings.readings import plain
from bot.sources.jma.telegrams.bulletin import WeatherBulletin
from bot.sources.jma.telegrams.chance import Chances
from bot.sources.jma.telegrams.outlook import Outlook
from bot.sources.jma.telegrams.quake import Earthquake
from bot.sources.jma.telegrams.river import RiverForecast
from bot.sources.jma.telegrams.telegram import Telegram
from bot.sources.jma.telegrams.tsunami import TsunamiWarnings
from bot.sources.jma.telegrams.typhoon import StormProbability
from bot.sources.jma.telegrams.warning import (
    LandslideWarnings,
    RainWarnings,
    Summary,
    SurgeWarnings,
    WindWarnings,
)


@dataclass(frozen=True, slots=True)
class Kind:
    code: str
    """How the code in a file's name begins."""
    title: str
    family: type[Telegram]
    life: timedelta | None = None
    """The age past which it is not worth fetching. None: it stands until replaced."""
    replaces: bool = True
    """Whether earlier ones with the same code and office need not be fetched."""


_HOUR = timedelta(hours=1)
_WARNING = "気象警報・注意報（Ｒ０６）"

TSUNAMI = Kind("VTSE41", "津波警報・注意報・予報a", TsunamiWarnings, replaces=False)
LANDSLIDE = Kind("VPWW56", f"{_WARNING}（土砂）", LandslideWarnings)
RAIN = Kind("VPWW55", f"{_WARNING}（大雨）", RainWarnings)
SURGE = Kind("VPWW57", f"{_WARNING}（高潮）", SurgeWarnings)
WIND = Kind("VPWW58", f"{_WARNING}（暴風）", WindWarnings)
SUMMARY = Kind("VPWS50", f"{_WARNING}（集約通報）", Summary, _HOUR)
RIVER = Kind("VXKO", "指定河川洪水予報", RiverForecast)
BULLETIN = Kind("VPBS50", "府県気象防災速報", WeatherBulletin, 3 * _HOUR, replaces=False)
INTENSITY = Kind("VXSE51", "震度速報", Earthquake, 3 * _HOUR, replaces=False)
EARTHQUAKE = Kind("VXSE53", "震源・震度に関する情報", Earthquake, 24 * _HOUR, replaces=False)
OUTLOOK = Kind("VPWP50", "気象警報・注意報時系列情報（Ｒ０６）", Outlook, 24 * _HOUR)
CHANCE = Kind("VPFD61", "早期注意情報（明後日まで）", Chances, 24 * _HOUR)
TYPHOON = Kind("VPTA", "台風の暴風域に入る確率", StormProbability, 12 * _HOUR)

WARNINGS = (LANDSLIDE, RAIN, SURGE, WIND)
KINDS = (TSUNAMI, SUMMARY, *WARNINGS, RIVER, BULLETIN, INTENSITY, EARTHQUAKE, OUTLOOK, CHANCE, TYPHOON)
"""In the order of fetching."""

_BY_TITLE = {plain(kind.title): kind for kind in KINDS}
# These still flow beside their successors, but lag, and show a level 4 as an ordinary warning.
_TRANSITIONAL = {
    plain(title): successor
    for title, successor in {
        "気象警報・注意報": "VPWW55 to VPWW58",
        "気象特別警報・警報・注意報": "VPWW55 to VPWW58",
        "気象警報・注意報（Ｈ２７）": "VPWW55 to VPWW58",
        "気象特別警報報知": "VPWW55 to VPWW58",
        "土砂災害警戒情報": LANDSLIDE.code,
        "記録的短時間大雨情報": BULLETIN.code,
        "警報級の可能性（明日まで）": CHANCE.code,
    }.items()
}


def kind_titled(title: str) -> Kind | None:
    return _BY_TITLE.get(plain(title))


def why_passed_over(title: str) -> str:
    if successor := _TRANSITIONAL.get(plain(title)):
        return Bilingual(
            f"{title} is in the format of before May 2026, and {successor} took its place",
            f"{title}は2026年5月より前の形式で、{successor.replace(' to ', '〜')} に代わりました",
        )
    return Bilingual(
        f"{title[:60]} holds nothing that a criterion reads", f"{title[:60]}に、基準が使う値はありません"
    )
