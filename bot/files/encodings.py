"""Tells which encoding a file was saved in."""

import codecs
import re
from collections.abc import Collection

DAMAGED = "\N{REPLACEMENT CHARACTER}"

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # Before UTF-16, whose mark begins it.
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 2**17
_ASCII = re.compile(r"[\t\n\r -~]")
_JAPANESE = re.compile("[\u3000-\uffef]")
# What Japanese turns into under the wrong code page: control codes, private use, half-width kana.
_UNLIKELY = re.compile("[\x80-\x9f\ue000-\uf8ff\uff61-\uff9f]")
_CODE_PAGES = ("cp932", "euc-jp", "gb18030", "cp949", "cp950")
_COMMON_WORDS = ("日時", "時刻", "水位", "雨量", "観測", "名称", "住所", "施設", "避難", "洪水", "地区")


def encoding_of(data: bytes, expected: Collection[str] = ()) -> str:
    """`expected` are words that the file is likely to hold, such as a town's gauges.

    Chinese and Korean Windows save kanji in bytes that also spell something in Japanese code pages.
    Only a word that we know can tell them apart.
    """
    if marked := next((encoding for mark, encoding in _BOMS if data.startswith(mark)), None):
        return marked
    if wide := _unmarked_utf16(data[:10_000]):
        return wide
    if data.isascii():
        return "iso2022_jp_ext" if b"\x1b$B" in data else "utf-8"
    sample = _sample(data)
    as_utf8 = sample.decode("utf-8", "replace")
    if DAMAGED in as_utf8:
        likeliest = min(("utf-8", "cp932", "euc-jp"), key=lambda each: _oddness(sample, each))
    elif _JAPANESE.search(as_utf8):
        return "utf-8"
    else:  # A name or two in EUC-JP can pass for Greek or Cyrillic in UTF-8.
        likeliest = "euc-jp" if max(as_utf8) > "\xff" and not _oddness(sample, "euc-jp") else "utf-8"
    words = {word for word in (*_COMMON_WORDS, *expected) if len(word) > 1 and not word.isascii()}
    return max((likeliest, *_CODE_PAGES), key=lambda each: _words_found(sample, each, words))


def _unmarked_utf16(start: bytes) -> str | None:
    if b"\0" not in start:
        return None
    counts = {each: len(_ASCII.findall(start.decode(each, "replace"))) for each in ("utf-16-le", "utf-16-be")}
    wide = max(counts, key=lambda each: counts[each])
    more_than_a_stray_nul = counts[wide] >= max(start.count(0) / 2, len(start) / 50)
    return wide if more_than_a_stray_nul else None


def _sample(data: bytes) -> bytes:
    """From where the text stops being ASCII, to the end of a line."""
    blocks = range(0, len(data), _SAMPLE_BYTES)
    start = next(at for at in blocks if not data[at : at + _SAMPLE_BYTES].isascii())
    sample = data[start : start + 2 * _SAMPLE_BYTES]
    last_break = max(sample.rfind(b"\n", _SAMPLE_BYTES), sample.rfind(b"\r", _SAMPLE_BYTES))
    return sample[:last_break] if last_break > 0 else sample


def _words_found(sample: bytes, encoding: str, words: Collection[str]) -> int:
    text = sample.decode(encoding, "replace")
    return sum(word in text for word in words)


def _oddness(sample: bytes, encoding: str) -> int:
    text = sample.decode(encoding, "replace")
    # Kanji in UTF-8 rarely happen by chance, whereas almost any bytes spell something in CP932.
    evidence = len(_JAPANESE.findall(text)) if encoding == "utf-8" else 0
    return 3 * (text.count(DAMAGED) - evidence) + len(_UNLIKELY.findall(text))
