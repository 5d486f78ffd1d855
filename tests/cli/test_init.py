import json
import re
import shlex

import pytest

from bot.config import load_config
from bot.files.packs import load_pack
from tests.authoring.check.town import run
from tests.authoring.public.town import files, init_from


def proposals(folder, *paths):
    lines = map(json.loads, run("replay", "--rules", folder, "--json", *paths).stdout.splitlines())
    return [(line["hazard"], line["level"], line["districts"]) for line in lines if line["kind"] == "issue"]


def replayed(folder, *rows):
    file = folder / "readings.csv"
    file.write_text("time,signal,place,value\n" + "\n".join(f"2026-07-01 {row}" for row in rows))
    return proposals(folder, file)


@pytest.mark.parametrize(
    ("name", "head", "districts"),
    [
        ("静岡市", "市長", ["静岡市南部", "静岡市北部"]),
        ("足立区", "区長", ["全域"]),
        ("小笠原村", "村長", ["全域"]),
        ("新得町", "町長", ["全域"]),
    ],
    ids=["split", "ward", "island", "Hokkaido"],
)
def test_a_new_pack_passes_its_checks_and_cases_and_proposes_on_warnings_alone(
    tmp_path, name, head, districts
):
    folder = tmp_path / "new" / "town"
    assert run("init", name, folder).exit_code == 0
    assert run("check", "--config", folder / "config.toml").exit_code == 0
    assert run("test", "--rules", folder).exit_code == 0
    assert load_config(folder / "config.toml").town(name).settings.approvers[0].title == head
    rows = "01:00,warning.landslide,,3", "02:00,warning.rain,,4", "03:00,warning.landslide,,4"
    assert replayed(folder, *rows) == [
        ("landslide", 3, districts),
        ("flood", 4, districts),
        ("landslide", 4, districts),
    ]


def test_a_warning_for_one_sub_area_is_proposed_only_there(tmp_path):
    run("init", "14100", tmp_path)
    assert replayed(tmp_path, "01:00,warning.landslide,1410012,4") == [("landslide", 4, ["横浜市南部"])]


def test_a_town_on_two_seas_is_warned_by_either(tmp_path):
    run("init", "横須賀市", tmp_path)
    assert replayed(tmp_path, "01:00,warning.tsunami,330,warning") == [("tsunami", 4, ["全域"])]


def test_real_telegrams_reach_a_new_pack(tmp_path, shared):
    run("init", "12205", tmp_path)
    tsunami = sorted((shared / "jma-xml/real_tsunami_20231009").glob("*VTSE41*"))
    assert proposals(tmp_path, *tsunami) == [("tsunami", 4, ["全域"])]
    assert proposals(tmp_path, shared / "jma-xml/real_2026/VPWW55_chiba.xml") == [("flood", 3, ["全域"])]


def test_an_inland_town_is_told_that_tsunami_is_not_watched_and_can_ask_for_it(tmp_path):
    assert "Tsunami   NOT WATCHED" in run("init", "登米市", tmp_path / "dry").stdout
    assert run("init", "登米市", tmp_path / "wet", "--tsunami", "宮城県").exit_code == 0
    assert replayed(tmp_path / "wet", "01:00,warning.tsunami,,major") == [("tsunami", 4, ["全域"])]


def test_a_low_town_off_jmas_list_watches_the_nearest_coast_and_is_told_so(tmp_path):
    assert "CHECK THIS" in run("init", "蟹江町", tmp_path).stdout
    assert load_pack(tmp_path).jma.tsunami == ("391",)


def test_a_forecast_river_proposes_at_each_level_and_then_lifting(tmp_path):
    assert "Rivers    最上川" in run("init", "尾花沢市", tmp_path).stdout
    rows = (f"0{hour}:00,warning.flood,丹生川,{level}" for hour, level in enumerate((3, 4, 5)))
    assert replayed(tmp_path, *rows) == [("flood", level, ["全域"]) for level in (3, 4, 5)]
    with (tmp_path / "readings.csv").open("a") as file:
        file.write("\n2026-07-01 05:00,warning.flood,丹生川,2\n2026-07-01 09:00,warning.rain,,0")
    lines = run("replay", "--rules", tmp_path, "--json", "--approve", tmp_path / "readings.csv").stdout
    assert "lift" in [json.loads(line)["kind"] for line in lines.splitlines()]


