from datetime import datetime, timedelta

import pytest
from pydantic import ValidationError

from bot.config import Feed
from bot.domain.errors import BadInput
from bot.fakes.web import SandboxWeb
from bot.sources.feeds.feed import feed_sources
from bot.sources.fetch import HttpFetch
from bot.sources.source import Unreachable
from tests.sources.town import gauges, shown, town

CRISIS = {"name": "白銀橋", "silent_below": "231.13", "levee_top": "232.40"}
MARKED = {"name": "二河", "thresholds": {"氾濫注意水位": "2.00"}}


@pytest.fixture
def web():
    with SandboxWeb() as server:
        yield server


def at(clock):
    return datetime.fromisoformat(f"2026-07-01T{clock}+09:00")


def table(*rows):
    lines = (f"2026-07-01 {row.replace(',', ',stage,', 1)}\n" for row in rows)
    return f"time,signal,place,value\n{''.join(lines)}".encode()


def polling(pack=None, **feed):
    (source,) = feed_sources([(pack or town(), [Feed(**feed)])])
    return lambda clock: source.poll(HttpFetch(), at(clock))


def news(haul):
    return [(time[3:], value) for d in haul.deliveries for time, _, value in shown(d.readings)]


def test_only_new_or_changed_rows_are_delivered_again(web):
    poll = polling(url=web.put("a.csv", table("03:00,二河,9", "03:00,二河,-1", "03:00,他所,5")), every="1s")
    haul = poll("03:05")
    assert (news(haul), haul.mistakes) == ([("03:00", "-1")], ())
    assert haul.deliveries[0].readings[0].source == "観測データ（127.0.0.1）"
    assert news(poll("03:06")) == []
    web.put("a.csv", table("03:00,二河,-2", "03:10,二河,2.5"))
    assert news(poll("03:15")) == [("03:00", "-2"), ("03:10", "2.5")]


def test_neither_a_frozen_file_nor_blanks_nor_other_towns_keep_it_fresh(web):
    poll = polling(url=web.put("a.csv", table("03:00,二河,1", "04:00,二河,欠測", "04:00,他所,1")))
    assert poll("04:05").newest == poll("09:00").newest == at("03:00")


def test_a_bad_row_is_reported_beside_the_good_and_html_is_an_error(web):
    poll = polling(url=web.put("a.csv", table("03:00,二河,x", "03:10,二河,2.5")) + "?key=secret")
    haul = poll("03:15")
    assert (news(haul), haul.mistakes[0].file, haul.mistakes[0].where) == (
        [("03:10", "2.5")],
        "a.csv",
        "line 2",
    )
    web.put("a.csv", b"<html>Please log in</html>")
    with pytest.raises(BadInput, match="web page"):
        poll("03:16")


def test_a_feed_with_none_of_our_places_says_so(web):
    haul = polling(url=web.put("a.csv", table("03:00,二川,1")))("03:05")
    assert (haul.newest, haul.mistakes[0].mend) == (None, "Did you mean 二河?")


def test_a_row_from_the_future_is_reported_and_masks_nothing(web):
    rows = ["12:00,二河,0.1", "03:00,二河,2.5", "03:30,二河,2.6", "23:50,二河,"]
    poll = polling(url=web.put("a.csv", table(*rows)))
    haul = poll("03:05")
    assert (news(haul), haul.newest) == ([("03:00", "2.5")], at("03:00"))
    assert "future" in haul.mistakes[0].problem
    # A fast clock only makes a reading late. Nine hours is the wrong zone.
    assert news(poll("03:30")) == [("03:30", "2.6")]
    assert (news(poll("12:01")), poll("12:02").newest) == ([], at("03:30"))


def test_a_high_level_in_the_wrong_zone_is_taken_once_as_of_now_with_the_time_that_it_claimed(web):
    poll = polling(town(gauge=[MARKED]), url=web.put("a.csv", table("11:50,二河,2.4", "12:00,二河,2.6")))
    haul = poll("03:05")
    assert (news(haul), haul.deliveries[0].readings[0].at) == ([("03:05", "2.6")], at("12:00"))
    assert news(poll("03:06")) == []
    web.put("a.csv", table("03:10,二河,2.8", "12:10,二河,2.1"))
    assert news(poll("03:15")) == [("03:10", "2.8")]


def test_a_misdated_row_that_stays_in_the_file_never_outranks_the_true_level(web):
    poll = polling(town(gauge=[MARKED]), url=web.put("a.csv", table("23:00,二河,3.2", "03:00,二河,0.4")))
    assert news(poll("03:05")) == [("03:00", "0.4")]
    web.put("a.csv", table("23:00,二河,3.2", "03:10,二河,0.3"))
    assert news(poll("03:15")) == [("03:10", "0.3")]


