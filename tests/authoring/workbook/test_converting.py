import json
import shutil
import subprocess
import sys
import zipfile
from datetime import datetime
from pathlib import Path

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from bot.authoring.cases import load_cases
from bot.authoring.workbook.contents import differences
from bot.authoring.workbook.converting import save_folder, save_workbook
from bot.cli import hinan
from bot.desk.storms import storm
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.errors import BadInput
from bot.domain.times import JST
from bot.files.packs import BUNDLED, bundled_packs, load_pack

EVERY_KEY = Path(__file__).parent / "every_key"


def run(*words):
    return CliRunner().invoke(hinan, list(map(str, words)))


def replayed(rules, readings):
    result = run("replay", "--rules", rules, "--approve", "--json", readings)
    assert result.exit_code == 0, result.output
    return [json.loads(line) for line in result.stdout.splitlines()]


def a_storm(pack, file):
    arrivals = storm(pack, datetime(2026, 7, 6, 15, tzinfo=JST))
    readings = (reading for arrival in arrivals for reading in arrival.readings)
    rows = (f"{each.time.isoformat()},{each.signal},{each.place},{each.value}\n" for each in readings)
    file.write_text("time,signal,place,value\n" + "".join(rows), encoding="utf-8")
    return file


@pytest.mark.parametrize("name", [*bundled_packs(), "from init"])
def test_a_pack_goes_to_a_workbook_and_back_and_replays_alike(name, tmp_path):
    source, book, back = BUNDLED / name, tmp_path / "基準.xlsx", tmp_path / "back"
    if name == "from init":
        source = tmp_path / "new"
        assert run("init", "尾花沢市", source).exit_code == 0

    assert run("workbook", "--rules", source, book).exit_code == 0
    assert run("workbook", "--rules", book, back).exit_code == 0

    readings = a_storm(load_pack(source), tmp_path / "storm.csv")
    night = replayed(source, readings)
    assert len(night) > 3
    assert replayed(book, readings) == replayed(back, readings) == night
    files = [{path.relative_to(top) for path in top.rglob("*.*")} for top in (source, back)]
    assert {path for path in files[0] if path.parts[0] not in ("config.toml", "examples")} == files[1]
    for page in load_workbook(book):
        for heading, *cells in page.iter_cols(min_row=3, values_only=True):
            assert heading != "式" or not any(cells), f"{page.title} needs an expression"


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("every_key")
    save_workbook(EVERY_KEY, folder / "book.xlsx")
    save_folder(folder / "book.xlsx", folder / "back")
    return folder / "book.xlsx", folder / "back"


def test_every_key_comes_back(converted):
    before, after = load_pack(EVERY_KEY), load_pack(converted[1])

    respelt = {"criteria": {1: {"when"}, 2: {"when"}}, "version": True}
    assert after.model_dump_json(exclude=respelt) == before.model_dump_json(exclude=respelt)
    assert [test.condition for test in Rulebook(after).tests] == [t.condition for t in Rulebook(before).tests]
    assert load_cases(converted[1], after) == load_cases(EVERY_KEY, before)


def test_comments_templates_and_tables_come_back(converted):
    back = converted[1]

    pack = (back / "pack.toml").read_text(encoding="utf-8")
    assert pack.startswith("# A constructed town that sets every key")
    assert '# 薄暮\ndeadline = "dusk"' in pack
    assert '# 水位で判断する。\n[[criterion]]\nid = "洪水-4"' in pack
    for file in ("templates/road.txt", "towns.csv"):
        assert (back / file).read_text("utf-8-sig") == (EVERY_KEY / file).read_text("utf-8")


def test_text_that_looks_like_a_formula_stays_text(converted):
    with zipfile.ZipFile(converted[0]) as archive:
        sheets = [archive.read(name) for name in archive.namelist() if "worksheets/sheet" in name]

    assert len(sheets) > 20
    assert not any(b"<f>" in xml or b't="e"' in xml for xml in sheets)
    assert load_pack(converted[0]).manual.startswith("=HYPERLINK(")


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_saving_in_libreoffice_changes_nothing(converted, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    saving = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path, converted[0]]
    subprocess.run(saving, check=True, capture_output=True, timeout=300)

    saved, pack = tmp_path / "book.xlsx", load_pack(converted[0])
    assert load_pack(saved).model_dump_json() == pack.model_dump_json()
    assert load_cases(saved, pack) == load_cases(converted[0], pack)


def test_what_a_cell_cannot_hold_is_refused_and_not_cut_short(tmp_path):
    shutil.copytree(EVERY_KEY, tmp_path / "pack")
    (tmp_path / "pack/templates/road.txt").write_text("あ" * 40_000, encoding="utf-8")

    with pytest.raises(BadInput, match=r"templates\.road\.txt"):
        save_workbook(tmp_path / "pack", tmp_path / "book.xlsx")
    assert [path.name for path in tmp_path.iterdir()] == ["pack"]


def test_a_changed_condition_is_a_difference_and_its_spacing_is_not():
    pack = load_pack(EVERY_KEY)

    def staffed(when):
        return pack.model_copy(update={"staffing": (pack.staffing[0].model_copy(update={"when": when}),)})

    assert differences(staffed("warning.rain >= 2"), staffed("(warning.rain>=2)")) == []
    assert differences(staffed("warning.rain >= 2"), staffed("warning.rain > 2")) == ["staffing[0].when"]


def test_nothing_is_overwritten_unasked(converted, tmp_path):
    (mine := tmp_path / "mine.xlsx").write_bytes(b"an afternoon's work")

    refused = run("workbook", "--rules", EVERY_KEY, mine, "--lang", "ja")

    assert (refused.exit_code, mine.read_bytes()) == (2, b"an afternoon's work")
    assert "すでにあります" in refused.output
    assert run("workbook", "--rules", *converted).exit_code == 2
    assert run("workbook", "--rules", EVERY_KEY, tmp_path / "old.xls").exit_code == 2
    assert run("workbook", "--rules", EVERY_KEY, mine, "--force").exit_code == 0
    assert load_pack(mine).name == "試験町"


def test_a_toml_pack_does_not_load_openpyxl():
    script = (
        "import sys; from bot.authoring.cases import load_cases; from bot.files.packs import *\n"
        "import bot.config, bot.service.pack_watch, bot.cli.commands.workbook\n"
        "load_cases(pack_folder('national'), load_pack('national')); print('openpyxl' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "False"
