import json

from bot.authoring.init.municipalities import find_municipality, municipalities
from bot.authoring.init.rivers import forecast_rivers, rivers_in


def test_a_river_is_named_without_its_prefecture_and_its_system():
    (river,) = rivers_in(find_municipality("古座川町"))
    assert (river.official, river.name, river.kana) == ("和歌山県古座川水系古座川", "古座川", "こざがわ")


def test_no_town_has_two_rivers_of_one_name_and_every_river_can_be_read_out():
    for town in municipalities():
        assert len({river.name for river in rivers_in(town)}) == len(town.rivers)
    for river in forecast_rivers().values():
        assert river.kana and river.english.isascii() and len(river.name.split()) == 1


def test_each_river_has_the_towns_that_jma_lists(shared):
    listed = json.loads((shared / "jma-xml/codes/river_to_cities.json").read_text(encoding="utf-8"))
    for code, river in listed.items():
        ours = {town.code[:5] for town in forecast_rivers()[code].towns}
        assert ours == {city["code"][:5] for city in river["cities"]}