def test_a_river_example_reaches_the_towns_districts_once_it_is_moved_into_the_pack(tmp_path):
    run("init", "横浜市", tmp_path)
    assert [river.name for river in load_pack(tmp_path).rivers] == ["多摩川", "鶴見川"]
    (tmp_path / "examples/river-level.toml").rename(tmp_path / "river-level.toml")
    assert {river.districts for river in load_pack(tmp_path).rivers} == {("横浜市北部", "横浜市南部")}


@pytest.mark.parametrize("existing", ["config.toml", "other.toml", "cases/flood.toml"])
def test_nothing_is_written_beside_or_over_what_is_there(tmp_path, existing):
    (tmp_path / existing).parent.mkdir(exist_ok=True)
    (tmp_path / existing).write_text("mine")
    assert run("init", "34202", tmp_path).exit_code == 2
    assert [path.read_text() for path in tmp_path.rglob("*") if path.is_file()] == ["mine"]


def test_a_failure_half_way_leaves_no_half_pack(tmp_path):
    (tmp_path / "examples").write_text("a file where a folder must go")
    result = run("init", "34202", tmp_path)
    assert (result.exit_code, list(tmp_path.rglob("*.toml"))) == (2, [])
    assert "cannot be written" in result.stderr


@pytest.mark.parametrize("arguments", [["府中市"], ["登米市", "--tsunami", "999"]])
def test_bad_input_makes_no_folder(tmp_path, arguments):
    result = run("init", *arguments, tmp_path / "town")
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "Use one of" in result.stderr


def test_no_tsunami_draft_orders_out_the_whole_town(tmp_path):
    run("init", "須崎市", tmp_path)
    for grade, place in (("advisory", "海岸"), ("major", "津波浸水想定区域")):
        (tmp_path / "sea.csv").write_text(
            f"time,signal,place,value\n2026-07-01 10:00,warning.tsunami,,{grade}"
        )
        lines = run("replay", "--rules", tmp_path, "--json", tmp_path / "sea.csv").stdout.splitlines()
        (drafts,) = (line["drafts"] for line in map(json.loads, lines) if line["kind"] == "issue")
        for outlet in ("radio", "mobile_body", "mail", "sns"):
            assert place in drafts[outlet] and "全域" not in drafts[outlet]


def test_nothing_of_the_example_town_is_left_in_a_working_pack(tmp_path):
    run("init", "沼津市", tmp_path)
    for path in (*tmp_path.glob("*.toml"), *tmp_path.glob("cases/*")):
        assert not re.search("見本|みほん|Example|9999900", path.read_text(encoding="utf-8"))
    pack = load_pack(tmp_path)
    assert (pack.gauges, pack.stations, pack.national_default) == ((), (), True)


@pytest.mark.parametrize(
    "arguments",
    [["府中市"], ["松本"], ["99999"], ["登米市", "--tsunami", "x"], ["松本市", "--cache", "."], ["蟹江町"]],
)
def test_in_japanese_no_english_sentence_is_left(tmp_path, arguments):
    said = run("init", *arguments, tmp_path / "town", "--lang", "ja").output
    prose = [line for line in said.splitlines() if "hinan " not in line]
    assert prose and not re.search("[a-z]{2,} [a-z]{2,}", "\n".join(prose))


def test_the_closing_advice_can_be_followed_word_for_word(tmp_path):
    said = init_from(tmp_path, files()).stdout
    advised = [shlex.split(line)[1:] for line in said.splitlines() if line.lstrip().startswith("hinan ")]
    assert [words[0] for words in advised] == ["import", "workbook", "check", "run"]
    config = tmp_path / "pack/config.toml"
    for words in advised[:-1]:
        assert run(*words).exit_code == 0
        if words[0] == "workbook":
            config.write_text(config.read_text("utf-8").replace('"."', '"pack.xlsx"'), "utf-8")
    assert 'rules = "pack.xlsx"' in said
    in_the_workbook, in_the_folder = load_config(config).town(None).pack, load_pack(tmp_path / "pack")
    places = {"districts", "meshes", "shelters", "stations", "credits", "national_default"}
    assert in_the_workbook.model_dump(include=places) == in_the_folder.model_dump(include=places)
