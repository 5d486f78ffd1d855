"""A constructed town on a row of meshes: 51323400 in the west to 51323409 in the east."""

import json
import re

import pytest

from bot.files.packs import load_pack
from tests.running import command

PACK = """
name = "試験市"
code = "3420200"
latitude = 34.25
longitude = 132.5
manual = "構成例"
jma = { office = "340000", areas = ["3420200"] }
district = [
  { name = "本土", hazards = ["landslide"], towns = { landslide = ["西町1～2丁目", "岬"] } },
  { name = "島", hazards = ["landslide"], towns = { landslide = ["沖ノ浦"] } },
]
river = [{ name = "西川", kind = "中小河川", districts = ["本土"], towns = { "本土" = ["西町1丁目"] } }]
[[criterion]]
id = "a"
hazard = "landslide"
level = 4
when = "risk.landslide >= 4"
text = "紫"
cite = "1"
"""
GSI = "NO,共通ID,施設・場所名,住所,洪水,崖崩れ、土石流及び地滑り,高潮,地震,津波,内水氾濫,緯度,経度\n"


def east(meshes):
    return 132.5 + meshes / 80


def strip(start, end, **fields):
    corners = [(start, 34.251), (end, 34.251), (end, 34.257), (start, 34.257), (start, 34.251)]
    outline = {"type": "Polygon", "coordinates": [[[east(x), y] for x, y in corners]]}
    return {"type": "Feature", "properties": fields, "geometry": outline}


def geojson(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


def points(**towns):
    return "大字町丁目名,緯度,経度\n" + "".join(f"{name},34.254,{east(x)}\n" for name, x in towns.items())


@pytest.fixture
def run(tmp_path):
    (tmp_path / "pack.toml").write_text(PACK, encoding="utf-8")

    def run(what, *options, **files):
        arguments = ["import", what, "--rules", str(tmp_path), *options]
        for name, text in files.items():
            (tmp_path / name).write_bytes(text.encode("cp932"))
            arguments += [f"--{name.replace('_', '-')}"] if name in ("boundary", "mesh_list") else []
            arguments.append(str(tmp_path / name))
        result = command(*arguments)
        return result.exit_code, result.output

    return run


def columns(folder):
    meshes = load_pack(folder).meshes
    assert all(mesh.startswith("5132340") for own in meshes.districts.values() for mesh in own)
    return {name: "".join(m[-1] for m in own) for name, own in (meshes.districts | meshes.rivers).items()}


def test_an_islands_near_shore_does_not_fall_to_the_town_across_the_strait(run, tmp_path):
    land = geojson(strip(0.1, 4.9), strip(5.1, 9.9))
    code, said = run(
        "meshes", towns=points(西町一丁目=0.5, 西町二丁目=2.5, 岬=4.8, 大字沖の浦=9.8, 謎=3), boundary=land
    )
    assert (code, columns(tmp_path)) == (0, {"本土": "01234", "島": "56789", "西川": "01"})
    assert load_pack(tmp_path).meshes.approximate
    assert "passed over (add them to towns.csv) (1): 謎" in said


def test_between_two_points_the_border_meshes_belong_to_both(run, tmp_path):
    run("meshes", towns=points(岬=0.5, 沖ノ浦=9.5), boundary=geojson(strip(0.1, 9.9)))
    assert columns(tmp_path) == {"本土": "012345", "島": "456789", "西川": "012345"}


def test_areas_divide_exactly_and_other_municipalities_are_passed_over(run, tmp_path):
    areas = geojson(
        strip(0, 2.5, S_NAME="岬", CITY_NAME="試験市"),
        strip(2.5, 4, S_NAME="島地区", CITY_NAME="試験市"),
        strip(4, 9, S_NAME="岬", CITY_NAME="隣町"),
        strip(1.2, 1.4, 河川名="西川"),
    )
    run("meshes", "--credit", 'e-Stat "2020"', areas=areas)
    assert columns(tmp_path) == {"本土": "012", "島": "23", "西川": "1"}
    meshes = load_pack(tmp_path).meshes
    assert (meshes.approximate, meshes.credit) == (False, 'e-Stat "2020"')


def test_a_towns_own_mesh_list_is_taken_as_it_is_and_replaced_only_by_force(run, tmp_path):
    listed = "メッシュ一覧\n地区,メッシュコード\n本土,51323400\n島,5132-3401\n"
    assert run("meshes", mesh_list=listed)[0] == 0
    assert columns(tmp_path) == {"本土": "0", "島": "1", "西川": "0"}
    code, said = run("meshes", mesh_list=listed + "島,51323402\n")
    assert (code, "--force" in said, columns(tmp_path)["島"]) == (2, True, "1")
    run("meshes", "--force", mesh_list=listed + "島,51323402\n")
    assert columns(tmp_path)["島"] == "12"


def test_towns_csv_overrules_the_packs_lists(run, tmp_path):
    (tmp_path / "towns.csv").write_text("district,towns\n島,岬 謎\n", encoding="utf-8")
    run(
        "meshes", areas=geojson(strip(0, 1, name="西町1丁目"), strip(1, 2, name="岬"), strip(2, 3, name="謎"))
    )
    assert columns(tmp_path) == {"本土": "0", "島": "12", "西川": "01"}


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"towns": points(岬=1)}, "--boundary"),
        ({"areas": geojson(strip(0, 1, X="岬"))}, "--name-field"),
        ({"areas": geojson(strip(0, 9000, name="岬"))}, "feature 1: its position"),
        ({"areas": geojson(strip(0, 1))[:-9]}, "not whole GeoJSON"),
        ({"mesh_list": "district,mesh\n島,51329900\n"}, "line 2: its position"),
        ({"mesh_list": "city_code,mesh\n01398,51323400\n"}, "nothing in 試験市"),
    ],
)
def test_bad_input_is_explained_and_writes_nothing(run, tmp_path, files, said):
    code, output = run("meshes", **files)
    assert (code, said in output, (tmp_path / "meshes.toml").exists()) == (2, True, False)


