"""What a pack's own template must say, and must not, before it is trusted over the built-in one."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from bot.domain.hazards import Hazard
from bot.domain.state.bulletins import Act
from bot.domain.state.outlets import Audience, Medium, Outlet
from bot.drafts.length import OPTIONAL
from bot.drafts.variables import Variables

_HAZARD_WORDS = {
    Hazard.TSUNAMI: "津波",
    Hazard.LANDSLIDE: "土砂",
    Hazard.FLOOD: "洪水|氾濫|はん濫|決壊",
    Hazard.INUNDATION: "浸水|冠水",
    Hazard.SURGE: "高潮",
    Hazard.WIND: "風",
}
_ACT_WORDS = {Act.LIFT: "解除", Act.WITHDRAW: "取り?消", Act.CORRECT: "訂正"}
_ACTION = "避難(?!指示|所|場所|情報)[をし]|逃げ|安全を確保|守[っるり]|離れ"
_HAPPENED = re.compile("(発生|氾濫|決壊)(しました|したため|しています|しているため)|起きました")
_WHAT_GOES_ON = ("stay_away", "continuing", "short_continuing", "still_in_force")


def lacking(outlet: Outlet, given: Variables, lines: Sequence[str]) -> Iterator[str]:
    """The faults of the template itself."""
    traits, kept = outlet.traits, _kept(lines)
    if traits.medium is Medium.PHONE_TITLE or traits.audience is Audience.OFFICIALS:
        return
    parts = given["sections"] if given["joint"] else [given]
    if not all(_names_its_districts(part, kept) for part in parts):
        yield f"対象の地区（{'place' if given['joint'] else 'area'}）がありません。"
    if traits.audience is not Audience.RESIDENTS:
        return
    text = unicodedata.normalize("NFKC", kept)
    missing = (what for part in parts for what, words in _needed(part) if not re.search(words, text))
    yield from (f"{what}がありません。" for what in dict.fromkeys(missing))
    claims = "".join(lines).replace(given["reason"], "")
    if "occurred" not in given["cases"] and (found := _HAPPENED.search(claims)):
        yield f"発生の報告がないのに「{found[0]}」とあります。"


def misleading(outlet: Outlet, given: Variables, lines: Sequence[str]) -> str | None:
    """Why a sound template would endanger people on this occasion, given the other orders in force."""
    traits, kept = outlet.traits, _kept(lines)
    if traits.medium is Medium.PHONE_TITLE or traits.audience is not Audience.RESIDENTS:
        return None
    if any(section["indoors"] for section in given["sections"]) and "外へ出ず" not in kept:
        return "緊急安全確保が出ている地区の人を、外へ出すおそれがあります。"
    goes_on = any(given[name] and given[name] in kept for name in _WHAT_GOES_ON)
    if given["act"] == Act.LIFT and given["ongoing"] and not goes_on:
        return "続いている避難情報にふれておらず、すべて解除されたと聞こえます。"
    return None


def _kept(lines: Sequence[str]) -> str:
    return "".join(line for line in lines if not line.startswith(OPTIONAL))


def _names_its_districts(part: Variables, text: str) -> bool:
    return part["area"] in text or all(group.area in text for group in part["groups"])


def _needed(part: Variables) -> Iterator[tuple[str, str]]:
    """Each thing that must be said, and a pattern for the words that say it."""
    if not (part["joint"] and part["act"] == Act.LIFT):
        yield "避難情報の名称", part["order_name"]
        if part["hazard"] != Hazard.TSUNAMI:
            yield "警戒レベル", f"レベル ?{part['level']}"
    yield from (("災害の種類", _HAZARD_WORDS[hazard]) for hazard in part["hazards"])
    if part["urging"]:
        yield "とるべき行動", _ACTION
    if part["act"] in _ACT_WORDS:
        yield "解除・取消・訂正の別", _ACT_WORDS[part["act"]]