def test_a_high_level_from_a_fast_clock_is_taken_only_once(web):
    poll = polling(town(gauge=[MARKED]), url=web.put("a.csv", table("03:10,二河,2.6")))
    assert (news(poll("03:00")), news(poll("03:05"))) == ([], [("03:10", "2.6")])


def test_crisis_gauges_are_rightly_silent(web):
    url, mixed = web.put("a.csv", table()), town(gauge=[CRISIS, *gauges("二河")])
    assert polling(town(gauge=[CRISIS]), url=url)("09:00").newest == at("09:00")
    assert polling(mixed, url=url, silent=True)("09:00").newest == at("09:00")
    assert polling(mixed, url=url)("09:00").newest is None
    web.put("a.csv", table("03:00,白銀橋,231.5"))
    assert polling(mixed, url=url)("09:00").newest == at("09:00")
    web.put("a.csv", table("03:00,白銀橋,231.5", "03:00,二河,1"))
    assert polling(mixed, url=url)("09:00").newest == at("03:00")


def test_a_gauge_that_measured_down_in_an_earlier_file_is_known_to_be_over_the_top(web):
    poll = polling(town(gauge=[CRISIS]), url=web.put("a.csv", table("03:00,白銀橋,-0.05")))
    poll("03:01")
    web.put("a.csv", table("03:10,白銀橋,0.10"))
    assert news(poll("03:11")) == [("03:10", "232.50")]


def test_towns_that_share_an_address_share_one_fetch_with_its_secret(web):
    feed = {
        "url": web.put("a.csv", table("03:00,二河,1", "03:00,三芳,2")),
        "header": "X-Key",
        "header_env": "KEY",
    }
    towns = [
        (town(), [Feed(**feed)]),
        (town("1220500", gauge=gauges("三芳")), [Feed(**feed, every="10s")]),
        (town("0621200"), [Feed(**feed, columns={"value": "wrong"})]),
    ]
    (source,) = feed_sources(towns, environ={"KEY": "s3cret\n"})
    haul = source.poll(HttpFetch(), at("03:05"))
    assert [(d.municipality, d.readings[0].value) for d in haul.deliveries] == [
        ("3420200", 1),
        ("1220500", 2),
    ]
    assert "columns.value" in haul.mistakes[0].problem
    assert [request.headers["x-key"] for request in web.requests] == ["s3cret"]
    assert source.every == timedelta(seconds=10)
    with pytest.raises(BadInput, match="KEY is not set"):
        feed_sources(towns, environ={})


def test_a_feed_sends_each_of_its_headers(web):
    url = web.put("a.csv", table("03:00,二河,1"))
    towns = [(town(), [Feed(url=url, headers_env={"X-Id": "ID", "X-Key": "KEY"})])]
    (source,) = feed_sources(towns, environ={"ID": "kure", "KEY": "s3cret"})
    source.poll(HttpFetch(), at("03:05"))
    assert [(each.headers["x-id"], each.headers["x-key"]) for each in web.requests] == [("kure", "s3cret")]
    with pytest.raises(BadInput, match="KEY is not set"):
        feed_sources(towns, environ={"ID": "kure"})


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"url": "https://a.example/", "folder": "in"},
        {"url": "a.example/readings.csv"},
        {"folder": "in", "every": "0.5s"},
        {"url": "https://a.example/", "header": "X-Key"},
    ],
)
def test_an_incomplete_feed_is_refused(keys):
    with pytest.raises(ValidationError):
        Feed(**keys)


def test_a_file_written_byte_by_byte_gives_each_whole_reading_and_no_complaint(tmp_path):
    poll, whole, taken = polling(folder=tmp_path), table("03:00,二河,12.53", "03:10,二河,13"), []
    (tmp_path / "~$a.xlsx").write_bytes(b"\x04lock")
    for length in range(len(whole) + 1):
        (tmp_path / "a.csv").write_bytes(whole[:length])
        haul = poll("03:15")
        taken += news(haul)
        assert haul.mistakes == ()
    assert taken == [("03:00", "12.53"), ("03:10", "13")]


def test_a_file_that_stays_cut_off_or_broken_is_reported_and_costs_no_other(tmp_path):
    poll = polling(folder=tmp_path)
    (tmp_path / "a.csv").write_bytes(table("03:00,二河,2.45", "03:10,二河,2.5")[:-1])
    (tmp_path / "b.xlsx").write_bytes(b"PK\x03\x04")
    assert news(poll("03:15")) == [("03:00", "2.45")]
    haul = poll("03:16")
    assert (news(haul), {mistake.file for mistake in haul.mistakes}) == ([], {"a.csv", "b.xlsx"})


def test_a_folder_that_is_gone_is_unreachable(tmp_path):
    with pytest.raises(Unreachable, match="gone"):
        polling(folder=tmp_path / "gone")("03:00")
