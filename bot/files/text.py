"""The one place that turns what people save into text."""

import codecs
import re
import unicodedata
from pathlib import Path

from bot.domain.errors import BadInput, Mistake

DAMAGED = "\N{REPLACEMENT CHARACTER}"

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark begins it.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 2**20
_ASCII = re.compile(r"[\t\n\r -~]")
_JAPANESE = re.compile("[\u3000-\uffef]")
# What Japanese turns into under the wrong code page: control codes, private use, half-width kana.
_UNLIKELY = re.compile("[\x80-\x9f\ue000-\uf8ff\uff61-\uff9f]")
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
_MEND = "Save it as plain text in UTF-8."


def read_text(path: Path) -> str:
    return decode(read_bytes(path), str(path))


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise BadInput(Mistake(f"cannot be read ({error.strerror})", "Check the path.", str(path))) from None


def decode(data: bytes, name: str, *, keep_damaged: bool = False) -> str:
    """Reads UTF-8, UTF-16, CP932 or EUC-JP, and ends every line with \\n.

    With `keep_damaged`, bytes that fit no character become DAMAGED, so that they cost only their own line.
    """
    text = data.decode(_encoding(data), "replace").lstrip("\ufeff").rstrip("\x1a")
    text = unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))
    if len(_BINARY.findall(text, 0, 200)) > 2:
        raise BadInput(Mistake("this is not a text file", _MEND, name))
    if DAMAGED in text and not keep_damaged:
        line = text.count("\n", 0, text.index(DAMAGED)) + 1
        problem = "a character is damaged, or the file is not in UTF-8, UTF-16, Shift_JIS or EUC-JP"
        raise BadInput(Mistake(problem, _MEND, name, f"line {line}"))
    return text


def _encoding(data: bytes) -> str:
    for mark, encoding in _BOMS:
        if data.startswith(mark):
            return encoding
    if b"\0" in (start := data[:10_000]):
        wide = max(("utf-16-le", "utf-16-be"), key=lambda each: _ascii_count(start, each))
        if _ascii_count(start, wide) >= max(start.count(0) / 2, len(start) / 50):  # Not just a stray NUL.
            return wide
    try:
        text = data.decode("utf-8")
    except UnicodeDecodeError as error:
        start_of_sample = data.rfind(b"\n", 0, max(error.start - _SAMPLE // 2, 0)) + 1
        sample = data[start_of_sample : start_of_sample + _SAMPLE]
        return min(("utf-8", "cp932", "euc-jp"), key=lambda each: _oddness(sample, each))
    # A name or two in EUC-JP can pass for Greek or Cyrillic in UTF-8.
    by_chance = not text.isascii() and not _JAPANESE.search(text) and max(text) > "\xff"
    return "euc-jp" if by_chance and not _oddness(data, "euc-jp") else "utf-8"


def _ascii_count(data: bytes, encoding: str) -> int:
    return len(_ASCII.findall(data.decode(encoding, "replace")))


def _oddness(data: bytes, encoding: str) -> int:
    text = data.decode(encoding, "replace")
    # Kanji in UTF-8 rarely happen by chance, whereas almost any bytes spell something in CP932.
    evidence = len(_JAPANESE.findall(text)) if encoding == "utf-8" else 0
    return 3 * (text.count(DAMAGED) - evidence) + len(_UNLIKELY.findall(text))
