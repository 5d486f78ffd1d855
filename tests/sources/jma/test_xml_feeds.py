import pytest

from bot.domain.readings.health import Sight
from bot.fakes import telegrams as made
from bot.fakes.jma import SandboxJma
from bot.fakes.web import SandboxWeb
from bot.sources.fetch import HttpFetch
from bot.sources.jma.atom import read_feed
from bot.sources.jma.xml_feeds import xml_sources
from bot.sources.poller import Poller
from tests.sources.jma.telegrams.towns import NOON, TOWN, Whiteboard, at, town, values

DAY = 24 * 60


class Room(Whiteboard):
    """The real poller and sources, before a JMA whose short feeds hold three entries."""

    def __init__(self):
        super().__init__()
        self.now, self.announced, self.reported, self.hauls = NOON, [], [], []
        self.jma = SandboxJma(lambda: self.now, short=3)
        self.publish = self.jma.publish
        self.start()

    def start(self, packs=(TOWN,), deadline=10):
        self.poller = Poller(
            xml_sources(packs, self.jma.xml_url),
            lambda deliveries: (self.hauls.append(deliveries), self.deliver(deliveries)),
            lambda source, health: self.announced.append((source.name, health.sight)),
            lambda: self.now,
            lambda source, mistakes: self.reported.extend(map(str, mistakes)),
            lambda: HttpFetch(deadline),
        )

    def poll(self, *names, minute=None):
        self.now = self.now if minute is None else at(minute)
        chosen = [source for source in self.poller.sources if not names or source.name[4:] in names]
        return [self.poller.poll(source).sight for source in chosen]

    def crowd(self, minute):
        """Pushes everything off the short feeds."""
        elsewhere = town("9820100", office="980000", seismic=["888"])
        for _ in range(3):
            self.publish(made.warning(elsewhere, at(minute), "wind", "advisory"))
            self.publish(made.quake(elsewhere, at(minute), "1"))

    def fetched(self):
        return [request.path[1:] for request in self.jma.asked("xml/data/")]


@pytest.fixture
def room():
    room = Room()
    with room.jma:
        yield room


def test_each_wanted_telegram_is_fetched_once_for_all_towns(room):
    neighbour = town("9920200")
    room.start([TOWN, neighbour])
    wanted = [
        room.publish(made.warning(town(areas=["9920100", "9920200"]), NOON, "rain", 3)),
        room.publish(made.summary([TOWN], NOON)),
    ]
    room.publish(made.warning(town(office="980000"), NOON, "rain", 5))
    for _ in range(2):
        assert set(room.poll()) == {Sight.FRESH}
    assert sorted(room.fetched()) == sorted(wanted)
    told = {d.municipality for haul in room.hauls for d in haul if "3" in values(d.readings, "warning.rain")}
    assert told == {"9920100", "9920200"}
    assert [request.status for request in room.jma.asked("xml/feed/extra.xml")] == [200, 304]
    assert len(room.jma.asked("xml/feed/extra_l.xml")) == 1


def test_tsunami_is_polled_most_often_and_only_for_a_coast():
    tsunami, *others = xml_sources([TOWN], "http://127.0.0.1/")
    assert (tsunami.signals, tsunami.every.total_seconds()) == (("warning.tsunami",), 15)
    assert all(source.every > tsunami.every for source in others)
    assert len(xml_sources([town(tsunami=[])], "http://127.0.0.1/")) == len(others)


def test_a_cold_start_tells_what_is_in_force_and_not_what_is_over(room):
    over = [
        room.publish(made.warning(TOWN, at(-DAY), "rain", 5)),
        room.publish(made.river(TOWN, at(-DAY), "本川", 5)),
        room.publish(made.bulletin(TOWN, at(-DAY), "formed")),
    ]
    room.publish(made.warning(TOWN, at(-600), "rain", 2))
    room.publish(made.river(TOWN, at(-600), "本川", 3))
    room.publish(made.tsunami(TOWN, at(-DAY), "major"))
    room.publish(made.tsunami(TOWN, at(-600), "none"))
    room.publish(made.warning(TOWN, at(-90), "surge", 4))  # Its release is in neither feed yet.
    room.publish(made.summary([TOWN], at(-5), {"rain": 2, "landslide": 4}))
    room.crowd(-1)
    room.poll("tsunami", "extra")
    assert len(room.hauls) == 2
    assert [room.shows(f"warning.{hazard}") for hazard in ("rain", "landslide", "surge")] == ["2", "4", "0"]
    assert (values(room.heard, "warning.flood"), values(room.heard, "warning.tsunami")) == (["3"], ["none"])
    assert not set(over) & set(room.fetched())


def test_a_week_with_no_telegram_is_calm_but_outranks_no_late_one(room):
    room.poll()
    assert (room.shows("warning.tsunami"), room.shows("warning.flood", "本川")) == ("none", "0")
    assert room.shows("warning.rain") == "nothing"
    room.publish(made.river(TOWN, at(-24), "本川", 4, sent=NOON))
    room.poll()
    assert room.shows("warning.flood", "本川") == "4"


