from decimal import Decimal

from bot.files.tables import read_table
from tests.sources.town import gauges, shown, stations, town


def read(shared, pattern, pack):
    (path,) = (shared / "observations").glob(pattern)
    contents = read_table(path.read_bytes(), path.name, pack)
    assert contents.mistakes == ()
    return contents.readings


def test_yamaguchis_export_of_the_koto_river_flood(shared):
    readings = read(shared, "series/kotogawa*", town(gauge=gauges("持世寺")))
    known = [reading for reading in readings if reading.value is not None]
    assert (len(readings), len(readings) - len(known)) == (7 * 144, 106)
    assert max(reading.value for reading in known) == Decimal("7.47")
    assert f"{next(r.time for r in known if r.value >= Decimal('5.5')):%m-%d %H:%M}" == "07-01 01:20"
    assert shown(readings[-1:]) == [("02 00:00", "持世寺", "3.25")]


def test_kures_column_for_each_gauge(shared):
    readings = read(shared, "series/kure_stage*", town(gauge=gauges("町田", "松ケ瀬", "二河", "藤浪")))
    first = [("町田", "0.24"), ("松ケ瀬", "0.04"), ("二河", "1.01"), ("藤浪", "-0.07")]
    assert shown(readings[:4]) == [("02 00:00", *each) for each in first]


def test_kures_hourly_rain_is_not_taken_for_a_namesake_gauge(shared):
    readings = read(
        shared, "series/kure_rain*", town(gauge=gauges("郷原"), station=stations("rain", 焼山=None))
    )
    assert {(reading.signal, reading.place) for reading in readings} == {("rain_1h", "焼山")}
    assert shown(readings[4:6]) == [("02 00:50", "焼山", None), ("02 01:00", "焼山", "3")]


def test_a_year_of_crisis_gauges(shared):
    readings = read(shared, "series/crisis*", town(gauge=[{"name": "白銀橋", "codes": ["0600000063"]}]))
    assert (len(readings), shown(readings)[0]) == (260, ("26 00:50", "白銀橋", "231.19"))


def test_the_national_list_of_crisis_gauges(shared):
    readings = read(
        shared, "river/crisis_gauges/*", town(gauge=[{"name": "桂川橋", "codes": ["1000000264"]}])
    )
    assert shown(readings) == [("03 09:20", "桂川橋", "113.52")]
