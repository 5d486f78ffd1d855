import pytest

from bench.towns import Outcome, first_day
from bot.authoring.init.municipalities import find_municipality, municipalities

_MOST_RIVERS = max(municipalities(), key=lambda town: len(town.rivers))


@pytest.mark.parametrize(
    "code", [_MOST_RIVERS.code, "06367", "34100"], ids=["most rivers", "village", "wards"]
)
def test_a_new_pack_passes_check_and_each_rivers_level_4_and_5_gives_a_proposal(code):
    town = find_municipality(code)
    assert town.rivers and first_day(town) == Outcome()
