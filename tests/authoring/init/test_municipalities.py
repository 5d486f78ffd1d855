import json
import re
from math import cos, hypot, radians

import pytest

from bot.authoring.init.municipalities import Coast, find_municipality, municipalities, tsunami_areas_in
from bot.domain.errors import BadInput


def test_the_table_has_all_of_japan():
    towns = municipalities()
    assert len({town.code for town in towns}) == len({town.full_name for town in towns}) == 1741
    assert len({town.prefecture for town in towns}) == 47
    assert sum(town.split for town in towns) == 42
    assert sum(len(town.areas) for town in towns) == 1805
    assert len(tsunami_areas_in()) == 66


def test_every_town_but_an_inland_one_has_a_tsunami_area():
    assert all(bool(town.tsunami) == (town.coast is not Coast.INLAND) for town in municipalities())


@pytest.mark.parametrize(
    "written",
    [
        "01398",
        "013986",
        "01398-6",
        "0139800",
        "０１３９８",
        "喜茂別町",
        "北海道　喜茂別町",
        "北海道虻田郡喜茂別町",
        "きもべつちょう",
        "kimobetsu town",
    ],
)
def test_a_town_is_found_however_it_is_written(written):
    assert find_municipality(written).code == "0139800"


@pytest.mark.parametrize(
    ("written", "code"),
    [("広島県府中市", "3420800"), ("茅ケ崎市", "1420700"), ("1410012", "1410000"), ("062120", "0621200")],
)
def test_a_namesake_a_variant_spelling_and_a_sub_area_are_found(written, code):
    assert find_municipality(written).code == code


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("府中市", "Use one of: 13206 東京都府中市, 34208 広島県府中市."),
        ("館山", "Did you mean 12205 千葉県館山市"),
        ("舘山市", "12205 千葉県館山市"),
        ("1398", "Did you mean 01398 北海道喜茂別町?"),
        ("342026", "Did you mean 34202 広島県呉市?"),
        ("14104", "Did you mean 14100 神奈川県横浜市?"),
        ("横浜市中区", "Did you mean 14100 神奈川県横浜市?"),
        ("99999", "Give 5 digits"),
        ("", "Give its name"),
    ],
)
def test_anything_doubtful_is_refused_with_the_choices(written, said):
    with pytest.raises(BadInput, match=re.escape(said)):
        find_municipality(written)


@pytest.mark.parametrize(
    ("name", "office", "tsunami"),
    [
        ("呉市", "340000", ["570"]),
        ("館山市", "120000", ["311"]),
        ("尾花沢市", "060000", []),
        ("広尾町", "014030", ["101"]),
        ("奄美市", "460040", ["772"]),
        ("鹿児島市", "460100", ["773"]),
        ("横須賀市", "140000", ["312", "330"]),
    ],
)
def test_a_town_has_jmas_office_and_tsunami_areas(name, office, tsunami):
    town = find_municipality(name)
    assert (town.office, [area.code for area in town.tsunami]) == (office, tsunami)


def test_the_offices_are_those_in_a_real_feeds_addresses(shared):
    feed = (shared / "jma-xml/feeds/extra_l_20220714.xml").read_text(encoding="utf-8")
    assert {town.office for town in municipalities()} == set(re.findall(r"_VPWW53_(\d{6})\.xml", feed))


def test_no_town_is_put_more_than_60_km_from_a_real_gauge_in_it(shared):
    listed = json.loads((shared / "observations/river/crisis_gauges/national_20260603T09.json").read_bytes())
    towns = {town.code[:5]: town for town in municipalities()}
    pairs = [(towns[code], g) for g in listed["items"] if (code := g["townCode"].zfill(5)) in towns]
    assert len({town for town, _ in pairs}) == 324
    for town, gauge in pairs:
        east = (town.longitude - gauge["longitude"]) * cos(radians(town.latitude))
        assert 111 * hypot(town.latitude - gauge["latitude"], east) < 60, town.name
