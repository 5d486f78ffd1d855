"""A publisher renames a gauge or a column."""

from bot.config import Feed
from bot.domain.readings.health import Sight
from bot.sources.feeds.feed import feed_sources
from bot.sources.poller import Poller
from tests.sources.feeds.test_feed import at, polling, table, web  # noqa: F401
from tests.sources.town import stations, town


def test_a_renamed_gauge_is_reported_at_once_and_until_it_is_named_again(web):  # noqa: F811
    poll = polling(url=web.put("a.csv", table("03:00,二河,1.00", "03:00,他所,1.00")))
    assert poll("03:05").mistakes == ()
    for clock in ("03:10", "03:20"):
        web.put("a.csv", table(f"{clock},新二河橋,3.20", f"{clock},他所,1.00"))
        (mistake,) = poll(clock).mistakes
        assert "stage of 二河 is no longer in the feed" in mistake.problem
        assert mistake.problem.endswith("新二河橋")
    web.put("a.csv", table("03:30,二河,3.20"))
    assert poll("03:30").mistakes == ()


def test_a_gauge_that_misses_one_edition_is_not_taken_for_renamed(web):  # noqa: F811
    poll = polling(url=web.put("a.csv", table("03:00,二河,1.00", "03:00,他所,1.00")))
    poll("03:05")
    web.put("a.csv", table("03:10,他所,1.00"))
    assert poll("03:15").mistakes == ()


def test_a_feed_with_a_renamed_column_is_lost_at_the_third_poll(web):  # noqa: F811
    def edition(heading):
        return web.put("a.csv", f"観測時刻,観測所,{heading}\n2026-07-01 03:00,二河,1.00\n".encode())

    (source,) = feed_sources([(town(), [Feed(url=edition("水位"))])])
    poller = Poller([source], lambda _: None, lambda *_: None, lambda: at("03:05"))
    assert poller.poll(source).sight is Sight.FRESH
    edition("ほかの見出し")
    assert [poller.poll(source).sight for _ in range(3)] == [Sight.FRESH, Sight.FRESH, Sight.STALE]
    edition("水位")
    assert poller.poll(source).sight is Sight.FRESH
    poller.close()


def test_a_rename_is_seen_in_a_file_that_keeps_its_old_rows(web):  # noqa: F811
    old = ["02:50,二河,1.00", "03:00,二河,1.00"]
    poll = polling(url=web.put("a.csv", table(*old)))
    poll("03:05")
    web.put("a.csv", table(*old, "03:03,他所の簡易水位計,1.00"))
    assert poll("03:06").mistakes == ()
    web.put("a.csv", table(*old, "03:10,新二河橋,3.20"))
    assert ["新二河橋" in mistake.problem for mistake in poll("03:15").mistakes] == [True]


def test_a_rename_is_seen_in_a_folder_with_a_file_for_each_edition(tmp_path):
    poll = polling(folder=tmp_path)
    for number, row in enumerate(
        ["02:50,二河,1.00", "03:00,二河,1.00", "03:00,松ヶ瀬,1.00", "03:00,他所,1.00"]
    ):
        (tmp_path / f"{number}.csv").write_bytes(table(row))
    assert poll("03:05").mistakes == poll("03:06").mistakes == ()
    (tmp_path / "next.csv").write_bytes(table("03:10,新二河橋,3.20", "03:10,松ヶ瀬,1.00"))
    poll("03:15")
    assert ["of 二河" in mistake.problem for mistake in poll("03:16").mistakes] == [True]


def test_one_renamed_column_of_two_is_reported(web):  # noqa: F811
    def edition(heading):
        return web.put("a.csv", f"日時,観測所,水位,{heading}\n2026-07-01 03:00,二河,1.00,30\n".encode())

    poll = polling(town(station=stations("rain", 二河=None)), url=edition("時間雨量"))
    assert poll("03:05").mistakes == ()
    edition("雨量値")
    (mistake,) = poll("03:06").mistakes
    assert mistake.problem.startswith("rain_1h of 二河")
    assert mistake.problem.endswith("雨量値")
