"""What a heading says: the role of its column, its signal and its unit."""

import re
from collections.abc import Iterable

from bot.domain.pack.pack import Pack
from bot.domain.readings.readings import plain
from bot.domain.readings.signals import Signal
from bot.files.tables import complaints
from bot.files.tables.cells import tidy

ROLES = {
    role: frozenset(words.split())
    for role, words in {
        "time": "time datetime timestamp obstime 日時 時刻 時間 時分 観測日時 観測時刻 観測時間 "
        "測定日時 測定時刻 計測日時 計測時刻 発表日時 発表時刻 年月日時 年月日時分 日付時刻",
        "date": "date 日付 年月日 月日 観測日 観測年月日",
        "signal": "signal 種別 種類 項目 観測項目 データ種別 信号",
        "place": "place station stationname gauge name obsnm 場所 地点 地点名 観測地点 観測所 観測所名 "
        "観測局 観測局名 局名 水位計 水位計名 水位観測所 名称",
        "code": "code stationcode stationid obsfcd コード 観測所コード 観測所番号 観測所記号 局番号",
        "value": "value 値 観測値 測定値 計測値 数値",
        "at": "at",
        "until": "until",
        "issued": "issued",
        "received": "received",
        "source": "source",
        "note": "note",
    }.items()
}
NEUTRAL_ONLY = ("at", "until", "issued", "received", "source", "note")
_ID_WORDS = {
    "stations": "観測所id 観測局id 局id 地点id 水位計id 地点コード 地点番号 局コード 観測局コード",
    "anything": "id gaugeid siteid sensorid deviceid",
}
STATION_IDS = frozenset(_ID_WORDS["stations"].split())
IDS = STATION_IDS.union(_ID_WORDS["anything"].split())
"""Any but STATION_IDS may as well number the rows."""
RIVERS = frozenset(["river", "rivername", "rvrnm", "河川", "河川名", "河川名称", "川名"])
WHEREABOUTS = re.compile(
    r"(?:市区?町村?|自治体|都道府県|水系)(?:名|コード)?|所在地|住所"
    r"|(?:city|town|municipality|prefecture)(?:name|code)?|address"
)
"""These, and RIVERS, tell two stations of one name apart."""
ASIDES = frozenset(["備考", "メモ", "番号", "曜日", "no", "no.", "remarks", "comment", "memo"]) | IDS
RAIN = re.compile(r"雨量|降水|降雨|rain|precip")
QUANTITY = re.compile(
    rf"{RAIN.pattern}|水位|潮位|流量|流入|放流|貯水|流速|気温|水温|温度|湿度|気圧"
    r"|風速|風向|積雪|降雪|電圧|波高|濁度|level|stage|tide|discharge|flow|temp|wind|snow|volt"
)
"""Something that is measured, whether or not it is a signal."""
FORECAST = re.compile(r"予測|予想|見込|forecast|predict")
_SYNONYMS = {
    word: signal
    for signal, words in {
        "stage": "level waterlevel stg 河川水位 現在水位 観測水位",
        "rain_10m": "10分間雨量",
        "rain_1h": "時間雨量 60分雨量 60分間雨量",
    }.items()
    for word in words.split()
}
_UNIT = re.compile(r"[(\[_](?:単位:?)?(?:t\.?p\.?)?(mm|cm|m)[)\]]?$|単位:?(mm|cm|m)\b")
_ZONE = re.compile(
    r"[(\[_]?(?:jst|(?:utc|gmt)(?:[+-][\d:]+)?|日本時間|日本標準時|(?:協定)?世界(?:標準)?時)[)\]]?$"
)
_HINTS = {
    kind: re.compile(pattern)
    for kind, pattern in {
        "stage": r"水位|(?<![a-z])(stage|suii)(?![a-z])",
        "tide": r"潮位|(?<![a-z])tide(?![a-z])",
        "rain": r"雨量|降水|(?<![a-z])(rain|rainfall|uryo)(?![a-z])",
        "other": r"予測|予想|流量|貯水|累加|累計|積算|forecast|discharge|cumulative",
    }.items()
}
_RAIN_PERIODS = {
    "rain_10m": re.compile(r"10分間?(雨量|降水)|rain_10m(?!in)"),
    "rain_1h": re.compile(r"(?<!\d)(1?時間|60分間?)(雨量|降水)|rain_?(1h|60min)"),
}


def bare(heading: str) -> str:
    """Without its unit or time zone."""
    return _ZONE.sub("", _UNIT.sub("", _folded(heading)))


def key(heading: str) -> str:
    return re.sub(r"[-_/・#]", "", bare(heading))


def unit_in(text: str) -> str:
    found = _UNIT.search(_folded(text))
    return found[1] or found[2] if found else ""


def _folded(text: str) -> str:
    return plain(text[:200]).lower().replace("\ufeff", "")


def signal_words(pack: Pack) -> dict[str, Signal]:
    """Each signal under the `key` of its name, its label and its usual headings."""
    words = {word: pack.signals[name] for word, name in _SYNONYMS.items()}
    return words | {
        key(word): signal for signal in pack.signals.values() for word in (signal.label, signal.name)
    }


def hinted_signal(texts: Iterable[str]) -> str | None:
    """What titles or a file's name say that bare numbers are. Rain taken for a stage is a false order."""
    text = tidy(" ".join(texts)).lower()
    kinds = [kind for kind, pattern in _HINTS.items() if pattern.search(text)]
    if kinds == ["rain"]:
        kinds = [signal for signal, pattern in _RAIN_PERIODS.items() if pattern.search(text)]
        if len(kinds) != 1:
            raise complaints.UNKNOWN_PERIOD()
    if len(kinds) > 1 or "other" in kinds:
        raise complaints.UNCLEAR_SIGNAL()
    return kinds[0] if kinds else None
