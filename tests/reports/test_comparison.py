from bot.desk.replay import replay
from bot.domain.readings.readings import Arrival
from bot.domain.state.cards import Choice
from bot.reports.comparison import compare
from tests.town import at, readings, town


def played(when):
    """北 is purple and 南 red, and every card is widened."""
    rulebook, time = town([("L", "landslide", 4, when, "")]), at("01:00")
    frame = Arrival(time, list(readings(rulebook.pack, time, risk_landslide={"": 0, "北": 4, "南": 3})))
    return replay(rulebook, [frame], approve=Choice(widen=True))


def test_a_district_that_widening_ordered_has_its_level_as_soon_as_one_that_was_proposed():
    (difference,) = compare(played("risk.landslide >= 4"), played("risk.landslide >= 3"))
    assert (difference.change, difference.districts) == ("same", ("北", "南"))
