"""`hinan init --data`, on constructed files."""

import io
import zipfile
from decimal import Decimal

import pytest

from bot.files.packs import load_pack
from tests.authoring.public import town
from tests.authoring.public.town import MESHES, columns, files, init_from, proposed_for_purple
from tests.running import command


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    return folder / "pack", init_from(folder, files()).stdout


def made(folder, data, *options, **named):
    result = init_from(folder, data, *options, **named)
    assert result.exit_code == 0, result.output
    return load_pack(folder / "pack"), result.output


def without(*names):
    return {name: content for name, content in files().items() if name not in names}


def test_districts_add_up_their_areas_and_have_their_readings(whole):
    folder, said = whole
    assert [(d.name, d.kana, d.english, d.households, d.people) for d in load_pack(folder).districts] == [
        ("上田", "かみた", "Kamita", 140, 340),
        ("中里", "なかさと", "Nakasato", 30, 70),
        ("青葉", "あおば", "Aoba", 200, 400),
    ]
    assert "810 in 370 households" in said and "Missing" not in said
    assert "Correct `kana` and `english` (1): 青葉" in said


def test_a_border_mesh_is_in_both_districts_and_the_harbour_in_none(whole):
    assert columns(load_pack(whole[0])) == {"上田": "01", "中里": "23", "青葉": "345"}


@pytest.mark.parametrize(("column", "districts"), [(2, ["中里"]), (3, ["中里", "青葉"])])
def test_a_purple_mesh_proposes_only_for_the_districts_in_it(whole, column, districts):
    assert proposed_for_purple(whole[0], MESHES[column]) == [("landslide", 4, districts)]


def test_shelters_have_their_hazards_and_the_district_that_they_stand_in(whole):
    folder, said = whole
    assert [(s.name, s.district, set(s.hazards)) for s in load_pack(folder).shelters] == [
        ("上田 小学校", "上田", {"flood", "landslide"}),
        ("浜の高台", "青葉", {"tsunami"}),
        ("中里会館", "中里", set()),
    ]
    assert "designates no site for: surge." in said


def test_stations_are_those_in_the_town_that_work_and_measure_rain_or_tide(whole):
    pack = load_pack(whole[0])
    assert {(s.kind, s.code, s.datum) for s in pack.stations} == {
        ("rain", "45001", None),
        ("rain", "45002", None),
        ("tide", "124599", Decimal("-1.381")),
    }
    assert [district.rain for district in pack.districts] == ["西山", "東浜", "東浜"]


def test_the_sign_off_page_has_the_map_the_datum_the_credits_and_the_national_default(whole):
    page = whole[0].parent / "sheet.html"
    assert command("check", "--config", whole[0] / "config.toml", "--html", page).exit_code == 0
    html = page.read_text(encoding="utf-8")
    drawing = html[html.index('<svg role="img"') : html.index("</svg>")]
    for title in (f"{MESHES[0]} 上田", f"{MESHES[3]} 中里、青葉", "浜の高台", "西山", "青葉港"):
        assert f"<title>{title}</title>" in drawing
    for words in ("T.P. -1.381 m", "e-Stat", "国土地理院", "デジタル庁", "国の設定例のまま"):
        assert words in html
    assert "農林水産省" not in html  # Its one former town was of no use.


def test_former_municipalities_come_before_the_names_of_places(tmp_path):
    former = [((0, 3.6), "1220501000", "豊房村２−１"), ((3.6, 6), "1220502000", "北条町")]
    pack, _ = made(
        tmp_path, files() | {"MA0002_2020_2020_12.zip": town.shapes(("KEY", "KCITY_NAME"), former)}
    )
    assert [(each.name, each.people) for each in pack.districts] == [("豊房", 410), ("北条", 400)]


def test_too_many_places_make_one_district(tmp_path):
    areas = [((n / 20, (n + 1) / 20), f"12205{n:03}0", f"第{n}町", 8101, 1, 2) for n in range(1, 80)]
    pack, _ = made(tmp_path, {"census.zip": town.census(areas)})
    assert [(each.name, each.people) for each in pack.districts] == [("全域", 158)]


def test_without_the_census_the_whole_town_still_has_its_meshes_and_shelters(tmp_path):
    pack, said = made(tmp_path, without("r2ka12205.zip"))
    assert (columns(pack), pack.districts[0].people) == ({"全域": "012345"}, None)
    assert {shelter.district for shelter in pack.shelters} == {"全域"}
    assert "census areas (e-Stat): nothing for 館山市" in said and "code=12205" in said


