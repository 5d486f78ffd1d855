"""The meshes that ship with the packs."""

import csv

import pytest

from bot.domain.readings.mesh import Point, mesh_at
from bot.files.packs import load_pack

TOTALS = {"kure": 521, "obanazawa": 442, "kimobetsu": 259, "tateyama": 153}


@pytest.mark.parametrize(("name", "total"), TOTALS.items())
def test_every_district_has_meshes_and_every_mesh_a_district(name, total):
    pack = load_pack(name)
    assert list(pack.meshes.districts) == [district.name for district in pack.districts]
    assert len(set().union(*pack.meshes.districts.values())) == len(pack.all_meshes) == total
    assert "総務省統計局" in pack.meshes.credit
    assert pack.meshes.approximate == (len(pack.districts) > 1)


@pytest.mark.parametrize("name", TOTALS)
def test_they_are_those_of_the_statistics_bureaus_list(name, shared):
    pack = load_pack(name)
    listed = (shared / "observations/geo/mesh/municipality_meshes_2020.csv").read_text(encoding="utf-8")
    rows = csv.DictReader(listed.splitlines())
    assert set(pack.all_meshes) == {row["mesh3"] for row in rows if row["city_code"] == pack.code[:5]}


@pytest.mark.parametrize(
    ("name", "latitude", "longitude", "district"),
    [
        ("kure", 34.118, 132.793, "豊浜"),  # 斎島
        ("kure", 34.165, 132.573, "阿賀"),  # 情島, which is nearer to 倉橋島
        ("kure", 34.060, 132.533, "倉橋"),  # 鹿島
        ("kure", 34.180, 132.866, "豊"),  # 御手洗
        ("tateyama", 34.975, 139.757, "西岬"),  # 洲崎
    ],
)
def test_outlying_places_are_in_their_own_district_alone(name, latitude, longitude, district):
    mesh = mesh_at(Point(longitude, latitude))
    assert [name for name, own in load_pack(name).meshes.districts.items() if mesh in own] == [district]
