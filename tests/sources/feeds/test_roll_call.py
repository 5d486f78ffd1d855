"""A publisher renames a gauge or a column."""

from bot.config import Feed
from bot.domain.readings.health import Sight
from bot.sources.feeds.feed import feed_sources
from bot.sources.poller import Poller
from tests.sources.feeds.test_feed import at, polling, table, web  # noqa: F401
from tests.sources.town import town


def test_a_renamed_gauge_is_reported_at_once_and_until_it_is_named_again(web):  # noqa: F811
    poll = polling(url=web.put("a.csv", table("03:00,二河,1.00", "03:00,他所,1.00")))
    assert poll("03:05").mistakes == ()
    for clock in ("03:10", "03:20"):
        web.put("a.csv", table(f"{clock},新二河橋,3.20", f"{clock},他所,1.00"))
        (mistake,) = poll(clock).mistakes
        assert "gauge 二河 is no longer in the feed" in mistake.problem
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
