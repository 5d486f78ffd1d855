"""`hinan init --fetch`, always through --mirror to a server on loopback."""

import os
import time

import pytest

from bot.fakes.web import SandboxWeb
from bot.files.packs import load_pack
from tests.authoring.public.town import columns, files
from tests.running import command

PATHS = {
    "r2ka12205.zip": "www.e-stat.go.jp/gis/statmap-search/data",
    "mesh_12.csv": "www.stat.go.jp/data/mesh/csv/12.csv",
    "MA0002_2020_2020_12.zip": "www.machimura.maff.go.jp/shurakudata/2020/ma/MA0002_2020_2020_12.zip",
    "mt_town_city122050.csv.zip": "data.address-br.digital.go.jp/mt_town/city/mt_town_city122050.csv.zip",
    "12205_2.csv": "hinanmap.gsi.go.jp/hinanjocp/defaultFtpData/csv/12205_2.csv",
    "12205_1.csv": "hinanmap.gsi.go.jp/hinanjocp/defaultFtpData/csv/12205_1.csv",
    "amedastable.json": "www.jma.go.jp/bosai/amedas/const/amedastable.json",
    "tide_area.json": "www.jma.go.jp/bosai/tidelevel/const/tide_area.json",
}
DIVIDED = {"上田": "01", "中里": "23", "青葉": "345"}


@pytest.fixture
def web():
    with SandboxWeb() as web:
        for name, content in files().items():
            web.put(PATHS[name], content)
        yield web


@pytest.fixture
def fetch(web, tmp_path):
    def fetch(name, *options):
        where = ("--mirror", web.url, "--cache", tmp_path / "cache")
        result = command("init", "館山市", tmp_path / name, "--fetch", *where, *options)
        assert result.exit_code == 0, result.output
        return load_pack(tmp_path / name), result

    return fetch


def test_each_file_is_fetched_once_with_progress_and_the_cache_serves_as_a_data_folder(web, fetch, tmp_path):
    pack, result = fetch("first")
    assert (columns(pack), len(pack.shelters), len(pack.stations)) == (DIVIDED, 3, 3)
    assert "[1/8] census areas" in result.stderr and "[8/8]" in result.stderr
    assert fetch("second")[0] == pack
    assert sorted(request.path[1:] for request in web.requests) == sorted(PATHS.values())
    command("init", "館山市", tmp_path / "closed", "--data", tmp_path / "cache")
    assert load_pack(tmp_path / "closed") == pack


def test_one_publishers_failure_is_told_and_only_its_files_are_asked_for_again(web, fetch):
    web.fail("hinanmap.gsi.go.jp", 503)
    pack, result = fetch("first", "--lang", "ja")
    assert (columns(pack), pack.shelters, len(pack.stations)) == (DIVIDED, (), 3)
    assert "指定緊急避難場所（国土地理院）：127.0.0.1：HTTP 503 が返りました" in result.stdout
    assert not any("国土地理院" in credit for credit in pack.credits)
    web.mend()
    web.requests.clear()
    assert (len(fetch("second")[0].shelters), len(web.requests)) == (3, 2)


@pytest.mark.parametrize("name", ["r2ka12205.zip", "12205_2.csv", "amedastable.json"])
def test_a_page_of_apology_is_neither_used_nor_kept(web, fetch, tmp_path, name):
    web.put(PATHS[name], "<html><p>ただいまメンテナンス中です</p></html>".encode())
    assert f"{name}: " in fetch("town")[1].stdout.partition("Missing:")[2]
    assert {path.name for path in (tmp_path / "cache").iterdir()} == set(PATHS) - {name}


def test_an_old_copy_is_renewed_or_else_used_with_its_age(web, fetch, tmp_path):
    pack, _ = fetch("first")
    for name in ("mesh_12.csv", "12205_2.csv"):
        os.utime(tmp_path / "cache" / name, (time.time() - 40.5 * 86400,) * 2)
    web.fail("hinanmap.gsi.go.jp")
    again, result = fetch("second")
    assert (again, len(web.asked(PATHS["mesh_12.csv"]))) == (pack, 2)
    assert "12205_2.csv: could not be renewed, so the copy of 40 days ago is used" in result.stderr


def test_a_damaged_copy_is_fetched_again(fetch, tmp_path):
    pack, _ = fetch("first")
    (tmp_path / "cache/r2ka12205.zip").write_bytes(b"PK")
    assert fetch("second")[0] == pack


def test_with_data_too_only_what_the_folder_lacks_is_fetched(web, fetch, tmp_path):
    (tmp_path / "data").mkdir()
    for name in PATHS.keys() - {"tide_area.json"}:
        (tmp_path / "data" / name).write_bytes(files()[name])
    fetch("town", "--data", tmp_path / "data")
    assert [request.path[1:] for request in web.requests] == [PATHS["tide_area.json"]]


def test_with_no_publisher_answering_the_pack_is_the_offline_one(web, fetch):
    web.fail("", 403)
    pack, result = fetch("town")
    assert ([each.name for each in pack.districts], result.stdout.count("HTTP 403")) == (["全域"], 8)


def test_a_folder_that_is_taken_is_refused_before_anything_is_fetched(web, tmp_path):
    (tmp_path / "pack.toml").write_text("mine")
    where = ("--mirror", web.url, "--cache", tmp_path / "cache")
    assert (command("init", "館山市", tmp_path, "--fetch", *where).exit_code, web.requests) == (2, [])
