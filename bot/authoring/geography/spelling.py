"""Place names in hiragana and in Latin letters."""

import re
import unicodedata
from functools import cache
from typing import Any

import jaconv

_READING = 7
"""Where IPADIC's entries have the katakana."""


def hiragana(kana: str) -> str:
    """From katakana of either width."""
    return str(jaconv.kata2hira(unicodedata.normalize("NFKC", kana).strip()))


def latin(kana: str) -> str:
    """Hepburn as on road signs, where long vowels are not marked: おおさと is Osato."""
    words = (str(jaconv.kana2alphabet(word)) for word in re.split(r"[・、\s]+", hiragana(kana)) if word)
    letters = " and ".join(word.replace("-", "").replace("cch", "tch").capitalize() for word in words)
    letters = re.sub(r"(?i)(o)[ou](?!e|chi\b|ra\b)|(u)u", lambda vowel: vowel[1] or vowel[2], letters)
    return letters if letters.isascii() else ""


def guess_kana(name: str) -> str:
    """By a dictionary, which often misreads a place name. Empty if it lacks a word."""
    readings = [
        word.feature[_READING] if len(word.feature) > _READING else word.surface for word in _tagger()(name)
    ]
    kana = hiragana("".join(readings))
    return kana if re.fullmatch("[ぁ-ゖー・]+", kana) else ""


@cache
def _tagger() -> Any:
    import fugashi  # Here, so that only a run with a name to guess loads the dictionary.
    import ipadic

    return fugashi.GenericTagger(ipadic.MECAB_ARGS)