def test_without_long_feeds_or_summary_the_short_feeds_work_and_nothing_is_called_calm(room):
    for feed in "extra_l", "eqvol_l", "regular":
        room.jma.fail(f"xml/feed/{feed}", 404)
    room.publish(made.warning(TOWN, NOON, "landslide", 4))
    for _ in range(3):
        room.poll()
    assert [(reading.signal, reading.value) for reading in room.heard] == [("warning.landslide", 4)]
    assert "extra_l.xml: 127.0.0.1: HTTP 404. It will be tried again" in room.reported
    room.jma.mend()
    room.poll(minute=2)
    assert (room.shows("warning.tsunami"), room.shows("warning.flood", "本川")) == ("none", "0")


def test_what_scrolled_off_during_an_outage_is_caught_up(room):
    room.crowd(0)
    room.poll()
    room.now = at(120)
    room.publish(made.river(TOWN, at(30), "本川", 4))
    room.publish(made.tsunami(TOWN, at(30), "advisory"))
    room.crowd(119)
    room.poll()
    assert (room.shows("warning.flood", "本川"), room.shows("warning.tsunami")) == ("4", "advisory")


def test_a_drill_does_not_stand_in_for_the_real_telegram_before_it(room):
    room.publish(made.river(TOWN, at(-300), "本川", 4))
    room.publish(made.river(TOWN, at(-5), "本川", 0, drill=True))
    room.poll("extra")
    assert room.shows("warning.flood", "本川") == "4"


def test_two_rivers_under_one_code_are_both_read(room):
    second = {"name": "支川", "forecast_area": "990001000200"}
    both = town(rivers=[{"name": "本川", "forecast_area": "990001000100"}, second])
    room.start([both])
    room.publish(made.river(both, at(-9), "支川", 4))
    room.publish(made.river(both, at(-5), "本川", 2))
    room.poll("extra")
    assert [room.shows("warning.flood", river) for river in ("本川", "支川")] == ["2", "4"]


@pytest.mark.parametrize("fault", ["404", "html"])
def test_a_telegram_that_fails_costs_no_other_and_is_tried_again(room, fault):
    landslide = made.warning(TOWN, NOON, "landslide", 4)
    path = room.publish(landslide)
    room.publish(made.warning(TOWN, NOON, "rain", 3))
    room.jma.remove(path) if fault == "404" else room.jma.put(path, b"<html>Busy</html>")
    room.poll("extra")
    assert (room.shows("warning.landslide"), room.shows("warning.rain")) == ("nothing", "3")
    assert room.poll("extra", minute=3) == [Sight.STALE]
    room.jma.put(path, landslide.data)
    assert room.poll("extra") == [Sight.FRESH]
    assert room.shows("warning.landslide") == "4"


def test_a_telegram_that_keeps_failing_is_asked_for_ever_more_rarely(room):
    path = room.publish(made.warning(TOWN, NOON, "landslide", 4))
    room.jma.remove(path)
    for minute in range(30):
        room.poll("extra", minute=minute)
    assert room.fetched() == [path] * 8
    assert len(room.reported) == 1


def test_an_old_warning_does_not_stand_in_for_a_release_that_cannot_be_fetched(room):
    room.publish(made.tsunami(TOWN, at(-DAY), "major"))
    room.publish(made.river(TOWN, at(-DAY), "本川", 5))
    for release in made.tsunami(TOWN, at(-600), "none"), made.river(TOWN, at(-600), "本川", 0):
        room.jma.remove(room.publish(release))
    room.poll()
    room.poll()
    assert room.heard == []


@pytest.mark.parametrize("fault", ["404", "html", "headers", "body"])
def test_a_broken_warning_feed_lowers_nothing_and_tsunami_still_arrives(room, fault):
    room.publish(made.warning(TOWN, NOON, "landslide", 4))
    room.poll("extra")
    room.start(deadline=0.5)
    feed = "xml/feed/extra.xml"
    if fault in ("headers", "body"):
        room.jma.drip(feed, fault)
    else:
        room.jma.remove(feed) if fault == "404" else room.jma.put(feed, b"<html>Log in</html>")
    room.publish(made.tsunami(TOWN, at(6), "warning"))
    assert room.poll("tsunami", "extra", minute=6) == [Sight.FRESH, Sight.STALE]
    assert (room.shows("warning.landslide"), room.shows("warning.tsunami")) == ("4", "warning")


def test_a_tsunami_telegram_waits_for_no_earthquake_and_no_history(room):
    tsunami = room.publish(made.tsunami(TOWN, NOON, "major"))
    room.publish(made.quake(TOWN, NOON, "6+"))
    room.poll("tsunami")
    assert [request.path[1:] for request in room.jma.requests] == ["xml/feed/eqvol.xml", tsunami]
    assert room.shows("warning.tsunami") == "major"


