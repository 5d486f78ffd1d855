"""The characters that every phone can show: ASCII and JIS X 0208."""

import unicodedata
from functools import lru_cache

from bot.domain.pack.pack import Pack

_VARIANTS = str.maketrans("﨑髙德濵𠮷栁瀨槗鷗", "崎高徳浜吉柳瀬橋鴎")
_UNSHOWABLE = "〓"
_NEC_SYMBOLS, _LAST_ROW = 0x87, 0xEA


def dependent(text: str) -> list[str]:
    """The platform-dependent characters in it, each once."""
    return [character for character in dict.fromkeys(text) if not _is_portable(character)]


def portable(pack: Pack, text: str) -> str:
    """With the common form of each such character, or else the reading of the place that it names."""
    if not dependent(text):
        return text
    readings = {place.name: place.kana for place in (*pack.districts, *pack.rivers, *pack.shelters)}
    for name, kana in {**readings, pack.name: pack.kana}.items():
        if kana and name in text and dependent(_common(name)):
            text = text.replace(name, kana)
    return "".join(each if _is_portable(each) else _UNSHOWABLE for each in _common(text))


def _common(text: str) -> str:
    forms = (each if _is_portable(each) else unicodedata.normalize("NFKC", each) for each in text)
    return unicodedata.normalize("NFC", "".join(forms)).translate(_VARIANTS)


@lru_cache(maxsize=4096)
def _is_portable(character: str) -> bool:
    if character.isascii():
        return character.isprintable() or character == "\n"
    code = character.encode("cp932", "ignore")
    return len(code) == 2 and code[0] != _NEC_SYMBOLS and code[0] <= _LAST_ROW
