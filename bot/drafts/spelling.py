"""Place names for those who cannot read their kanji: in Latin letters, and as readings for the announcer."""

import re
import unicodedata
from collections.abc import Iterator

from bot.domain.pack.pack import Pack
from bot.domain.pack.places import Place, River
from bot.domain.state.broadcasts import Broadcast
from bot.domain.state.bulletins import Bulletin, Order
from bot.domain.state.outlets import Audience, Draft

EVERYWHERE = "全域"
"""The one district of a municipality that has drawn none."""

# ou and uu are long vowels, unless the u begins 上 (ue), 内 (uchi), 浦 (ura) or 海 (umi).
_LONG_VOWEL = re.compile(r"(?<=o)o|(?<=[ou])u(?!e|(?:chi|ra|mi)\b)")
_ENDINGS = {"区": ("く", " Ward"), "市": ("し", " City"), "川": ("[かが]わ", " River")}


def latin(kana: str) -> str:
    """Hepburn as on road signs, which do not mark long vowels: おおさと is Osato. Empty if it is not kana."""
    import jaconv  # Here, since most packs give every name in Latin letters.

    words = re.split(r"[・、\s]+", jaconv.kata2hira(unicodedata.normalize("NFKC", kana)))
    spelt = (jaconv.kana2alphabet(word).replace("-", "").replace("cch", "tch") for word in words if word)
    letters = " ".join(_LONG_VOWEL.sub("", word).capitalize() for word in spelt)
    return letters if letters.isascii() else ""


def in_latin_letters(pack: Pack, place: Place | Pack) -> str:
    """The pack's own English name, or else one made from its kana, or else the name as it is written."""
    if place.english:
        return place.english
    name, kana = place.name, place.kana or place.name
    if name != pack.name and name.startswith(pack.name) and pack.kana:  # 広島市安佐南区
        kana = kana.removeprefix(pack.kana)
    ending, word = _ENDINGS.get(name[-1], ("", ""))
    if name.endswith("地区") or (name[-1] == "川" and not isinstance(place, River)):
        ending, word = "", ""
    stem, found = re.subn(f"(?<=.){ending}$", "", kana)
    letters = latin(stem)
    return (letters + word if found else letters) if letters else name


def reading_aids(pack: Pack, broadcast: Broadcast, draft: Draft) -> Iterator[str]:
    """Remarks for staff: how to say the places in a spoken text, and which an English one leaves in kanji."""
    traits = draft.outlet.traits
    if traits.spoken and (readings := _readings(pack, broadcast, draft.text)):
        yield f"読み：{readings}"
    if traits.audience is Audience.ENGLISH_READERS:
        unspelt = (p.name for p in _places(pack, broadcast) if p.name in draft.text and not p.name.isascii())
        if listed := "、".join(dict.fromkeys(unspelt)):
            yield f"読みが未登録のため、ローマ字にできなかった名前：{listed}"


def _readings(pack: Pack, broadcast: Broadcast, text: str) -> str:
    """安浦（やすうら）、野呂川（のろがわ）: the places in a text, in the order in which they are read out."""
    kana = {place.name: place.kana for place in _places(pack, broadcast)}
    if not kana:
        return ""
    # Longest first, so that 豊浜 is not taken for 豊. A verb such as 広げる is no place.
    names = "|".join(map(re.escape, sorted(kana, key=len, reverse=True)))
    found = dict.fromkeys(re.findall(f"({names})(?![がぎぐげごいくまめ](?:ま|て|り|る))", text))
    return "、".join(f"{name}（{kana[name]}）" for name in found if kana[name] not in ("", name))


def _places(pack: Pack, broadcast: Broadcast) -> Iterator[Place]:
    """Only those that the broadcast can mention, since a short name may also be part of an ordinary word."""
    lead = broadcast.lead
    orders: list[Bulletin | Order] = [*broadcast.bulletins, *lead.others]
    named = {name for each in orders for name in (*each.districts, each.threat.river)}
    named |= {*lead.shelters, *(name for each in lead.earlier for name in each.districts)}
    places = (*pack.shelters, *pack.rivers, *pack.districts)
    return (place for place in places if place.name in named and place.name != EVERYWHERE)