def test_a_ward_with_no_census_file_keeps_its_meshes_and_is_named(tmp_path):
    meshes = "都道府県市区町村コード,基準メッシュ・コード\n14151,52393650\n14152,52393651\n14153,52393652\n"
    areas = [((0, 1), "141510010", "西", 8101, 5, 9), ((1, 2), "141520010", "中", 8101, 6, 8)]
    pack, said = made(tmp_path, {"m.csv": meshes.encode(), "c.zip": town.census(areas)}, town="相模原市")
    assert columns(pack) == {"緑区": "0", "中央区": "1", "南区": "2"}
    assert [each.people for each in pack.districts] == [9, 8, None]
    assert "(e-Stat) of 南区" in said and "code=14153" in said and "code=14151" not in said


def test_a_town_with_no_rain_station_gets_the_nearest_and_is_told(tmp_path):
    table = town.amedas(隣=("45001", 9, "01"), 遠方=("45002", 15, "01"))
    pack, said = made(tmp_path, files() | {"amedastable.json": table})
    assert [each.name for each in pack.stations if each.kind == "rain"] == ["隣"]
    assert "the nearest outside it was taken (1): 隣" in said


def test_a_tide_station_on_another_datum_is_not_passed_off_as_tp(tmp_path):
    pack, said = made(tmp_path, files() | {"tide_area.json": town.tides("MSL（平均潮位）")})
    tide = pack.stations[-1]
    assert tide.datum is None and "MSL（平均潮位）" in tide.notes[0]
    assert "no height above T.P." in said


@pytest.mark.parametrize("name", files())
def test_a_file_that_is_cut_short_costs_only_its_own_part(tmp_path, name):
    pack, said = made(tmp_path, files() | {name: files()[name][:30]})
    assert said.partition("Missing:")[2].partition("Check:")[0].count("\n  - ") == 1
    assert set(pack.all_meshes) == set(MESHES) and pack.shelters and pack.stations


def test_an_empty_folder_gives_the_offline_pack_and_lists_what_to_get_in_japanese(tmp_path):
    pack, said = made(tmp_path, {}, "--lang", "ja")
    assert [each.name for each in pack.districts] == ["全域"]
    assert said.count("館山市の分が見つかりません") == said.count("https://") == 8


def test_a_folder_that_is_not_there_writes_nothing(tmp_path):
    result = command("init", "館山市", tmp_path / "pack", "--data", tmp_path / "nowhere", "--lang", "ja")
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "フォルダではありません" in result.stderr


def test_a_name_in_the_data_stays_text_on_the_page_and_in_the_table(tmp_path):
    areas = [((0, 3), "122050010", "=1+1", 8101, 1, 2), ((3, 6), "122050020", '<b>"東', 8101, 1, 2)]
    made(tmp_path, {"census.zip": town.census(areas)})
    command("check", "--rules", tmp_path / "pack", "--html", tmp_path / "sheet.html")
    assert '<b>"東' not in (html := (tmp_path / "sheet.html").read_text(encoding="utf-8"))
    assert "&lt;b&gt;&quot;東</text>" in html
    assert ",=" not in (tmp_path / "pack/districts.csv").read_text(encoding="utf-8")


@pytest.mark.parametrize("character", ["\ufffd", "\ue001"], ids=["damaged", "the publisher's own"])
def test_a_character_that_cannot_be_read_is_marked_and_the_pack_still_loads(tmp_path, character):
    sites = files()["12205_2.csv"].replace("高台".encode(), f"{character}台".encode())
    pack, said = made(tmp_path, files() | {"12205_2.csv": sites})
    assert pack.shelters[1].name == "浜の〓台"
    assert "Correct each 〓 (1): 浜の〓台" in said


def test_a_row_with_no_mesh_is_passed_over(tmp_path):
    pack, _ = made(tmp_path, {"mesh.csv": files()["mesh_12.csv"] + b"12205,,\r\n"})
    assert columns(pack) == {"全域": "012345"}


def test_a_census_table_whose_rows_have_slipped_is_not_used(tmp_path):
    with zipfile.ZipFile(io.BytesIO(town.census())) as archive:
        shp, dbf = archive.read("data.shp"), archive.read("data.dbf")
    slipped = dbf.replace(b" 122050030", b"122050030") + b" "
    pack, said = made(tmp_path, files() | {"r2ka12205.zip": town.zipped(shp=shp, dbf=slipped)})
    assert "is not a whole Shapefile" in said and pack.districts[0].people is None
