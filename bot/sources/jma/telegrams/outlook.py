"""Levels, rain and tide expected in each municipality, to the end of tomorrow (VPWP50)."""

from collections.abc import Iterator

from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import Reading
from bot.sources.jma.telegrams.slots import SlottedTelegram
from bot.sources.jma.telegrams.telegram import levels, places, words
from bot.sources.jma.telegrams.warning import tide_station
from bot.sources.jma.telegrams.xml import Piece, each, text, within

_LEVELS = levels({"11": 0, "21 22": 2, "31": 3, "41": 4, "51": 5})
_WIND = words({"01": "none", "20": "advisory", "30": "warning", "50": "emergency"})
_NO_VALUE = "00"
_DANGERS = {
    "土砂災害危険度": ("outlook.landslide", _LEVELS),
    "大雨浸水危険度": ("outlook.rain", _LEVELS),
    "高潮危険度": ("outlook.surge", _LEVELS),
    "風危険度": ("outlook.wind", _WIND),
}
_RAIN = {"１時間最大雨量": "rain_forecast_1h", "２４時間最大雨量": "rain_forecast_24h"}


class Outlook(SlottedTelegram):
    signals = (*(signal for signal, _ in _DANGERS.values()), *_RAIN.values())
    many_hazards = True

    def index_item(self, item: Piece) -> None:
        if within(item, "MeteorologicalInfos") != "量的予想時系列（市町村等）":
            return
        area = text(item, "Area/Code")
        for part in each(item, "Kind/Property"):
            subject = text(part, "Type")
            if subject in _DANGERS:
                signal, codes = _DANGERS[subject]
                for danger in each(part, "SignificancyPart//Significancy"):
                    code = text(danger, "Code")
                    self._add_slot(signal, area, item, danger, codes.get(code))
                    if code not in codes and code != _NO_VALUE:
                        self._not_understood(f"the {signal} code", code)
            elif subject == "雨":
                for rain in each(part, "PrecipitationPart//Precipitation"):
                    if signal := _RAIN.get(rain.get("type", ""), ""):
                        self._add_slot(signal, area, item, rain, self._number(signal, rain))
            elif subject == "高潮":
                for tide in each(part, "TidalLevelPart//TidalLevel"):
                    self._add_slot("tide_forecast", area, item, tide, self._number("tide_forecast", tide))

    def _readings(self, pack: Pack) -> Iterator[Reading]:
        for area, place in places(pack.jma.areas):
            for signal in self.signals:
                yield from self._forecast(signal, place, [area])
        if station := tide_station(pack):
            yield from self._forecast("tide_forecast", station, pack.jma.areas)
