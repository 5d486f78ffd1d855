"""The one place that turns what people save into text."""

import errno
import io
import os
import re
import unicodedata
from collections.abc import Collection, Iterator
from pathlib import Path

from bot.domain.errors import BadInput, Bilingual, Mistake
from bot.files.encodings import DAMAGED, encoding_of
from bot.files.limits import MAX_FILE_BYTES, MAX_TOML_BYTES, MIB, check_size

__all__ = ["DAMAGED", "at_line", "blocks", "decode", "one_line", "read_bytes", "read_text"]

_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
# Line breaks, a terminal's escape codes, and the marks that reverse the direction of writing.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]+")
_SAVE_AS_UTF8 = Bilingual(
    "Save it as plain text in UTF-8.", "文字コードを UTF-8 にして保存し直してください。"
)
_CHECK_THE_PATH = Bilingual("Check the path.", "ファイルの場所と名前を確認してください。")
_CAUSES_IN_JAPANESE: dict[int | None, str] = {
    errno.ENOENT: "ファイルがありません",
    errno.EACCES: "権限がないか、ほかのソフトで開かれています",
    errno.EISDIR: "ファイルではなくフォルダーです",
    errno.ENOTDIR: "途中のフォルダーがありません",
}


def at_line(number: int) -> Bilingual:
    return Bilingual(f"line {number}", f"{number}行目")


def one_line(text: str) -> str:
    """Free text from a file must not be able to pass for a line of the bot's own."""
    return _CONTROLS.sub(" ", text)


def read_text(path: Path, limit: int = MAX_TOML_BYTES) -> str:
    return decode(read_bytes(path, limit), str(path))


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            check_size(size, limit, str(path))
            data = file.read() if size else file.read(limit + 1)  # A pipe does not tell its size.
    except OSError as error:
        cause = _CAUSES_IN_JAPANESE.get(error.errno, error.strerror)
        problem = Bilingual(f"cannot be read ({error.strerror})", f"読み込めません（{cause}）")
        raise BadInput(Mistake(problem, _CHECK_THE_PATH, str(path))) from None
    check_size(len(data), limit, str(path))
    return data


def decode(data: bytes, name: str, *, keep_damaged: bool = False) -> str:
    """Reads UTF-8, UTF-16, CP932 or EUC-JP, and ends every line with \\n.

    With `keep_damaged`, bytes that fit no character become DAMAGED, so that they cost only their own line.
    """
    text = "".join(blocks(data, name))
    if DAMAGED in text and not keep_damaged:
        problem = Bilingual(
            "a character is damaged, or the file is not in UTF-8, UTF-16, Shift_JIS or EUC-JP",
            "文字が壊れているか、文字コードが UTF-8、UTF-16、Shift_JIS、EUC-JP のどれでもありません",
        )
        line = text.count("\n", 0, text.index(DAMAGED)) + 1
        raise BadInput(Mistake(problem, _SAVE_AS_UTF8, name, at_line(line)))
    return text


def blocks(data: bytes, name: str, expected: Collection[str] = ()) -> Iterator[str]:
    """The text a piece at a time, with damaged bytes kept as DAMAGED. `expected` is for `encoding_of`."""
    stream = io.TextIOWrapper(io.BytesIO(data), encoding_of(data, expected), "replace")
    block = stream.read(MIB).lstrip("\ufeff")
    if len(_BINARY.findall(block, 0, 200)) > 2:
        problem = Bilingual("this is not a text file", "テキストファイルではありません")
        raise BadInput(Mistake(problem, _SAVE_AS_UTF8, name))
    while block:
        block += stream.readline(MIB)  # So that no letter is parted from its voicing mark.
        following = stream.read(MIB)
        yield unicodedata.normalize("NFC", block if following else block.rstrip("\x1a"))
        block = following
