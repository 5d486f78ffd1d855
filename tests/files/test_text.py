import pytest

from bot.domain.errors import BadInput
from bot.files.text import DAMAGED, decode

SAVED = "観測所,水位\n松ヶ瀬,2.10\n二河　,欠測\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp932", "euc-jp"]
)
def test_every_way_of_saving_gives_the_same_text(encoding, newline):
    assert decode(SAVED.replace("\n", newline).encode(encoding), "a.csv") == SAVED


@pytest.mark.parametrize("encoding", ["cp932", "euc-jp"])
@pytest.mark.parametrize("name", ["二河", "町田", "藤浪", "呉", "天応", "大石田", "喜茂別", "三芳", "持世寺"])
def test_one_short_name_is_enough_to_tell_the_code_page(name, encoding):
    assert decode(f"stage,{name},2.5".encode(encoding), "a.csv") == f"stage,{name},2.5"


def test_windows_only_characters_and_half_width_kana_survive():
    assert decode("髙﨑①,松ｹ瀬".encode("cp932"), "a.csv") == "髙﨑①,松ｹ瀬"


def test_voicing_marks_saved_apart_are_joined():
    assert decode("タ\u3099ム".encode(), "a.csv") == "ダム"


@pytest.mark.parametrize("encoding", ["utf-8", "cp932"])
def test_a_damaged_byte_is_reported_with_its_line_or_kept_to_it(encoding):
    data = SAVED.encode(encoding).replace(b"2.10", b"2.\x81 0")
    with pytest.raises(BadInput, match=r"a\.csv: line 2: .*UTF-8"):
        decode(data, "a.csv")
    assert decode(data, "a.csv", keep_damaged=True) == SAVED.replace("2.10", f"2.{DAMAGED} 0")


@pytest.mark.parametrize("data", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", b"PK\x03\x04\x14\0\x06\0", bytes(64)])
def test_a_binary_file_is_refused(data):
    with pytest.raises(BadInput, match="not a text file"):
        decode(data, "a.csv")
