"""Constructed packs, and a board on which to see readings as the desk would."""

from datetime import datetime, timedelta

from bot.domain.pack.pack import Pack
from bot.domain.readings.board import Board
from bot.domain.readings.signals import SIGNALS
from bot.domain.times import JST
from bot.sources.jma.telegrams import read_telegram

NOON = datetime(2026, 7, 6, 12, tzinfo=JST)


def at(minutes):
    return NOON + timedelta(minutes=minutes)


def town(code="9920100", *, name="架空市", rivers=None, gauges=None, **jma):
    areas = {"office": "990000", "areas": [code], "grouped": ["990011"], "primary": ["990010"]}
    own_river = {"name": "本川", "gauge": "本町", "forecast_area": "990001000100"}
    return Pack.model_validate(
        {
            "name": name,
            "code": code,
            "latitude": 35,
            "longitude": 135,
            "manual": "constructed",
            "jma": {**areas, "tsunami": ["990"], "seismic": ["999"], **jma},
            "district": [{"name": "中央", "hazards": ["landslide"]}],
            "river": [{"kind": "洪水予報河川", "districts": ["中央"], **r} for r in rivers or [own_river]],
            "gauge": gauges or [{"name": "本町"}],
            "station": [{"name": "港", "kind": "tide"}],
            "criterion": [
                {
                    "id": "a",
                    "hazard": "landslide",
                    "level": 4,
                    "when": "warning.landslide >= 4",
                    "text": "a",
                    "cite": "a",
                }
            ],
        }
    )


TOWN = town()


def read(constructed, *swaps):
    """Each swap is a pair of strings: what the constructed telegram says, and what to put in its place."""
    written = constructed.data.decode()
    for old, new in swaps:
        assert old in written
        written = written.replace(old, new)
    return read_telegram(written.encode(), constructed.name)


def values(readings, signal, place=None):
    return [
        None if r.value is None else str(r.value)
        for r in readings
        if r.signal == signal and place in (None, r.place)
    ]


class Whiteboard:
    def __init__(self, *telegrams, pack=TOWN):
        self.board = Board(SIGNALS, {})
        self.heard = []
        for telegram in telegrams:
            self.take(read(telegram).readings(pack))

    def take(self, readings):
        self.heard += readings
        for reading in readings:
            self.board.take(reading)

    def deliver(self, deliveries):
        for delivery in deliveries:
            self.take(delivery.readings)

    def shows(self, signal, place=""):
        """A list for a forecast; "nothing" if no reading has come."""
        shown = values(self.board.series(signal, place), signal)
        return shown if SIGNALS[signal].forecast else shown[-1] if shown else "nothing"