def test_a_late_summary_does_not_undo_a_newer_warning(room):
    room.publish(made.warning(TOWN, at(-1), "landslide", 4))
    room.poll()
    room.publish(made.summary([TOWN], NOON, {"landslide": 2}, sent=at(1)))
    room.poll(minute=1)
    assert room.shows("warning.landslide") == "4"


def test_quiet_feeds_are_believed_while_summaries_come_and_not_after(room):
    room.publish(made.warning(TOWN, NOON, "landslide", 4))
    for minute in range(0, 61, 20):
        room.now = at(minute)
        room.publish(made.summary([TOWN], room.now, {"landslide": 4}, since=NOON))
        assert set(room.poll()) == {Sight.FRESH}
    room.poll(minute=91)
    assert set(room.poll(minute=97)) == {Sight.STALE}
    assert room.shows("warning.landslide") == "4"


def test_a_frozen_warning_feed_is_given_away_by_the_summary(room):
    room.poll()
    room.now = at(20)
    room.publish(made.summary([TOWN], at(20), {"rain": 4}, since=at(15)))
    room.poll("regular")
    assert room.poll("tsunami", "extra") == [Sight.FRESH, Sight.STALE]
    assert room.shows("warning.rain") == "4"
    room.publish(made.warning(TOWN, at(15), "rain", 4))
    room.poll("extra")
    announced = [sight for name, sight in room.announced if name == "jma-extra"]
    assert announced == [Sight.FRESH, Sight.STALE, Sight.FRESH]


def test_a_link_to_another_host_is_fetched_from_the_configured_one(room):
    path = room.publish(made.warning(TOWN, NOON, "rain", 3))
    with SandboxWeb() as other:
        for name in "extra", "extra_l":
            feed = bytes(HttpFetch()(f"{room.jma.xml_url}feed/{name}.xml"))
            room.jma.put(f"xml/feed/{name}.xml", feed.replace(room.jma.url.encode(), other.url.encode()))
        room.poll("extra")
        assert (other.requests, room.fetched()) == ([], [path])


def test_jmas_real_feeds_are_read(shared):
    def entries(name):
        data = (shared / "jma-xml/feeds" / name).read_bytes()
        return read_feed(data, name, "http://127.0.0.1/xml/", lambda entry: True).entries

    assert {entry.kind.code for entry in entries("feed_extra_20261111T2258.xml")} == {"VPTA"}
    assert {entry.kind.code for entry in entries("eqvol_20210524.xml")} == {"VXSE51", "VXSE53"}
    river = entries("extra_l_20220714.xml")[0]
    assert river.series == "VXKO51_040000_名取川"
    assert river.url == "http://127.0.0.1/xml/data/20220713122203_0_VXKO51_040000.xml"


def test_a_pack_with_no_forecast_river_still_hears_of_its_towns_river(room):
    room.start([town(rivers=[{"name": "小川"}])])
    room.publish(made.river(TOWN, NOON, "本川", 5, places=["広"], flooded=True))
    room.poll("extra")
    assert (values(room.heard, "other_river"), values(room.heard, "other_overflow")) == (["5"], ["occurred"])


@pytest.mark.parametrize(("own", "issuing"), [("014030", "014100"), ("460040", "460100")])
def test_tokachi_and_amami_fetch_their_chances_from_the_office_that_issues_them(room, own, issuing):
    room.start([town(office=own)])
    room.publish(made.chance(town(office=issuing), NOON, {"rain": ["high"]}))
    room.publish(made.warning(town("9820100", office=issuing), NOON, "rain", 4))
    room.poll()
    assert (room.shows("chance.rain"), room.shows("warning.rain")) == (["high"], "nothing")


def test_a_release_ends_its_distant_earthquake_in_the_same_poll(room):
    room.publish(made.distant_quake(NOON, "possible"))
    room.publish(made.tsunami(TOWN, NOON, "advisory"))
    room.poll()
    assert room.shows("distant_quake") == "possible"
    room.publish(made.tsunami(TOWN, at(5), "none"))
    room.poll("tsunami", minute=5)
    assert room.shows("distant_quake") == "none"


def test_a_cancellation_read_after_a_restart_is_still_told(room):
    room.publish(made.river(TOWN, at(-30), "本川", 4))
    room.publish(made.river(TOWN, at(-5), "本川", 4, cancel=True))
    room.poll("extra")
    assert room.shows("amendment", "本川の洪水予報") == "cancelled"


def test_an_earthquake_feed_that_misses_its_scheduled_ashfall_forecast_is_frozen(room):
    entry = f"<entry><title>降灰予報（定時）</title><updated>{NOON.isoformat()}</updated></entry>"
    room.jma.put("xml/feed/eqvol.xml", f"<feed><updated>{NOON.isoformat()}</updated>{entry}</feed>".encode())
    assert room.poll("tsunami", minute=200) == [Sight.FRESH]
    assert room.poll("tsunami", minute=220) == [Sight.STALE]