def test_shelters_keep_their_hazards_and_one_for_earthquakes_alone_is_left_out(run, tmp_path):
    sites = GSI + (
        "1,E3420200001201,西小学校,広島県試験市西町2-1-1,1,,,1,1,,34.254,132.51\n"
        "2,E3420200002201,浜公園,広島県試験市沖ノ浦5,,,,1,,,34.254,132.61\n"
        "3,E3420300001201,隣小学校,広島県隣町1,1,1,1,1,1,1,34.3,132.9\n"
    )
    lodgings = (
        "共通ID,施設・場所名,住所,受入対象者\nE3420200003111,浜会館,広島県試験市沖ノ浦5,\n"
        "E3420200004111,島会館,広島県試験市沖ノ浦9,\nE3420200005121,福祉の家,広島県試験市岬1,要配慮者\n"
    )
    assert run("shelters", sites=sites, lodgings=lodgings)[0] == 0
    assert [(s.name, s.district, s.address, s.hazards) for s in load_pack(tmp_path).shelters] == [
        ("西小学校", "本土", "西町2-1-1", ("tsunami", "flood")),
        ("島会館", "島", "沖ノ浦9", ()),
    ]


def test_a_pack_with_one_district_needs_only_the_mesh_list(run, tmp_path):
    (tmp_path / "pack.toml").write_text(re.sub(r'  \{ name = "島".*\n', "", PACK), encoding="utf-8")
    run("meshes", mesh_list="都道府県市区町村コード,基準メッシュ・コード\n34202,51323400\n34203,51323401\n")
    assert (columns(tmp_path)["本土"], load_pack(tmp_path).meshes.approximate) == ("0", False)


@pytest.mark.parametrize(
    ("mark", "hazards"),
    [
        *((yes, ("landslide", "flood")) for yes in ("〇", "○", "◯", "●", "1.0", "１", " 1", "有", "TRUE")),
        *((no, ("landslide",)) for no in ("", "0", "0.0", "×", "－", "なし", "FALSE")),
    ],
)
def test_a_shelters_mark_is_read_however_it_was_typed(run, tmp_path, mark, hazards):
    run("shelters", sites=f"{GSI}1,E3420200001201,西小学校,試験市西町2-1,{mark},1,,,,,34.254,132.51\n")
    assert load_pack(tmp_path).shelters[0].hazards == hazards


@pytest.mark.parametrize("mark", ["△", "2階以上"])
def test_a_mark_that_could_mean_either_is_refused(run, tmp_path, mark):
    code, said = run("shelters", sites=f"{GSI}1,E3420200001201,西小学校,試験市西町2-1,{mark},1,,,,,,\n")
    assert (code, (tmp_path / "gsi_shelters.toml").exists()) == (2, False)
    assert f"line 2: '{mark}' does not say whether 西小学校" in said


@pytest.mark.parametrize(
    "corners", [[(123, 24), (153, 24), (153, 45)], [(132.5, 34.2), (132.6, 34.2), (142.5, 43.2)]]
)
def test_an_outline_far_larger_than_any_municipality_is_refused(run, corners):
    outline = {"type": "Polygon", "coordinates": [[*corners, corners[0]]]}
    code, said = run("meshes", areas=geojson(strip(0, 1, name="岬") | {"geometry": outline}))
    assert (code, "feature 1: the area is far larger than any municipality" in said) == (2, True)


def test_a_position_may_be_in_full_width_digits(run, tmp_path):
    run("shelters", sites=f"{GSI}1,E3420200001201,西小学校,試験市西町2-1,1,,,,,,３４．２５,１３２．５\n")
    (shelter,) = load_pack(tmp_path).shelters
    assert (shelter.latitude, shelter.longitude) == (34.25, 132.5)
