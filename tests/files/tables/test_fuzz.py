"""Whatever a table holds, only BadInput comes out, and it can be told in both languages."""

import io
import json
import os
import random
import zipfile

import pytest

from bot.domain.errors import BadInput, Language
from bot.files.tables import Columns, read_table
from tests.files.tables.test_forms import HEAD, workbook
from tests.files.tables.test_meaning import AS_CLEAN, PACK

ROUNDS = int(os.environ.get("HINAN_FUZZ_ROUNDS", "600"))
TIME = "2026-07-07 03:00"
TEXTS = [
    text.replace("|", "\n").replace("@", TIME).replace("%", TIME).replace("&", TIME) + "\n"
    for texts in AS_CLEAN.values()
    for text in texts
    if isinstance(text, str)
]
FILES = [
    *(text.encode() for text in TEXTS[::4]),
    f'{HEAD}{TIME},stage,二河,2.50\n令和8年7月1日 24:00,warning.rain,"",3\n'.encode(),
    "観測局,二河\n日付,時刻,水位(cm),flag\n,,cm,\nR8.7.1,午後3時,250,0\n".encode("cp932"),
    "日時\t二河\t松ヶ瀬 水位\n202607010310+09\t1\t2\n".encode("utf-16"),
    '{"time":1782843000,"a":[{"name":"二河","code":1,"level":2.5},{"x":[1]}]}'.encode(),
    b'[["time","signal","place","value","at"],["2026-07-01 03:10","answer","a","no",null]]',
]
BYTES = [*(bytes([b]) for b in b'\n",;[]{}:-9e\0\xff<>'), b"9" * 5000, b"\\ud800", b"e999", "²".encode(), b""]
WORDS = sorted(
    {cell for text in TEXTS if text[0] not in "[{" for line in text.split("\n") for cell in line.split(",")}
    | {
        "{}",
        "{0}",
        "0001-01-01 00:00",
        "9999-12-31 23:59",
        "UTC+99",
        "UTC-14:59",
        "NaN",
        "1e9",
        "-0",
        "²",
        "\ufeff",
    }
    | {
        "date",
        "received",
        "note",
        "at",
        "code",
        "河川名",
        "市町村",
        "町田",
        "焼山",
        "潮位",
        "10分雨量",
        "符号",
        "quake",
    }
)
MAPPINGS = [
    *[Columns()] * 6,
    Columns(time="日時", value="水位", flag="単位"),
    Columns(signal="tide", fixed_place="呉", unit="cm"),
    Columns(signal="warning.rain"),
    Columns(from_levee_top=True, records="rows"),
]


def mangled(dice, original):
    data = bytearray(original)
    for _ in range(dice.randint(1, 3)):
        at = dice.randrange(len(data) + 1)
        data[at : at + dice.choice((0, 1, 3, 12))] = dice.choice([*BYTES, data[at // 2 : at]])
    return bytes(data)


def with_mangled_bytes(dice):
    return mangled(dice, dice.choice(FILES))


def with_shuffled_cells(dice):
    rows = [line.split(",") for text in dice.sample(TEXTS, dice.randint(1, 2)) for line in text.split("\n")]
    for _ in range(dice.randint(1, 4)):
        row = dice.choice(rows)
        at = dice.randint(0, len(row))
        row[at : at + dice.randint(0, 1)] = dice.sample(WORDS, dice.randint(0, 2))
        if dice.random() < 0.2:
            rows.insert(dice.randrange(len(rows)), list(row))
    return (json.dumps(rows) if dice.random() < 0.2 else "\n".join(map(",".join, rows))).encode()


BOOK = workbook(a=[["日時", "二河"], [TIME, 1]])


def with_a_mangled_sheet(dice):
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(BOOK)) as book, zipfile.ZipFile(saved, "w") as copy:
        chosen = dice.choice(book.namelist())
        for part in book.namelist():
            copy.writestr(part, mangled(dice, book.read(part)) if part == chosen else book.read(part))
    return saved.getvalue() if dice.random() < 0.7 else mangled(dice, BOOK)


@pytest.mark.parametrize(
    ("make", "rounds"),
    [(with_mangled_bytes, ROUNDS), (with_shuffled_cells, ROUNDS), (with_a_mangled_sheet, ROUNDS // 20)],
)
def test_only_our_own_error_comes_out(make, rounds):
    dice, read, refused = random.Random(7), 0, 0
    for _ in range(rounds):
        try:
            contents = read_table(make(dice), "a", PACK, dice.choice(MAPPINGS), growing=dice.random() < 0.3)
            mistakes, read = (*contents.mistakes, *contents.strangers), read + bool(contents.readings)
        except BadInput as refusal:
            mistakes, refused = refusal.mistakes, refused + 1
        for mistake in mistakes:
            english, japanese = (mistake.told(language).encode() for language in Language)
            assert english != japanese
    assert min(read, refused) > rounds / 20
