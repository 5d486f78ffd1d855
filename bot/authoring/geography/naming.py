"""A proposed district's name, with its reading and its Latin letters."""

from collections.abc import Iterable, Iterator

from bot.authoring.geography.doubts import doubt
from bot.authoring.geography.spelling import guess_kana, latin
from bot.domain.pack.places import District

_GUESSED = "よみ（kana）とローマ字（english）は辞書による推定。確かめたら、この注記を消す。"


def named_district(name: str, kana: str = "") -> District:
    """With no published `kana` it is guessed, and a note on the sign-off sheet says so."""
    guess = "" if kana else guess_kana(name)
    notes = (_GUESSED,) if guess else ()
    return District(name=name, kana=kana or guess, english=latin(kana or guess), notes=notes, hazards=())


def guessed_names(districts: Iterable[District]) -> Iterator[str]:
    districts = list(districts)
    yield from doubt(
        "Readings guessed by a dictionary, which is often wrong. Correct `kana` and `english`",
        "よみを辞書で推定した地区。誤りが多いので kana と english を確かめてください",
        (f"{each.name}（{each.kana}）" for each in districts if _GUESSED in each.notes),
    )
    yield from doubt(
        "No reading was found. Write `kana` and `english`",
        "よみが分からない地区。kana と english を書いてください",
        (each.name for each in districts if not each.kana),
    )
