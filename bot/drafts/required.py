"""What a pack's own template must say, and must not, before it is trusted over the built-in one."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from bot.domain.hazards import ORDER_NAMES, Hazard
from bot.domain.state.bulletins import Act, Bulletin
from bot.domain.state.outlets import Outlet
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


def lacking(outlet: Outlet, bulletin: Bulletin, given: Variables, lines: Sequence[str]) -> Iterator[str]:
    if outlet in (Outlet.MOBILE_TITLE, Outlet.PREFECTURE):
        return
    kept = "".join(line for line in lines if not line.startswith(OPTIONAL))
    text, hazard = unicodedata.normalize("NFKC", kept), bulletin.threat.hazard
    if str(given["area"]) not in kept:
        yield "対象の地区（area）がありません。"
    if outlet in (Outlet.EASY_JAPANESE, Outlet.ENGLISH):
        return
    needed = {
        "避難情報の名称": ORDER_NAMES[bulletin.level],
        "警戒レベル": "" if hazard is Hazard.TSUNAMI else f"レベル ?{bulletin.level}",
        "災害の種類": _HAZARD_WORDS[hazard],
        "とるべき行動": _ACTION if given["urging"] else "",
        "解除・取消・訂正の別": _ACT_WORDS.get(bulletin.act, ""),
    }
    yield from (f"{what}がありません。" for what, words in needed.items() if not re.search(words, text))
    claims = "".join(lines).replace(str(given["reason"]), "")
    if given["case"] != "occurred" and (found := _HAPPENED.search(claims)):
        yield f"発生の報告がないのに「{found[0]}」とあります。"
