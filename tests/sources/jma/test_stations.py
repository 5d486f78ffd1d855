"""AMeDAS and tide files, constructed in JMA's shapes unless the test says otherwise."""

import json
from datetime import datetime, timedelta

import pytest

from bot.domain.errors import BadInput
from bot.domain.times import JST
from bot.fakes.web import SandboxWeb
from bot.sources.fetch import HttpFetch
from bot.sources.jma.amedas import amedas_source
from bot.sources.jma.tide import tide_source
from tests.sources.town import shown, stations, town

PACK = town(station=stations("rain", 呉="67511", 焼山=None) + stations("tide", 呉港="166745"))


@pytest.fixture
def web():
    with SandboxWeb() as server:
        yield server


def at(clock):
    return datetime.fromisoformat(f"2026-07-05T{clock}+09:00")


def rain(web, start, *amounts, code="67511"):
    stamps = (f"{start + timedelta(minutes=10 * n):%Y%m%d%H%M%S}" for n in range(len(amounts)))
    rows = {
        s: {"precipitation10m": a, "precipitation1h": [30.5, 0]} for s, a in zip(stamps, amounts, strict=True)
    }
    web.put(f"amedas/data/point/{code}/{start:%Y%m%d_%H}.json", json.dumps(rows).encode())


def tide(web, centimetres, code="166745"):
    day = {"time": "2026-07-05T00:00:00+09:00", "station_code": code, "interval": 15, "tide": centimetres}
    web.put("tidelevel/data/tide/tide_obs_20260705_166745.json", json.dumps(day).encode())


def polled(source, now, signal):
    haul = source.poll(HttpFetch(), now)
    return shown(r for delivery in haul.deliveries for r in delivery.readings if r.signal == signal)


def test_flagged_rain_is_unknown_and_never_zero(web):
    rain(web, at("03:00"), [0, 0], [2.5, 1], [0, 1], [0, 6], [None, 5], [4, 4], [9, 2])
    values = [value for *_, value in polled(amedas_source([PACK], web.url), at("04:08"), "rain_10m")]
    assert values == ["0", "2.5", None, None, None, None, None]


def test_the_past_days_are_fetched_once_and_then_only_news_is_delivered(web):
    for back in range(1, 40):
        rain(web, at("03:00") - timedelta(hours=3 * back), *[[1, 0]] * 18)
    rain(web, at("03:00"), *[[1, 0]] * 4)
    source = amedas_source([PACK], web.url)
    first = polled(source, at("03:38"), "rain_10m")
    assert first[0] == ("01 03:00", "呉", "1")
    assert len(first) == 4 * 144 + 4
    web.requests.clear()
    rain(web, at("03:00"), *[[1, 0]] * 4, [7.5, 0])
    assert polled(source, at("03:48"), "rain_10m") == [("05 03:40", "呉", "7.5")]
    assert len(web.requests) == 1


def test_a_file_that_has_not_begun_yet_is_no_fault(web):
    rain(web, at("00:00"), *[[1, 0]] * 18)
    haul = amedas_source([PACK], web.url).poll(HttpFetch(), at("03:02"))
    assert (haul.newest, haul.mistakes) == (at("02:50"), ())


def test_towns_share_a_station_and_a_dead_one_is_named(web):
    other = town("3420300", station=stations("rain", 隣="67511", 倉橋="67566"))
    rain(web, at("03:00"), *[[1, 0]] * 4)
    haul = amedas_source([PACK, other], web.url).poll(HttpFetch(), at("03:38"))
    assert [{r.place for r in delivery.readings} for delivery in haul.deliveries] == [{"呉"}, {"隣"}]
    assert len(web.asked("amedas/data/point/67511/20260705_03")) == 1
    assert "67566 (倉橋) has no recent value" in str(haul.mistakes[-1])


def test_html_in_place_of_rain_is_an_error(web):
    web.put("amedas/data/point/67511/20260705_03.json", b"<html>")
    with pytest.raises(BadInput, match="20260705_03"):
        amedas_source([PACK], web.url).poll(HttpFetch(), at("04:00"))


def test_jmas_own_file_for_tokyo(web, shared):
    real = (shared / "observations/jma/amedas/point_44132_20241123_18.json").read_bytes()
    web.put("amedas/data/point/44132/20241123_18.json", real)
    source = amedas_source([town(station=stations("rain", 東京="44132"))], web.url)
    found = polled(source, datetime(2024, 11, 23, 20, 58, tzinfo=JST), "rain_1h")
    assert (len(found), found[0][:2], float(found[0][2])) == (len(json.loads(real)), ("23 18:00", "東京"), 0)


def test_the_tide_is_the_highest_of_five_minutes_in_metres(web):
    tide(web, [-12] * 20 + [255] * 10 + [261, None, 32767] + [250] * 7 + [32767] * 20 + [300] * 3)
    haul = tide_source([PACK], web.url).poll(HttpFetch(), at("00:18"))
    expected = [("05 00:05", "呉港", "-0.12"), ("05 00:10", "呉港", "2.61"), ("05 00:15", "呉港", None)]
    assert (shown(haul.deliveries[0].readings), haul.newest) == (expected, at("00:10"))


def test_another_stations_tide_is_refused(web):
    tide(web, [100] * 200, code="124531")
    with pytest.raises(BadInput, match="166745"):
        tide_source([PACK], web.url).poll(HttpFetch(), at("01:00"))


def test_no_station_with_a_code_no_source():
    packs = [town(station=stations("rain", 焼山=None))]
    assert amedas_source(packs, "http://127.0.0.1/") is tide_source(packs, "http://127.0.0.1/") is None
