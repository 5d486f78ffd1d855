from datetime import timedelta

import pytest

from bot.config import Jma
from bot.fakes import telegrams as made
from bot.fakes.jma import SandboxJma
from bot.fakes.tiles import SandboxTiles
from bot.sources.catalogue import jma_sources
from bot.sources.fetch import HttpFetch
from tests.domain.review.test_jma_news import Listening
from tests.town import at

MESH = "51322400"
ALL = ("land", "inund", "flood_mesh")


class Watching(Listening):
    def __init__(self):
        super().__init__()
        self.jma = SandboxJma(lambda: self.now)
        self.tiles = SandboxTiles(self.jma, self.desk.pack.all_meshes, "bosai/")
        sources = jma_sources([self.desk.pack], Jma(xml_url=self.jma.xml_url, web_url=self.jma.web_url))
        self._sources = {source.name: source for source in sources}

    def warned(self, hazard, level):
        self.jma.publish(made.warning(self.desk.pack, self.now, hazard, level))
        self._poll("jma-extra")
        self._poll("kikikuru")

    def sees(self, clock, **layers):
        self.waits_until(at(clock) + timedelta(minutes=11))
        self.tiles.publish(at(clock), **layers)
        self._poll("kikikuru")

    def unknown(self):
        with self.desk._ledger.looking() as turn:
            maps = ("landslide", "inundation", "flood")
            return [name for name in maps if not turn.evaluation.value(f"risk.{name}").known]

    def _poll(self, name):
        for delivery in self._sources[name].poll(HttpFetch(), self.now).deliveries:
            self.desk.take(delivery.readings)


@pytest.fixture
def night():
    night = Watching()
    with night.jma:
        yield night


def test_a_blank_layer_beside_a_purple_one_is_unknown_and_told_once_until_it_has_colour(night):
    for clock in "09:00", "09:10":
        night.sees(clock, landslide={MESH: 4}, blank=["flood_mesh"])
    assert night.unknown() == ["flood"]
    (told,) = night.told()
    assert told.startswith("09:11 洪水キキクルに色がまったくありません。")
    night.sees("09:20", landslide={MESH: 4})
    assert night.unknown() == []


@pytest.mark.parametrize(
    ("hazard", "level", "unknown"),
    [
        ("landslide", 2, []),
        ("landslide", 3, ["landslide"]),
        ("rain", 3, ["inundation", "flood"]),
        ("rain", 4, ["inundation", "flood"]),
    ],
)
def test_a_warning_that_comes_after_a_blank_frame_puts_its_layers_in_doubt(night, hazard, level, unknown):
    night.sees("09:00", blank=ALL)
    assert night.unknown() == []
    night.warned(hazard, level)
    assert night.unknown() == unknown


def test_ordinary_weather_raises_no_doubt(night):
    night.sees("09:00", landslide={MESH: 3}, inundation={MESH: 3}, blank=ALL)
    night.warned("rain", 3)
    night.sees("09:10", landslide={MESH: 3}, inundation={MESH: 2}, blank=ALL)
    night.sees("09:20", landslide={MESH: 2}, blank=ALL)
    night.sees("09:30", blank=ALL)
    assert (night.unknown(), night.told()) == ([], [])


def test_a_layer_may_fade_beside_a_purple_one_but_not_vanish_from_purple(night):
    night.sees("09:00", landslide={MESH: 4}, inundation={MESH: 2}, flood={MESH: 4}, blank=ALL)
    night.sees("09:10", landslide={MESH: 4}, blank=ALL)
    assert night.unknown() == ["flood"]
