"""Kure's manual lifts for a river that is clearly falling, with little rain upstream (水害編(7)エ)."""

import pytest

from bot.files.packs import load_rulebook
from tests.town import Night


@pytest.mark.parametrize(
    ("rain", "levels", "lifts"),
    [
        (0, ("2.14", "2.10", "2.05"), True),
        (0, ("1.80", "1.80", "1.80"), True),
        (0, ("2.05", "2.10", "2.14"), False),
        (4, ("2.14", "2.10", "2.05"), False),
    ],
)
def test_lifting_waits_for_the_river_to_fall_and_the_rain_to_ease(rain, levels, lifts):
    night = Night(load_rulebook("kure"))
    night.reads("02:00", stage={"二河": "2.60"})
    night.approve_all()
    for clock, level in zip(("02:30", "03:00", "03:30"), levels, strict=True):
        night.reads(clock, stage={"二河": level}, warning_rain=rain)
    assert bool(night.proposed("lift")) == lifts
