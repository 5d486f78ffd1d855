"""`hinan import districts`, after districts.csv has been edited as in a spreadsheet."""

import pytest

from bot.files.packs import load_pack
from tests.authoring.public.town import MESHES, columns, files, init_from, proposed_for_purple
from tests.running import command

HEADINGS = "番号,町丁・字,世帯数,人口,地区"
ROWS = ("1,上田一丁目,100,250,", "2,上田二丁目,40,90,", "3,大字中里,30,70,", "4,青葉,200,400,")
RIVER = '\n[[river]]\nname = "中川"\nkind = "中小河川"\ndistricts = ["中里"]  # 浸水想定区域\n'


@pytest.fixture
def folder(tmp_path):
    init_from(tmp_path, files())
    with (tmp_path / "pack/rivers.toml").open("a", encoding="utf-8") as file:
        file.write(RIVER)
    return tmp_path / "pack"


def regroup(folder, rows, encoding="utf-8"):
    (folder / "districts.csv").write_bytes("\r\n".join((HEADINGS, *rows)).encode(encoding))
    return command("import", "districts", "--rules", folder)


def given(*districts):
    return [row + district for row, district in zip(ROWS, districts, strict=False)]


def texts(folder):
    return {path.name: path.read_bytes() for path in folder.glob("*.*") if path.suffix != ".csv"}


def test_counts_meshes_shelters_and_rivers_follow_the_areas(folder):
    rows = [*reversed(given("上田", "中央地区", "中央　", "青葉")), ",,370,810,"]  # Sorted, with a total.
    assert regroup(folder, rows, "cp932").exit_code == 0
    pack = load_pack(folder)
    assert [(d.name, d.kana, d.people) for d in pack.districts] == [
        ("上田", "かみた", 250),
        ("中央", "ちゅうおう", 160),
        ("青葉", "あおば", 400),
    ]
    assert columns(pack) == {"上田": "0", "中央": "123", "青葉": "345"}
    assert [shelter.district for shelter in pack.shelters] == ["上田", "青葉", "中央"]
    assert pack.river("中川").districts == ("中央",)
    assert "# 浸水想定区域" in (folder / "rivers.toml").read_text(encoding="utf-8")
    assert proposed_for_purple(folder, MESHES[1]) == [("landslide", 4, ["中央"])]


def test_it_can_be_done_again_and_an_unchanged_table_changes_nothing(folder):
    before = texts(folder)
    assert (command("import", "districts", "--rules", folder).exit_code, texts(folder)) == (0, before)
    regroup(folder, given("西", "西", "西", "青葉"))
    regroup(folder, given("上田", "上田", "中里", "青葉"))
    assert columns(load_pack(folder)) == {"上田": "01", "中里": "23", "青葉": "345"}


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (given("西", "西", "東"), "1 areas have no row: 青葉"),
        (given("西", "", "東", "東"), "line 3: 上田二丁目 is in no district"),
        ([*given("西", "西", "東", "東"), ROWS[0] + "東"], "上田一丁目 is in two districts"),
        (["2,上田一丁目,,,西", *given("西", "西", "東", "東")[1:]], "does not have the number 2"),
    ],
    ids=["row lost", "empty cell", "row repeated", "one column sorted"],
)
def test_a_slip_in_the_table_is_named_and_nothing_is_written(folder, rows, said):
    before = texts(folder)
    result = regroup(folder, rows)
    assert (result.exit_code, texts(folder)) == (2, before)
    assert said in result.stderr
