import pytest

from bot.domain.errors import BadInput
from bot.files.tables import Columns, read_table
from tests.files.tables.test_forms import HEAD, PACK
from tests.sources.town import shown

GOOD = "2026-07-01 03:10,stage,二河,2.50\n"


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("2026-07-01 03:20,stage,二河,高い", "Write a number, in m"),
        ("2026-07-01 03:20,stage,二河,2\0", "Write a number"),
        ("2026-07-01 03:20,stage,二河,2,50", "5 cells under 4 headings"),
        ('2026-07-01 03:20,stage,二河,"1,234"', "Write a number"),
        ('2026-07-01 03:20,stage,"二河,2.5', "quotation mark"),
        ("2026-07-01 03:20,stage,二河", "3 cells"),
        ("2026-07-01 03:", "not a whole row"),
        ("2026-07-01 03:20,stage,,2.5", "place is blank"),
        ("2026-07-01 03:20,stag,二河,2.5", "Did you mean stage?"),
        ("2026-07-01 03:20,warning.rain,,1", "Use one of: 0, 2, 3, 4, 5"),
        ("2026-07-01 03:20,rain_1h,焼山,-1", "negative"),
        ("01/07/2026 03:20,stage,二河,2.5", "year first"),
        ("2026-07-01,stage,二河,2.5", "time of day"),
        ("2026-02-30 03:20,stage,二河,2.5", "calendar"),
        ("2026-07-01 24:10,stage,二河,2.5", "clock"),
        ("2206-07-01 03:20,stage,二河,2.5", "year"),
        (",stage,二河,2.5", "time is blank"),
        ("きのう,stage,二河,2.5", "not a date"),
    ],
)
def test_a_bad_row_is_named_and_costs_no_other(row, said):
    contents = read_table(f"{HEAD}{GOOD}{row}\n{GOOD}".encode(), "a.csv", PACK)
    assert shown(contents.readings) == [("01 03:10", "二河", "2.50")] * 2
    (mistake,) = map(str, contents.mistakes)
    assert mistake.startswith("a.csv: line 3: ")
    assert said in mistake


def test_a_damaged_byte_costs_only_its_row():
    data = (HEAD + GOOD * 3).encode().replace("二".encode(), b"\xe4\xba", 1)
    contents = read_table(data, "a.csv", PACK)
    assert (len(contents.readings), [m.where for m in contents.mistakes]) == (2, ["line 2"])


def test_an_unknown_place_is_listed_once_with_the_likely_name():
    contents = read_table((HEAD + GOOD.replace("二河", "二川") * 2).encode(), "a.csv", PACK)
    assert contents.readings == contents.mistakes == ()
    assert [str(s) for s in contents.strangers] == [
        "a.csv: line 2: 試験市 has no gauge '二川'. Did you mean 二河?"
    ]


def test_two_stations_of_one_name_are_not_mixed():
    text = "time,code,name,level\n2026-07-01 03:10,1,二河,1\n2026-07-01 03:10,2,二河,171\n"
    contents = read_table(text.encode(), "a.csv", PACK)
    assert contents.readings == ()
    assert "1 and 2 are all called 二河" in str(contents.mistakes[0])


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("a.csv", " \n", "empty"),
        ("a.csv", "<!DOCTYPE html><title>メンテナンス中</title>", "web page"),
        ("a.csv", "a,b\n1,2\n", "no row of headings"),
        ("a.csv", "日時,水位\n2026-07-01 03:10,1\n", "line 1: nothing names the place"),
        ("a.csv", "日時,二河,焼山\n2026-07-01 03:10,3,3\n", "stages, rain or tides"),
        ("雨量.csv", "日時,松ヶ瀬\n2026-07-01 03:10,3\n", "unknown period"),
        ("a.csv", "予測水位\n日時,松ヶ瀬\n2026-07-01 03:10,3\n", "unclear"),
        ("a.csv", "日時,松ヶ瀬,松ケ瀬\n2026-07-01 03:10,1,2\n", "two columns"),
        ("a.csv", "日時,観測時刻,二河\n", "could each be the time"),
        ("a.json", '{"a": [{}], "b": [{}]}', "columns.records"),
        ("a.json", '[{"time":\n', "line 2: broken JSON"),
        ("a.json", '{"error": "bad key"}', "no row of headings"),
        ("a.json", "[" * 100_000, "nested"),
        ("a.xlsx", "PK\x03\x04", "not a whole .xlsx"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_cannot_be_told_is_refused(name, text, said):
    with pytest.raises(BadInput, match=said):
        read_table(text.encode(), name, PACK)


def test_a_mapping_that_names_no_column_says_so():
    with pytest.raises(BadInput, match="Did you mean value"):
        read_table(HEAD.encode(), "a.csv", PACK, Columns(value="valu"))


def test_a_flood_of_mistakes_is_cut_short():
    contents = read_table((HEAD + GOOD.replace("2.50", "x") * 150).encode(), "a.csv", PACK)
    assert [str(mistake) for mistake in contents.mistakes[100:]] == ["a.csv: and 50 more mistakes"]


def test_no_cut_of_a_growing_file_gives_a_wrong_number():
    whole = (HEAD + "2026-07-01 03:10,stage,二河,-12.53\n").encode()
    taken = set()
    for length in range(len(HEAD), len(whole) + 1):
        taken |= set(shown(read_table(whole[:length], "a.csv", PACK, growing=True).readings))
    assert taken == {("01 03:10", "二河", "-12.53")}
