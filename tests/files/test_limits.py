"""Each limit refuses with its figure. bench/limits.py measures how fast, and in how much memory."""

import io
import zipfile

import pytest

from bot.domain.errors import BadInput, Language
from bot.files.json import check_outlines, parse_json
from bot.files.limits import MIB
from bot.files.tables import read_table
from bot.files.text import read_text
from bot.files.toml import parse_toml
from bot.sources.recordings import read_files
from tests.files.tables.test_forms import PACK, workbook


def sparse(path, size):
    with path.open("wb") as file:
        file.truncate(size)
    return path


def workbook_with(part, chunk, times):
    saved = io.BytesIO(workbook(a=[["日時", "二河"]]))
    with (
        zipfile.ZipFile(saved, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
        book.open(part, "w") as file,
    ):
        for _ in range(times):
            file.write(chunk)
    return saved.getvalue()


@pytest.mark.parametrize(("name", "limit"), [("big.csv", 256), ("big.xml", 32)])
def test_a_recording_is_refused_by_its_size(tmp_path, name, limit):
    with pytest.raises(BadInput, match=f"{name}: larger than the limit of {limit} MiB") as refusal:
        read_files([sparse(tmp_path / name, limit * MIB + 1)], PACK)
    assert f"上限の {limit} MiB" in refusal.value.mistakes[0].told(Language.JAPANESE)


def test_a_pack_or_a_config_is_refused_by_its_size(tmp_path):
    with pytest.raises(BadInput, match="limit of 4 MiB"):
        read_text(sparse(tmp_path / "pack.toml", 4 * MIB + 1))


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        (lambda: b"a,b\n" + b"\n" * 5_000_000, "5,000,000 rows"),
        (
            lambda: "日時,二河,松ヶ瀬\n2026-07-01 03:10,1,1".encode() + b"\n1" * 2_600_000,
            "5,000,000 readings",
        ),
        (lambda: b"a,b\n" + b"x" * 1_000_001, "1,000,000 bytes in a line"),
        (lambda: b"a," * 16_384 + b"a\n", "16,384 columns"),
        (lambda: b"[" + b"{}," * 1_500_000 + b"{}]", "3,000,000 values"),
        (lambda: b"[" * 33 + b"]" * 33, "32 levels"),
        (lambda: b"[" + b",".join(b'{"%d":1}' % n for n in range(2500)) + b"]", "5,000,000 cells"),
        (lambda: workbook_with("xl/styles2.xml", b"<xf/>" * 100_000, 6), "500,000 styles"),
        (lambda: workbook_with("xl/big.bin", bytes(MIB), 256), "256 MiB, unpacked"),
    ],
)
def test_a_table_past_a_limit_is_refused(make, limit):
    with pytest.raises(BadInput, match=f"limit of {limit}"):
        read_table(make(), "a", PACK)


@pytest.mark.parametrize("text", ["a = " + "[" * 33 + "]" * 33, "a" + ".a" * 40 + " = 1"])
def test_toml_nested_too_deeply_is_refused(text):
    with pytest.raises(BadInput, match="limit of 32 levels"):
        parse_toml(text, "pack.toml")


def test_geojson_has_limits_of_its_own():
    check_outlines("[" + "[1,2]," * 1_500_000 + "[1,2]]", "a.geojson")
    with pytest.raises(BadInput, match="1,000,000 objects"):
        check_outlines("{}" * 1_000_001, "a.geojson")


def test_brackets_in_text_are_no_nesting():
    brackets = "[{" * 40
    assert parse_json(f'["\\"{brackets}"]', "a.json") == [f'"{brackets}']
    assert parse_toml(f'a = "{brackets}" # {brackets}', "a.toml") == {"a": brackets}
